"""Changes to a solved plan that are kinder to the clients."""
