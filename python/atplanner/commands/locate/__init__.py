"""The commands of the location module."""
