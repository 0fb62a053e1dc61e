"""Choosing a radius on some rows, and judging the choice on others."""
