"""The engine for jobs with rules, which may take another time on each machine."""
