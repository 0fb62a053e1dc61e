"""Elements in rows, long tables and time series."""

import pandas as pd
import pytest

from engine import InputError
from tests.tables import left_out, read

COSTS = {"rail": [4.5, 5.0, 6.0], "road": [7.0, 8.25, 9.0]}
LONG = "date,item,price\n" + "".join(
    f"2026-03-0{day + 1},{name},{costs[day]}\n" for name, costs in COSTS.items() for day in range(3)
)


@pytest.mark.parametrize(
    "text",
    [
        "mode,Jan 2026,Feb 2026,Mar 2026\nrail,4.5,5,6\nroad,7,8.25,9\n",
        "rail,4.5,5,6\nroad,7,8.25,9\n",
        "mode,1,2,3\nrail,4.5,5,6\nroad,7,8.25,9\n",
        "mode,2024,2025,2026\nrail,4.5,5,6\nroad,7,8.25,9\n",
        "ID,unit,mode,a,b,c\n1,EUR,rail,4.5,5,6\n2,EUR,road,7,8.25,9\n",
        "mode,a,b,c,Total\nBy land\nrail,4.5,5,6,15.5\nship,..,..,..,..\n"
        "road,7,8.25,9,24.25\nTotal,11.5,13.25,15,39.75\n",
    ],
)
def test_elements_in_rows(text):
    assert read(text, layout="transposed")[0].to_dict("list") == COSTS


def test_an_element_taken_for_a_statistic_is_named_and_can_be_kept():
    text = "who,a,b\nAnn,1,2\nMax,3,4\n"
    assert "keep them: 3" in read(text, layout="transposed")[1].assumptions[0]
    assert list(read(text, layout="transposed", keep_rows=[3])[0]) == ["Ann", "Max"]


def test_a_code_or_a_node_beside_the_names_is_never_an_observation_unseen():
    text = "mode,art,2026-01,2026-02,2026-03\nrail,1001,4.5,5,6\nroad,1007,7,8.25,9\n"
    frame, report = read(text, layout="transposed")
    assert frame.to_dict("list") == COSTS
    assert "not 'art'" in report.assumptions[0]
    assert len(read(text, layout="transposed", keep_columns=["art"])[0]) == 4
    _, report = read("arc,from,to,Mon,Tue\na,1,2,4.5,5\nb,2,3,7,8\n", layout="transposed")
    assert "even 'from', 'to'" in report.assumptions[0]


def test_remedies_and_dropping_speak_of_observations_and_elements_whatever_the_layout():
    text = "mode,a,b\nrail,1,x\nroad,3,4\nship,5,6\n"
    with pytest.raises(InputError, match="for 'rail', row 2, column 'b' has 'x'"):
        read(text, layout="transposed")
    assert read(text, layout="transposed", missing="drop-rows")[0].to_numpy().tolist() == [[1, 3, 5]]
    assert list(read(text, layout="transposed", missing="drop-elements")[0]) == ["road", "ship"]
    assert list(read(text, layout="transposed", drop_columns=["RAIL"])[0]) == ["road", "ship"]


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        LONG.split("\n", 1)[1],
        LONG.replace("date,item,price", "Wann,Was,Betrag"),
        LONG.replace("2026-03-0", "").replace("date", "Observation"),
        LONG.replace("2026-03-0", "").split("\n", 1)[1],
        "\n".join(",".join(line.split(",")[::-1]) for line in LONG.splitlines()),
        LONG + "Total,,39.75\n",
    ],
)
def test_a_long_table(text):
    assert read(text, layout="long")[0].to_dict("list") == COSTS


def test_a_long_table_refuses_a_pair_that_is_missing_or_given_twice():
    short = LONG.replace("2026-03-02,road,8.25\n", "")
    with pytest.raises(InputError, match="no row gives 'road' in '2026-03-02'"):
        read(short, layout="long")
    assert read(short, layout="long", missing="drop-rows")[0].to_numpy().tolist() == [[4.5, 7], [6, 9]]
    with pytest.raises(InputError, match="Rows 2 and 8 both give the cost of 'rail'"):
        read(LONG + "2026-03-01,rail,1\n", layout="long")


def test_a_long_table_joins_spellings_of_a_name_unless_an_observation_has_both():
    frame, report = read(LONG.replace("02,road", "02,Road"), layout="long")
    assert frame.to_dict("list") == COSTS
    assert "'Road' as 'road'" in report.assumptions[0]
    assert list(read(LONG.replace("road", "Rail"), layout="long")[0]) == ["rail", "Rail"]


def test_the_user_can_say_which_column_plays_which_role():
    text = "day,item,price,tax\n1,a,5,0.5\n1,b,6,0.75\n"
    assert read(text, layout="long", columns={"cost": "Tax"})[0].to_dict("list") == {"a": [0.5], "b": [0.75]}


def series(start, hours, stamp="%Y-%m-%d %H:%M", zone=None, step="h"):
    """A series whose price is 100 × the day of the month + the hour + a half."""
    times = pd.date_range(start, periods=hours, freq=step, tz=zone)
    return "when,price\n" + "".join(f"{time.strftime(stamp)},{100 * time.day + time.hour + 0.5}\n" for time in times)


@pytest.mark.parametrize(
    "stamp",
    [
        "%Y-%m-%dT%H:%M:%S+01:00",
        "%d.%m.%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d/%m/%y %H:%M",
        "%d %b %Y %H:%M",
        "%Y/%m/%d %H:%M",
        "%Y-%m-%dT%H:%MZ",
        "%Y-%m-%d %H",
        "%d.%m.%Y %H.%M",
        "%Y%m%dT%H%M%SZ",
    ],
)
def test_a_series_folds_into_days_and_hours_without_its_incomplete_days(stamp):
    frame, report = read(series("2026-01-11 20:00", 55, stamp), layout="hourly")
    assert list(frame.index) == ["2026-01-12", "2026-01-13"]
    assert frame.to_dict("list") == {f"h{hour:02}": [1200.5 + hour, 1300.5 + hour] for hour in range(24)}
    assert "Left out 2 days (incomplete): '2026-01-11', '2026-01-14'." in report.facts()


@pytest.mark.parametrize(
    ("start", "hours", "day"), [("2026-03-28", 71, "2026-03-29"), ("2026-10-24", 73, "2026-10-25")]
)
def test_the_day_on_which_the_clocks_change_is_reported(start, hours, day):
    frame, report = read(series(start, hours, zone="Europe/Berlin"), layout="hourly")
    assert frame.shape == (2, 24)
    assert f"Left out day (clock change): '{day}'." in report.facts()


@pytest.mark.parametrize(("header", "stamp"), [("date,hour", "%Y%m%d,%H"), ("Date,Time", "%Y-%m-%d,%H:%M")])
def test_the_hour_may_have_a_column_of_its_own(header, stamp):
    frame, _ = read(series("2026-01-12", 48, stamp).replace("when", header), layout="hourly")
    assert frame.shape == (2, 24)
    assert frame.loc["2026-01-13", "h05"] == 1305.5


@pytest.mark.parametrize("stamp", ["%Y%m%d%H", "%Y%m%d%H%M"])
def test_a_timestamp_of_digits_alone_is_not_a_unix_time(stamp):
    frame, _ = read(series("2026-01-12", 48, stamp).replace("when", "time"), layout="hourly")
    assert frame.loc["2026-01-13", "h05"] == 1305.5


def test_quarter_hours_and_several_series_get_columns_of_their_own():
    frame, _ = read(series("2026-01-12", 192, step="15min"), layout="hourly")
    assert list(frame.columns[:3]) == ["h00", "h00:15", "h00:30"]
    rows = series("2026-01-12", 48).splitlines()[1:]
    zones = "zone,when,price\n" + "".join(f"{zone},{row}\n" for row in rows for zone in ("east", "west"))
    frame, _ = read(zones, layout="hourly")
    assert (frame.shape, frame.loc["2026-01-12", "west h23"]) == ((2, 48), 1223.5)


def test_an_ambiguous_order_of_day_and_month_is_named_and_can_be_set():
    text = series("2026-02-01", 48, "%d/%m/%Y %H:%M")
    frame, report = read(text, layout="hourly")
    assert list(frame.index) == ["2026-02-01", "2026-02-02"]
    assert "day, month, year" in report.assumptions[0]
    assert list(read(text, layout="hourly", day_first=False)[0].index) == ["2026-01-02", "2026-02-02"]


def test_a_series_refuses_a_bad_time_or_cost():
    text = series("2026-01-12", 48)
    with pytest.raises(InputError, match="row 5, column 'when' is not a date"):
        read(text.replace("2026-01-12 03:00", "2026-13-12 03:00"), layout="hourly")
    with pytest.raises(InputError, match="row 5, column 'price' is empty"):
        read(text.replace("1203.5", ""), layout="hourly")
    _, report = read(text.replace("1203.5", ""), layout="hourly", missing="drop-rows")
    assert left_out(report, "day") == ["2026-01-12"]


@pytest.mark.parametrize(
    ("text", "layout"),
    [
        (LONG, "long"),
        ("mode,Jan 2026,Feb 2026\nrail,4.5,5\nroad,7,8.25\n", "transposed"),
        (series("2026-01-12", 48), "hourly"),
        ("day,00:00,01:00\nMon,4.5,5\nTue,7,8.25\n", None),
        (series("2026-01-12", 60, step="D"), None),
    ],
    ids=range(5),
)
def test_another_layout_read_as_wide_is_pointed_out(text, layout):
    assert read(text)[1].likely_layout == layout
