"""What follows from the parameters alone: weights, autocovariances, spectra, simulation."""
