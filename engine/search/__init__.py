"""Finding and proving the best decision: what the methods are built from."""
