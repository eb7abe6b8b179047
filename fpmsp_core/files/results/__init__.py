"""A result or a promise as JSON that stands alone, and the check of such a file."""
