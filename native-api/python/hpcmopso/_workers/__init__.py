"""Other processes that evaluate the user's function."""
