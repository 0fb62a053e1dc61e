"""How studies and results show in a notebook."""

from collections.abc import Mapping
from html import escape


def html_table(title: str, facts: Mapping[str, object]) -> str:
    """A small table with a fact to a line. Names from users' files stay text."""
    cell = "<{0} style='text-align: left'>{1}</{0}>".format
    rows = (f"<tr>{cell('th', escape(key))}{cell('td', escape(str(value)))}</tr>" for key, value in facts.items())
    return f"<table><caption>{escape(title)}</caption>{''.join(rows)}</table>"
