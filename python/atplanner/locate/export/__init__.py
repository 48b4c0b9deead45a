"""A siting as sheets, pictures and files."""
