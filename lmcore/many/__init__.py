"""A model for each of many series."""
