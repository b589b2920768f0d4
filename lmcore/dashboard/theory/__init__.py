"""The views of the Theory explorer."""
