"""The views of the Fit page. Each module has a `show(analysis)`."""
