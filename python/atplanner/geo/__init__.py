"""Addresses, distances and map drawing."""
