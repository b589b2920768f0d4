"""Timings and long studies. `make bench` runs them all; `make bench ARGS=engine`, one."""
