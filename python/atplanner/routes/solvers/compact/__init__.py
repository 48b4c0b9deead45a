"""The `milp` method: the article's arc-flow formulation."""
