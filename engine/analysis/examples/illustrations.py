"""Everyday questions on generated data.

They are illustrations and not evidence: their default seeds were picked so that robustness pays, which with most other
seeds it does not.
"""

import math
from itertools import combinations, product

import numpy as np

from engine.analysis.examples.distributions import Delays, Payoffs, Prices
from engine.analysis.examples.example import Example, sample
from engine.problems import Assignment, Knapsack, Schedule, Selection, ShortestPath
from engine.rows import Row
from engine.study import Study
from engine.supports import Box

_PICKED = "It is a case picked to show robustness paying off."
_PLACES = (
    *("Depot", "Alder", "Birch", "Cedar", "Dale", "Elm", "Fern", "Gorse", "Hazel", "Ivy", "Juniper"),
    *("Kelp", "Larch", "Maple", "Nettle", "Oak", "Pine", "Quince", "Rowan", "Sedge", "Thorn", "Port"),
)
_PROJECTS = (
    *("Web shop", "Mobile app", "New warehouse", "Second plant", "Solar roof", "Export office", "Repair service"),
    *("Own brand", "Night shift", "Rental fleet", "Packing robot", "Trade school"),
)


def road_network(rows: int = 30, seed: int = 147) -> Example:
    """A route across a map on which the faster a road is, the worse its jams are."""
    from scipy.spatial import Delaunay

    rng = np.random.default_rng(seed)
    towns = np.array(list(product(range(1, 6), range(4)))) + rng.uniform(-0.3, 0.3, (20, 2))
    points = 10 * np.vstack([(0, 1.5), towns, (6, 1.5)])
    sides = {pair for triangle in Delaunay(points).simplices for pair in combinations(sorted(triangle), 2)}
    roads = [(tail, head) for tail, head in sorted(sides) if math.dist(points[tail], points[head]) < 20]
    length = np.array([math.dist(points[tail], points[head]) for tail, head in roads])
    speed = rng.random(len(roads))
    distribution = Delays(
        usual=length * (0.85 - 0.25 * speed),
        noise=0.3 - 0.2 * speed,
        chance=0.02 + 0.06 * speed,
        longest=4 * length * speed**2,
    )
    arcs = {f"{_PLACES[tail]}->{_PLACES[head]}": (_PLACES[tail], _PLACES[head]) for tail, head in roads}
    samples = sample(distribution, list(arcs), rng, rows)
    return Example(
        title="Road network (generated)",
        description=f"Choose a route from Depot to Port, from {rows} generated days of driving times on "
        f"{len(arcs)} roads. The faster a road usually is, the worse its jams are. {_PICKED}",
        unit="minutes",
        study=Study(samples, ShortestPath(arcs, "Depot", "Port"), Box(margin=0.2), alpha=0.1, radius=0.8),
        distribution=distribution,
        coordinates={place: (round(x, 1), round(y, 1)) for place, (x, y) in zip(_PLACES, points.tolist(), strict=True)},
    )


def power_hours(rows: int = 60, seed: int = 11) -> Example:
    """Eight hours of a day, when midday is cheap unless it is overcast and the night is cheap unless it is calm."""
    hours = np.arange(24)
    morning, midday, evening = (np.exp(-(((hours - at) / width) ** 2)) for at, width in ((8, 1.8), (13, 3), (19, 2.2)))
    distribution = Prices(
        profile=55 + 35 * morning - 30 * midday + 55 * evening, overcast=95 * midday, calm=45 * (1 - midday)
    )
    samples = sample(distribution, [f"h{hour:02}" for hour in hours], np.random.default_rng(seed), rows)
    return Example(
        title="Power hours (generated)",
        description=f"Choose the 8 hours in which to run a 1 MW machine every day, from {rows} generated days of "
        f"hourly prices. Midday is cheap unless it is overcast, and the night is cheap unless it is calm. {_PICKED}",
        unit="EUR",
        study=Study(samples, Selection(8), Box(margin=0.2), alpha=0.1, radius=3.75),
        distribution=distribution,
    )


def crew_assignment(rows: int = 40, seed: int = 43) -> Example:
    """Five jobs for six crews, where the quickest pairs overrun the most."""
    rng = np.random.default_rng(seed)
    pairs = {f"crew {crew}, job {job}": (f"crew {crew}", f"job {job}") for crew in "ABCDEF" for job in range(1, 6)}
    haste = rng.random(len(pairs))
    distribution = Delays(
        usual=rng.uniform(9, 12, len(pairs)) - 4 * haste,
        noise=0.1 + 0.3 * haste,
        chance=0.05 + 0.1 * haste,
        longest=14 * haste**2,
    )
    samples = sample(distribution, list(pairs), rng, rows)
    return Example(
        title="Crews and jobs (generated)",
        description=f"Give each of 5 jobs to one of 6 crews, from {rows} generated weeks of the hours that each crew "
        f"needs for each job. The quickest pairs overrun the most. {_PICKED}",
        unit="hours",
        study=Study(samples, Assignment(pairs), Box(margin=0.2), alpha=0.1, radius=0.5),
        distribution=distribution,
    )


def project_portfolio(rows: int = 60, seed: int = 6) -> Example:
    """Projects within a budget and two rules, where the boldest plans flop the most."""
    rng = np.random.default_rng(seed)
    outlay, boldness = 10.0 * rng.integers(8, 30, len(_PROJECTS)), rng.random(len(_PROJECTS))
    distribution = Payoffs(
        planned=outlay * (0.25 + 0.2 * boldness), exposure=0.1 + 0.4 * boldness, chance=0.02 + 0.12 * boldness
    )
    problem = Knapsack(dict(zip(_PROJECTS, outlay.tolist(), strict=True)), capacity=1000)
    rules = [Row({"Mobile app": 1, "Web shop": -1}, "<=", 0), Row({"New warehouse": 1, "Second plant": 1}, "<=", 1)]
    samples = sample(distribution, list(_PROJECTS), rng, rows)
    return Example(
        title="Project portfolio (generated)",
        description=f"Choose among {len(_PROJECTS)} projects within a budget of 1,000, from {rows} generated scenarios "
        "of their profits. The app needs the web shop, and the warehouse and the plant want the same site. The boldest "
        f"plans flop the most. {_PICKED}",
        unit="kEUR",
        study=Study(samples, problem, Box(margin=0.2), alpha=0.1, radius=2, goal="profit", rules=rules),
        distribution=distribution,
    )


def machine_schedule(rows: int = 60, seed: int = 11) -> Example:
    """Seven hours of a day, in at most two runs of two hours or more, at the prices of `power_hours`."""
    prices = power_hours(rows, seed)
    return Example(
        title="Machine schedule (generated)",
        description="Run a 1 MW pump for 7 hours every day, at least 2 at a stretch and with at most 2 starts, from "
        f"{rows} generated days of hourly prices. {_PICKED}",
        unit=prices.unit,
        study=prices.study.replace(problem=Schedule(7, shortest_run=2, most_starts=2)),
        distribution=prices.distribution,
    )
