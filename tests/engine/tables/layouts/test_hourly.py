"""Time series as markets publish them."""

import numpy as np
import pandas as pd
import pytest

from engine import InputError
from tests.tables import csv, left_out, read, remedied, same

PRICES = np.random.default_rng(0).uniform(20, 90, 1200).round(2)
LOAD = np.random.default_rng(1).uniform(4000, 6000, 1200).round(1)


def stamps(count, step="h", start="2026-02-16", zone=None):
    return pd.date_range(start, periods=count, freq=step, tz=zone)


def by_day(prices, minutes=60, first=0, start=0):
    times = [(start + slot * minutes) % 1440 + first for slot in range(1440 // minutes)]
    names = [f"h{time // 60:02}" + f":{time % 60:02}" * bool(time % 60) for time in times]
    return pd.DataFrame(np.reshape(prices, (-1, len(names))), columns=names)


def numbered(counts, name="Period", start="2026-02-16", first=1):
    """So many slots on each day."""
    slots = np.concatenate([np.arange(count) + first for count in counts])
    return {"Date": stamps(len(counts), "D", start).repeat(counts), name: slots, "Price": PRICES[: len(slots)]}


def fold(columns, **options):
    return read(csv(columns), layout="hourly", **options)


@pytest.mark.parametrize(
    ("before", "price"),
    [
        ({"PTID": 61757, "Marginal Cost Losses ($/MWHr)": LOAD[:72] / 1000}, "LBMP ($/MWHr)"),
        ({"REGION": "VIC1", "TOTALDEMAND": LOAD[:72]}, "RRP"),
        ({"Verbrauch [MWh]": LOAD[:72]}, "Börsenstrompreis"),
        ({"Volume": LOAD[:72]}, "€/MWh"),
        ({"Demanda": LOAD[:72]}, "Precio marginal"),
        ({"Amount (kWh)": LOAD[:72]}, "Hinta"),
        ({"pnode": 51217, "version": 1}, "da"),
        ({"Load": LOAD[:72]}, "DK2"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_the_price_is_taken_and_not_its_neighbour(before, price):
    assert same(fold({"time": stamps(72), **before, price: PRICES[:72]})[0], by_day(PRICES[:72]))


@pytest.mark.parametrize(("count", "minutes"), [(48, 30), (96, 15), (288, 5)])
@pytest.mark.parametrize(("name", "first"), [("Settlement period", 1), ("時刻コード", 1), ("Hour", 0), ("cyfnod", 1)])
def test_numbered_slots_are_named_by_when_they_begin(count, minutes, name, first):
    frame, report = fold(numbered([count] * 3, name, first=first))
    assert (same(frame, by_day(PRICES[: 3 * count], minutes)), report.assumptions) == (True, [])


@pytest.mark.parametrize("name", ["OPR_HR", "HourEnding", "Ora", "Godzina", "awr", "Hour of day"])
def test_hours_keep_their_numbers_under_any_name(name):
    assert same(fold(numbered([24] * 3, name))[0], by_day(PRICES[:72], first=60))


@pytest.mark.parametrize("spelling", ["HE{:02}", "{}:00", "{}00", "H{}"])
def test_hours_in_any_spelling(spelling):
    columns = numbered([24] * 3, "Hour")
    assert same(fold(columns | {"Hour": list(map(spelling.format, columns["Hour"]))})[0], by_day(PRICES[:72], first=60))


def test_demand_is_not_taken_in_silence_where_the_prices_are_missing():
    assert "quantity" in fold({"time": stamps(48), "Demand": LOAD[:48], "Price": ""})[1].assumptions[0]


def test_a_mistyped_hour_does_not_turn_the_others_into_slots():
    columns = numbered([24] * 3, "Hour")
    columns["Hour"][30] = 77
    with pytest.raises(InputError, match="'77' in row 32"):
        fold(columns)


@pytest.mark.parametrize(
    ("name", "parts", "first"),
    [("Interval", [1, 2, 3, 4], 1), ("Viertelstunde", [1, 2, 3, 4], 0), ("Minute", [0, 30], 0), ("x", range(1, 13), 1)],
)
def test_an_hour_with_its_parts(name, parts, first):
    count = 48 * len(parts)
    hours = pd.DataFrame(numbered([24] * 2, "Hour", first=first)).iloc[np.arange(48).repeat(len(parts)), :2]
    frame, _ = fold(hours.assign(**{name: np.tile(parts, 48), "Price": PRICES[:count]}))
    assert same(frame, by_day(PRICES[:count], 60 // len(parts)))


def test_the_year_the_month_and_the_day_may_have_a_column_each():
    times = stamps(72, start="2025-12-31")
    frame, _ = fold(
        {"Tag": times.day, "Monat": times.month, "Jahr": times.year, "Stunde": times.hour, "x": PRICES[:72]}
    )
    assert (same(frame, by_day(PRICES[:72])), frame.index[1]) == (True, "2026-01-01")


def test_scenarios_with_probabilities_in_place_of_days():
    columns = {"scenario": np.repeat([1, 2, 3], 24), "time probability": np.repeat([0.5, 0.3, 0.2], 24)}
    frame, _ = fold(columns | {"t": np.tile(range(24), 3), "price": PRICES[:72]})
    assert (same(frame, by_day(PRICES[:72])), frame.attrs["row_weights"]) == (True, [0.5, 0.3, 0.2])


@pytest.mark.parametrize("zones", [["NO1", "NO2"], [40417, 40522]])
def test_several_zones_or_nodes(zones):
    columns = {"time": stamps(48).repeat(2), "node": zones * 48, "price": PRICES[:96]}
    assert fold(columns)[0][f"{zones[1]} h00"].tolist() == PRICES[[1, 49]].tolist()
    assert same(fold(columns, where={"node": zones[0]})[0], by_day(PRICES[:96:2]))


@pytest.mark.parametrize(
    ("start", "hour"), [("2026-03-28", 2), ("2026-03-28", 1), ("2026-03-07", 2), ("2026-10-03", 2)]
)
@pytest.mark.parametrize("blank", ["", "N/A", "-"])
def test_a_blank_where_the_clocks_skip_an_hour(start, hour, blank):
    prices = [blank if at == 24 + hour else price for at, price in enumerate(PRICES[:72])]
    frame, report = fold({"time": stamps(72, start=start), "price": prices})
    assert same(frame, by_day(PRICES[:72]).drop(1))
    assert ([entry.reason for entry in report.left_out], report.assumptions) == (["clock change"], [])


@pytest.mark.parametrize(("start", "hour"), [("2026-03-28", 14), ("2026-03-21", 2), ("2026-03-27", 2)])
def test_any_other_blank_is_refused(start, hour):
    with pytest.raises(InputError, match="is empty"):
        fold({"time": stamps(72, start=start), "price": np.where(np.arange(72) == 24 + hour, np.nan, PRICES[:72])})


def test_a_blank_25th_hour_on_every_day():
    columns = numbered([25] * 3, "Hour")
    frame, _ = fold(columns | {"Price": np.where(columns["Hour"] == 25, np.nan, columns["Price"])})
    assert same(frame, by_day(PRICES[:75][columns["Hour"] < 25], first=60))


@pytest.mark.parametrize(("start", "count"), [("2026-03-28", 46), ("2026-10-24", 50)])
def test_a_day_of_46_or_50_slots_is_left_out_and_with_it_both_of_its_nights(start, count):
    columns = numbered([48, count, 48, 48], start=start)
    frame, report = fold(columns)
    assert same(frame, by_day(np.delete(columns["Price"], np.s_[48 : 48 + count]), 30))
    assert report.left_out[0].reason == "clock change"
    assert same(fold(columns, day_starts=12)[0], by_day(PRICES[count + 72 : count + 120], 30, start=720))


@pytest.mark.parametrize("hours", [48, 46, 24])
@pytest.mark.parametrize("step", [15, 30])
def test_hours_then_shorter_slots_are_averaged(hours, step):
    parts = 60 // step
    times = stamps(hours).append(stamps((96 - hours) * parts, f"{step}min", stamps(hours + 1)[-1]))
    frame, report = fold({"time": times, "price": PRICES[: len(times)]})
    assert same(frame, by_day([*PRICES[:hours], *PRICES[hours : len(times)].reshape(-1, parts).mean(axis=1)]))
    assert "averaged to hours" in report.notes[0]


def test_numbered_hours_then_numbered_quarter_hours_but_not_a_last_day_cut_short():
    expected = [*PRICES[:48], *PRICES[48:240].reshape(-1, 4).mean(axis=1)]
    assert same(fold(numbered([24, 24, 96, 96]))[0], by_day(expected))
    assert same(fold(numbered([96, 96, 24]))[0], by_day(PRICES[:192], 15))


def test_no_mean_is_taken_of_an_hour_that_lacks_a_quarter_and_a_thin_day_changes_no_other():
    times = stamps(48).append(stamps(192, "15min", "2026-02-18"))
    assert "2026-02-18" in left_out(fold({"time": times.delete(70), "price": PRICES[:239]})[1], "day")
    times = stamps(288, "15min")
    times = times[(times.day != 17) | (times.minute == 0)]
    assert fold({"time": times, "price": PRICES[: len(times)]})[0].shape == (2, 96)


def test_many_incomplete_days_are_a_doubt():
    frame, report = fold({"time": stamps(144).delete([30, 80]), "price": PRICES[:142]})
    assert len(frame) == 4
    assert "2 of 6 days" in report.assumptions[0]


@pytest.mark.parametrize(
    "time",
    [
        {"time": stamps(96).strftime("%Y-%m-%dT%H:%M:%S.000Z")},
        {"time": stamps(96, zone="UTC").tz_convert("Asia/Tokyo")},
        {"local": stamps(96, start="2026-02-16 01:00"), "HourUTC": stamps(96)},
        {"Time (GMT)": stamps(96).strftime("%d/%m/%Y %H:%M")},
        {"timestamp": 1771200000 + 3600 * np.arange(96)},
        {"date": stamps(96).date, "hour_utc": stamps(96).hour},
    ],
    ids=range(6),
)
def test_times_are_turned_to_the_zones_clock(time):
    frame, _ = fold(time | {"price": PRICES[:96]}, time_zone="America/New_York")
    assert (same(frame, by_day(PRICES[5:77])), frame.index[0]) == (True, "2026-02-16")


def test_a_zone_follows_summer_time_and_says_when_it_cannot_be_used():
    frame, _ = fold(
        {"time": stamps(96, start="2026-03-27 23:00", zone="UTC"), "p": PRICES[:96]}, time_zone="Europe/Oslo"
    )
    assert same(frame, by_day([*PRICES[:24], *PRICES[47:95]]))
    assert "not used" in fold({"time": stamps(48), "p": PRICES[:48]}, time_zone="Europe/Oslo")[1].assumptions[0]


@pytest.mark.parametrize(
    "option", [{"time_zone": "Oslo"}, {"time_zone": "../x"}, {"day_starts": 24}, {"day_starts": True}]
)
def test_a_mistaken_zone_or_hour_is_refused(option):
    with pytest.raises(InputError, match=next(iter(option))):
        fold({"time": stamps(48), "price": PRICES[:48]}, **option)


def test_a_day_begins_at_any_time_on_the_clock():
    frame, _ = fold(numbered([24] * 3, "Hour"), day_starts=18)
    assert (same(frame, by_day(PRICES[18:66], first=60, start=1080)), frame.columns[0]) == (True, "h19")
    frame, _ = fold({"time": stamps(144, "30min"), "price": PRICES[:144]}, day_starts="06:30")
    assert (same(frame, by_day(PRICES[13:109], 30, start=390)), frame.index[0]) == (True, "2026-02-16")


@pytest.mark.parametrize("first", [0, 60])
def test_in_a_wide_table_an_evening_joins_the_next_days_morning_if_that_is_there(first):
    days = by_day(PRICES[:120], first=first).set_axis(stamps(5, "D").rename("date")).drop(pd.Timestamp("2026-02-18"))
    frame, report = read(csv(days, index=True), day_starts=18)
    assert same(frame, by_day([*PRICES[18:42], *PRICES[90:114]], first=first, start=1080))
    assert left_out(report, "day") == ["2026-02-17", "2026-02-20"]
    assert same(read(csv(frame, index=True), day_starts=18)[0], frame)
    with pytest.raises(InputError, match="must be times of day"):
        read("a,b\n1,2\n3,4\n", day_starts=18)


def test_a_series_with_numbered_hours_is_pointed_out_and_another_price_is_a_click_away():
    columns = numbered([24] * 3, "Hour") | {"Price EUR": PRICES[72:144]}
    assert read(csv(columns))[1].likely_layout == "hourly"
    assert same(
        remedied(csv(columns), fold(columns)[1], "'cost'", layout="hourly")[0], by_day(PRICES[72:144], first=60)
    )
