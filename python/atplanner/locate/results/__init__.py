"""A siting in words and tables."""
