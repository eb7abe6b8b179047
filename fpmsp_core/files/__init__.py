"""Reading instances and results; writing plans and results."""
