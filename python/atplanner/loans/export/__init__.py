"""The loan desk's sheets, papers and files."""
