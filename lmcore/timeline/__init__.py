"""Dates, calendars, their cycles, and the regular grid that a series lies on."""
