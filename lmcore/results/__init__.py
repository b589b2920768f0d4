"""A fitted model as users see it: its estimates, inference and summary."""
