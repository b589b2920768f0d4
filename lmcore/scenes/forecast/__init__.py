"""The scene of a fit's forecast, with its what-if sliders."""
