"""The C library: loading it, and what crosses to it."""
