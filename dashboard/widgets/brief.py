"""The work in two lines, at the top of the sidebar."""

import streamlit as st

from dashboard.session import Work
from dashboard.wording.text import count, escape


def show_brief(work: Work) -> None:
    rows, elements = work.data.samples.shape
    forced = len(work.inputs.force_in) + len(work.inputs.force_out)
    held_out = "" if work.data.test_rows is None else f" + {len(work.data.test_rows):,} test"
    lines = [
        f"**{escape(work.data.source)}**",
        f":small[{count(rows, 'row')}{held_out} · {count(elements, 'element')}]",
    ]
    if forced:
        lines.append(f":small[**{count(forced, 'element')} forced**]")
    st.markdown("  \n".join(lines))
