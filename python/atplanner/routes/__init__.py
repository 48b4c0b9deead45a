"""This week's deliveries and pick-ups: the problem, its solvers, its verifier and its report."""
