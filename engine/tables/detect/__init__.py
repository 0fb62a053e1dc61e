"""What each row and column of a grid is, and what is in doubt about that."""
