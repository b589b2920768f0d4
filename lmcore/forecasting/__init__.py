"""From estimates to predictions: one mixture, and one set of paths."""
