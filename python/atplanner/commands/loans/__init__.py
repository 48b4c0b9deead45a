"""The loan desk's commands."""
