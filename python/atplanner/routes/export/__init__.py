"""A plan as sheets, pictures and files."""
