"""Checks a result in exact arithmetic, with no solver."""
