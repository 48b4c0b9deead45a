"""Branch-cut-and-price over the set-partitioning formulation."""
