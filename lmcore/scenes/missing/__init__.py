"""The scenes of the Missing data page."""
