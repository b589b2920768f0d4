"""The state-space form of a model, and the compiled filter and smoother that run on it."""
