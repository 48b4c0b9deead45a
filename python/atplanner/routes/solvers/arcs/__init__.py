"""Branch-and-cut on arcs: the bound and the proof for few, long routes."""
