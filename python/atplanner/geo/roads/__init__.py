"""Distances and times by road."""
