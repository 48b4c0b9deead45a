"""Movements from lending software."""
