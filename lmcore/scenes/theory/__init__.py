"""The scenes of the Theory explorer."""
