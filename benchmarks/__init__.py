"""Measurements of speed, memory and quality. The manual's benchmarks page says how to run them."""
