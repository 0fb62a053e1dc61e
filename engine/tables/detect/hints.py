"""Signs that a table read as wide has another layout. Read as wide, it would give no error, only wrong elements."""

from engine.tables.detect.body import Body
from engine.tables.formats.cells import DATE, matches


def suggest_layout(body: Body, costs: list[int], labels: list[int]) -> None:
    report, labels = body.report, labels[:5]
    if _has_dates_across(body, costs, labels):
        report.likely_layout = "transposed"
        report.assumptions.append(
            "The columns are dates, yet each was read as an element. "
            "If the rows are the elements, the layout is 'transposed'."
        )
    elif _has_times_down(body, labels) and not _has_pairs(body, costs, labels):
        report.likely_layout = "hourly"
        report.notes.append("The rows are times of day. To choose among the hours of a day, the layout is 'hourly'.")
    elif _has_pairs(body, costs, labels):
        report.likely_layout = "long"
        report.assumptions.append(
            "The labels repeat. If there is a row for each observation and element, the layout is 'long'."
        )


def _has_dates_across(body: Body, costs: list[int], labels: list[int]) -> bool:
    if not (body.report.header_row and costs and labels) or (body.kinds[0, labels] == DATE).any():
        return False
    row = body.report.header_row - 1
    clocks = matches(body.grid.strings(row, costs), r"(?i)^\d\d?(:| ?[ap]m)")
    return bool((body.grid.kinds[row, costs] == DATE).all() and not clocks.any())


def _has_pairs(body: Body, costs: list[int], labels: list[int]) -> bool:
    """Whether two columns repeat their values, which leaves one for the costs."""
    if not labels or len(costs) > 2:
        return False
    distinct = [len(body.grid.coded(body.rows, column)[1]) for column in labels + costs[:-1]]
    return sum(1 < count <= len(body.rows) * 0.6 for count in distinct) >= 2


def _has_times_down(body: Body, labels: list[int]) -> bool:
    stamps = (body.grid.strings(body.rows[:24], column) for column in labels)
    return len(body.rows) >= 48 and any(matches(cells, r"(\d[1-9]|[1-9]0?):\d\d").mean() > 0.5 for cells in stamps)
