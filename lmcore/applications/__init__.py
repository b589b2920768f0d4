"""Applications: gaps, theory curves, SPR regression, backtests and Monte Carlo studies."""
