"""From a grid to a declared table: its header, its rows, and what its columns mean."""
