"""Fronts and histories: reading, measuring and showing them."""
