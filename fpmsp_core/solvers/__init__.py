"""Algorithms that turn an instance into schedules and bounds, working on integers."""
