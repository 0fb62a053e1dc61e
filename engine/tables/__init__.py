"""Reading and writing users' tables."""

from pathlib import Path

import pandas as pd


def read_samples(
    path: str | Path, layout: str = "wide", sheet: str | None = None, missing: str = "refuse", **options: object
) -> pd.DataFrame:
    """The numeric columns of a CSV file."""
    return pd.read_csv(path).select_dtypes("number").astype(float)
