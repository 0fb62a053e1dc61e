"""A figure on the page, with its four exports."""

import html
import re
import textwrap
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.charts import export
from dashboard.charts.theme import TEMPLATE, plain
from dashboard.wording.text import escape
from engine.tables import to_csv

_CONFIG = {**export.CONFIG, "modeBarButtonsToRemove": [*export.HIDDEN_TOOLS, "toImage", "downloadJson"]}
_SCRIPT = files("dashboard.widgets").joinpath("chart_images.js").read_text(encoding="utf-8")
_BUTTONS = '<div><button value="png">PNG</button><button value="svg">SVG</button></div>'
_BUTTON_STYLE = """
div { display: flex; gap: 1rem }
button { font: inherit; font-size: 0.875rem; color: inherit; background: none; border: 0; padding: 0; cursor: pointer }
button:hover { color: var(--st-primary-color) }
"""


def show_chart(figure: go.Figure, key: str, *, clickable: bool = False) -> list[Any] | None:
    """Show a figure under its headings. `key` is unique on the page and names the exported files.

    With `clickable`, returns the `customdata` of the point that the user has selected, if any.
    A figure that is only a flat line or a dot is told in words.
    """
    name = re.sub(r"[^A-Za-z0-9_-]", "-", key)
    title, subtitle = export.headings(figure)
    with st.container(key=f"chart-{name}", gap=None):
        if words := export.words_of(figure):
            st.markdown(f"**{escape(title)}.** {escape(words)}")
            _exports(figure, name, pictures=False)
            return None
        st.html(
            f'<div style="font-weight: 600">{html.escape(title)}</div>'
            f'<div style="font-size: 0.875rem; opacity: 0.75">{html.escape(subtitle)}</div>'
        )
        event: Any = st.plotly_chart(
            export.without_headings(figure),
            key=f"plot-{name}",
            on_select="rerun" if clickable else "ignore",
            selection_mode="points",
            config=_CONFIG,
            alt=title,
        )
        _exports(figure, name)
    points = event["selection"]["points"] if clickable else []
    return next((list(point["customdata"]) for point in points if point.get("customdata")), None)


def room_beside(figure: go.Figure | None) -> Sequence[DeltaGenerator]:
    """Two places side by side, or one above the other where one is for this figure and it is only words, or absent."""
    if figure is None or export.words_of(figure):
        return st.container(), st.container()
    return st.columns(2, gap="medium")


def _exports(figure: go.Figure, name: str, pictures: bool = True) -> None:
    """The row of download buttons. No file is made until its button is clicked."""
    title, subtitle = export.headings(figure)
    heading = {
        "text": f"<b>{plain(title)}</b>",
        "subtitle": {"text": "<br>".join(map(plain, textwrap.wrap(subtitle, 140))), "font": {"size": 14}},
        "font": {"size": 20},
        **{"x": 0.02, "xanchor": "left", "y": 1, "yanchor": "top", "pad": {"t": 26}},
    }
    image = {"container": f"chart-{name}", "name": name, "title": heading, "template": TEMPLATE}
    images = st.components.v2.component("tailwise_chart_images", html=_BUTTONS, css=_BUTTON_STYLE, js=_SCRIPT)
    made_here = [
        ("HTML", "text/html", lambda: export.to_html(figure)),
        ("CSV", "text/csv", lambda: to_csv(export.table_of(figure))),
    ]
    with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
        st.caption(f":material/download: Save {'chart' if pictures else 'the figures'} as", width="content")
        if pictures:
            images(data={**image, "height": figure.layout.height or 0}, key=f"images-{name}", width="content")
        for label, mime, make in made_here if pictures else made_here[1:]:
            file_name = f"{name}.{label.lower()}"
            st.download_button(label, make, file_name, mime, f"save-{file_name}", on_click="ignore", type="tertiary")
