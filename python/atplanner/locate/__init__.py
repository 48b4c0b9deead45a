"""Where to open service points and warehouses."""
