"""Other route solvers, each given our rules as exactly as it can take them.

They share the product's reader and none of its solver code. Each runs in a process of its own,
since OR-Tools carries a copy of HiGHS that clashes with highspy.
"""
