"""The supports: where costs can lie, the paper's Ξ."""

from engine.checks import fields
from engine.supports.base import Region, Support
from engine.supports.box import Box
from engine.supports.ellipsoid import Ellipsoid
from engine.supports.polytope import Polytope
from engine.supports.unrestricted import Unrestricted

__all__ = ["SUPPORTS", "Box", "Ellipsoid", "Polytope", "Region", "Support", "Unrestricted", "support_from_dict"]

SUPPORTS: dict[str, type[Support]] = {support.kind: support for support in (Unrestricted, Box, Polytope, Ellipsoid)}


def support_from_dict(data: object) -> Support:
    """The support that a study's `support` object describes."""
    return fields.of_kind(SUPPORTS, data, "support")
