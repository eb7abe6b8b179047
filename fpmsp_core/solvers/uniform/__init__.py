"""The engine for machines that differ by speed alone."""
