"""The search behind `promise`."""
