"""The views of the SPR regression page."""
