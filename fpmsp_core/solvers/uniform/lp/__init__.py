"""The configuration LP, and the bounds and schedules that it suggests."""
