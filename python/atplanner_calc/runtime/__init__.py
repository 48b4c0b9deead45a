"""The engine's own Python and packages, set up for each user. It needs no UNO."""
