"""Shared ground: errors, limits, checks, files, parallel work, and how kernels are compiled."""
