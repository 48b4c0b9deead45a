"""From files to grids of cells."""
