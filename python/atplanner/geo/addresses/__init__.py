"""From a typed address to a position."""
