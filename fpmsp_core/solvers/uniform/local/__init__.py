"""Local search, which finds schedules and proves nothing."""
