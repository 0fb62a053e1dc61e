"""From a file's bytes to a grid of classified cells, whatever its format."""
