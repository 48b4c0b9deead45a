"""The location solvers. They know arrays and budgets only."""
