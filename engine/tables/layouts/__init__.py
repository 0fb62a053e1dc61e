"""From the rows and columns that were found to samples, or to the tables of a problem or a support."""
