"""Questions asked of schedules and solvers: deadline risk, robustness, the paper's data."""
