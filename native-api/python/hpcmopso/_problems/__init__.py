"""A problem as Python describes it, and what its function returns."""
