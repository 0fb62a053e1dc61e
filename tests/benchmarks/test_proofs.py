"""A seeded share of the long run of proofs against brute force."""

import importlib
import pkgutil
from dataclasses import replace

import pytest

import engine
import engine.search
from benchmarks.proofs import brute_force
from benchmarks.proofs.cases import THRESHOLDS, case
from benchmarks.proofs.questions import KINDS

# These only steer the order of the work, or are sizes that the cases lie on both sides of as they are.
STEERING = {
    "_DOUBT", "_SHARE", "_STEADY", "_PROBES", "_DIVE_WIDTH", "_MOST_WORK", "_STACK_CELLS", "_LANDMARKS", "_ROOM",
    "_NARROWEST", "_GROUPS_FOR_LONG_TAIL", "_SCALED_COST", "_MARGIN", "_SECONDS_TO_EXPLAIN",
}  # fmt: skip


@pytest.mark.parametrize("kind", KINDS)
def test_brute_force_contradicts_no_claim(kind):
    seeds = range(30 if kind == "route" else 14)
    assert {seed: found for seed in seeds if (found := brute_force.faults(case(seed, kind), other=True))} == {}


def test_every_threshold_of_the_search_is_moved():
    found = pkgutil.walk_packages(engine.search.__path__, "engine.search.")
    modules = [importlib.import_module(module.name) for module in found if ".compiled." not in module.name]
    constants = {
        f"{module.__name__.removeprefix('engine.')}.{name}"
        for module in modules
        for name, value in vars(module).items()
        if name.startswith("_") and name.isupper() and isinstance(value, int | float | tuple) and name not in STEERING
    }
    assert constants == {name for name in THRESHOLDS if name.startswith("search.")}


@pytest.mark.parametrize(
    ("claim", "fault"),
    [("worst_case_cvar", "prices its decision"), ("lower_bound", "beyond the optimum"), ("chosen", "not feasible")],
)
def test_a_false_claim_is_caught(monkeypatch, claim, fault):
    drawn = case(0, "assignment")
    drawn = replace(drawn, study=drawn.study.replace(goal="cost"))
    true = engine.solve(drawn.study)
    false = () if claim == "chosen" else true.worst_case_cvar + 0.01 * abs(true.worst_case_cvar)
    monkeypatch.setattr(engine, "solve", lambda *_, **__: replace(true, **{claim: false}))
    [found] = brute_force.faults(drawn)
    assert fault in found
