"""The views of the strategy backtest page."""
