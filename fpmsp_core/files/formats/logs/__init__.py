"""Logs of measured times."""
