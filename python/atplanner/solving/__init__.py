"""What the route and location solvers share: the clock, HiGHS and PuLP."""
