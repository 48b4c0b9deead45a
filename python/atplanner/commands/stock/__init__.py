"""The commands of the stock module."""
