"""The views of the Estimator lab."""
