"""The views of the Missing data page."""
