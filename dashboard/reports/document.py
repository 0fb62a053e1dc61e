"""The report: one HTML file with the decision, its settings, the verdict and the charts, which works offline."""

from collections.abc import Iterator, Mapping
from datetime import date
from html import escape
from importlib.metadata import version

import pandas as pd

from dashboard.charts.export import figure_html, offline_page
from dashboard.charts.robustness import price_of_robustness
from dashboard.charts.theme import method_title
from dashboard.charts.validation import validation_chart
from dashboard.reports import comparison
from dashboard.reports.pins import Comparison
from dashboard.session import Work
from dashboard.wording import summary
from dashboard.wording.decisions import decision
from dashboard.wording.settings import method_in_words, settings_of
from dashboard.wording.text import number, percent
from engine import Result
from engine.methods import METHODS

_STYLE = """
h1 { margin: 0; overflow-wrap: anywhere }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #DDE1E7; break-after: avoid }
.lead { font-size: 1.2rem; font-weight: 600 }
.note, dd + dd { color: #5B6270; font-size: 0.9rem; font-weight: 400 }
dl { display: flex; flex-wrap: wrap; gap: 1rem }
dl div { flex: 1 1 12rem; background: #F1F5F8; border-radius: 0.5rem; padding: 0.8rem 1rem }
dd { margin: 0; font-size: 1.6rem; font-weight: 600 }
.table { overflow-x: auto }
table { border-collapse: collapse; font-size: 0.95rem }
th, td { text-align: left; vertical-align: top; padding: 0.3rem 1.2rem 0.3rem 0; border-bottom: 1px solid #E6E9EE }
"""


def report(work: Work, result: Result) -> bytes:
    """The report on one of the work's fresh results. Whatever is stale is left out."""
    parts = [
        f"<h1>{escape(work.data.source)}</h1>",
        _paragraph(f"Decision report, made with Tailwise {version('tailwise')} on {date.today().isoformat()}.", "note"),
        *_decision(work, result),
        *_verdict(work, result),
        *_settings(work, result),
        *_methods(work),
        *_sweeps(work),
        *_pins(work),
    ]
    return offline_page(f"Decision report: {work.data.source}", "\n".join(parts), _STYLE)


def _decision(work: Work, result: Result) -> Iterator[str]:
    study = work.study()
    told = decision(study, result.chosen, result.method, work.unit, work.coordinates)
    tail = f"the average of the worst {percent(study.alpha)}"
    costs = [
        ("Bad days, at worst", result.worst_case_cvar, f"Worst-case CVaR: {tail}, as high as the radius allows"),
        ("Bad days, as seen", result.empirical_cvar, f"Sample CVaR: {tail} of the sample rows"),
        ("All days", result.mean, "Mean: the average of all the sample rows"),
    ]
    cards = (
        f"<div><dt>{label}</dt><dd>{escape(number(value, work.unit))}</dd><dd>{meaning}</dd></div>"
        for label, value, meaning in costs
    )
    yield "<h2>The decision</h2>"
    yield _paragraph(told.words(), "lead")
    yield f"<dl>{''.join(cards)}</dl>"
    yield from map(_paragraph, [summary.what_is_proven(result), *result.notes])
    yield figure_html(told.picture())
    yield f"<details><summary>Every chosen element</summary>{_table(told.table())}</details>"


def _verdict(work: Work, result: Result) -> Iterator[str]:
    yield "<h2>The verdict</h2>"
    if (validation := work.fresh(work.validation)) is None:
        yield _paragraph("None yet: these inputs have not been validated on rows that were set aside.")
        return
    found = validation.value
    same = "the same as" if set(found.chosen) == set(result.chosen) else "not the same as"
    yield _paragraph(found.verdict, "lead")
    yield _paragraph(
        f"Cross-validation chose the radius {number(found.radius)}. The verdict is on the decision that this radius "
        f"gives without the {found.test_size:,} test rows, which is {same} the decision above."
    )
    yield from (_paragraph(note, "note") for note in found.notes)
    yield figure_html(validation_chart(found.curve, chosen=found.radius, unit=work.unit))


def _settings(work: Work, result: Result) -> Iterator[str]:
    method = method_in_words(result.method, work.options_of(result))
    yield "<h2>The settings</h2>"
    yield _pairs({"Method": method, **settings_of(work.study(), work.data.source, work.unit)})
    yield _paragraph(
        "The tail share is the share of outcomes that count as bad. The radius is how far the sample rows may be "
        "moved on average, measured in the norm, and the support holds the costs that are possible at all.",
        "note",
    )


def _methods(work: Work) -> Iterator[str]:
    fresh = work.fresh_results()
    results = [fresh[method] for method in METHODS if method in fresh]
    yield "<h2>Side by side</h2>" if len(results) > 1 else "<h2>The range of costs</h2>"
    decisions = dict(zip(results, summary.letters(results), strict=True))
    rows = [
        {"Method": method_title(each.method), "Decision": decisions[each]} | summary.figures(each) for each in results
    ]
    yield _table(pd.DataFrame(rows))
    yield figure_html(comparison.whole_curves(work, results, comparison.DEFAULT_LEVEL))


def _sweeps(work: Work) -> Iterator[str]:
    lines = {method: run.value.in_order() for method, run in work.sweeps.items() if not work.is_stale(run)}
    baseline = next(iter(lines.pop("saa", [])), None)
    if any(lines.values()):
        yield "<h2>Across radii</h2>"
        yield figure_html(comparison.against_radius(work, lines, baseline, comparison.DEFAULT_LEVEL))
        yield figure_html(price_of_robustness(work.study(), lines, unit=work.unit))


def _pins(work: Work) -> Iterator[str]:
    if work.pins:
        compared = Comparison(work.pins, work.scoring(), work.unit)
        yield "<h2>Pinned runs</h2>"
        yield _table(compared.table(), index=True)
        yield _paragraph(compared.in_common(), "note")
        chart = compared.chart()
        yield _paragraph(compared.scored_on(), "note") if chart is None else figure_html(chart)


def _paragraph(text: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(text)}</p>'


def _pairs(values: Mapping[str, str]) -> str:
    return _table(pd.DataFrame({"": values}), index=True, header=False)


def _table(table: pd.DataFrame, *, index: bool = False, header: bool = True) -> str:
    markup = table.to_html(index=index, header=header, border=0, float_format=number, justify="left", escape=True)
    return f'<div class="table">{markup}</div>'
