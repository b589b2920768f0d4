"""The scenes of the SPR page."""
