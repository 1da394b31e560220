"""The optimiser, and the loop that drives it."""
