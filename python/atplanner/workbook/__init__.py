"""Files and cells become typed tables, with the cell behind each value."""
