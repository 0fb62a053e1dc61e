"""The methods' names, and a result's label in a legend or a heading."""

from dashboard.wording.text import number
from engine import Result
from engine.methods import METHODS


def method_title(method: str) -> str:
    """A method's name in plain words."""
    return METHODS[method].title if method in METHODS else "Your decision"


def label(result: Result) -> str:
    """The method, with the radius where it matters."""
    title, method = method_title(result.method), METHODS.get(result.method)
    return f"{title}, radius {number(result.radius)}" if method and method.uses_radius else title
