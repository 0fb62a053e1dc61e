"""What the forms for routes and trees share: the arcs, the nodes' coordinates and a picture."""

import re
from collections.abc import Mapping
from functools import partial

import streamlit as st

from dashboard.charts.network import network
from dashboard.forms.draft import Draft, IncompleteError, as_columns
from dashboard.forms.table import element_table
from dashboard.widgets.chart import show_chart
from dashboard.widgets.upload import forget_files, upload_table
from engine.checks.names import label
from engine.tables import links_in_names, read_arcs, read_coordinates

link_columns = partial(as_columns, first="from", second="to")


def edit_links(draft: Draft) -> None:
    element_table(draft, "arcs", {"from": str, "to": str}, read_arcs, link_columns)
    if links(draft) and links(draft) == links_in_names(draft.elements):
        st.caption("These are the arcs that the elements' names give, so no file is needed.")


def links(draft: Draft) -> Mapping[str, tuple[str, str]]:
    """Each element's two nodes, or nothing while some are missing."""
    try:
        return {element: (label(tail), label(head)) for element, (tail, head) in draft.pairs("from", "to").items()}
    except IncompleteError:
        return {}


def nodes(draft: Draft) -> list[str]:
    """In natural order: 2 before 10."""
    found = {node for pair in links(draft).values() for node in pair}
    return sorted(found, key=lambda node: (re.sub(r"\d+", lambda digits: digits[0].zfill(20), node.casefold()), node))


def show_network(draft: Draft, ends: tuple[str, str] | None = None) -> None:
    work, known = draft.work, tuple(nodes(draft))
    if not known:
        return
    picture, uploader = st.columns([3, 2], gap="medium")
    with uploader:
        upload = upload_table(
            "problem-coordinates",
            "Coordinates file, with the columns node, x, y (optional)",
            partial(read_coordinates, nodes=known),
            help="Longitude and latitude will do. They only place the nodes in pictures.",
            depends=known,
        )
        if upload and upload.fresh:
            work.set_coordinates(upload.value)
        if work.coordinates and st.button("Use an automatic layout instead", type="tertiary"):
            work.set_coordinates(None)
            forget_files("problem-coordinates")
            st.rerun()
    with picture:
        means, places = work.data.samples.mean().tolist(), work.coordinates
        figure = network("The network", links(draft), means, (), ends=ends, coordinates=places, unit=work.unit)
        show_chart(figure, "network")
