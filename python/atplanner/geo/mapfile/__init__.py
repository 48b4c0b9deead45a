"""An OpenStreetMap file on this computer. It needs the `maps` extra."""
