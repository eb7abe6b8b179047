"""Exhaustive searches, which decide whether jobs fit capacities."""
