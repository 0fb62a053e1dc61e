"""What HiGHS's statuses prove, and stopping it."""

import math
import signal

import numpy as np
import pandas as pd
import pytest

import engine
from engine.run import Run
from engine.solver import highs, stopping
from engine.solver.modelling import Model, dot
from tests.engine.test_stopping import after
from tests.studies import two_samples

pytestmark = pytest.mark.quick


def endless(least):
    """Minimise a free variable, beside two binaries that must add up to `least`."""
    model = Model()
    x, free = model.vector("x", 2, 0, 1, integer=True), model.variable("t", None)
    model.require(dot([1, 1], x) >= least)
    model.minimise(dot([1], [free]))
    return model.program()


def test_an_unbounded_program_proves_nothing():
    with pytest.raises(engine.SolverError, match=r"(?i)unbounded"):
        highs.solve_integer(endless(1), Run(), cutoff=5)


def test_an_infeasible_program_proves_its_cutoff():
    assert highs.solve_integer(endless(3), Run(), cutoff=5) == highs.Answer([], 5, True)


def test_a_large_program_gives_the_same_answer_in_a_process_of_its_own(monkeypatch):
    monkeypatch.setattr(highs, "_MOST_TERMS_HERE", 0)
    result = engine.solve(two_samples(), "compact", on_progress=lambda progress: None)
    assert (result.status, result.worst_case_cvar) == ("solved", pytest.approx(110 / 7))


def test_that_process_is_ended_by_a_stop(monkeypatch):
    monkeypatch.setattr(highs, "_MOST_TERMS_HERE", 0)
    assert highs.solve_integer(endless(1), Run(cancel=after(1))) == highs.Answer([], -math.inf, False)


def test_ctrl_c_stops_the_solver_first_and_is_raised_after_it():
    answers = []

    def solving():
        with stopping.interruptible(Run()) as stopped:
            answers.append(stopped())
            signal.raise_signal(signal.SIGINT)
            answers.append(stopped())

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            solving()
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert answers == [False, True]


def test_building_a_large_model_stops_and_a_small_one_is_finished():
    assert len(Model(Run(time_limit=0)).vector("x", 999)) == 999
    with pytest.raises(engine.StoppedError):
        Model(Run(time_limit=0)).vector("x", 1000)


def test_hard_side_variables_do_not_keep_a_stopped_solve_going():
    """A market split, which would take HiGHS hours. The costs are on a binary that has no part in it."""
    weights = np.random.default_rng(0).integers(0, 100, (6, 50))
    rows = [" + ".join(f"{w} y{j}" for j, w in enumerate(row)) + f" = {row.sum() // 2}" for row in weights]
    text = "\n".join(["Minimize", "0 a", "Subject To", *rows, "Binary", "a", *(f"y{j}" for j in range(50)), "End"])
    study = engine.Study(
        pd.DataFrame({"a": [1, 2]}), engine.Linear(model=engine.ModelFile("lp", text)), radius=1, norm=2
    )
    with pytest.raises(engine.StoppedError, match="cancelled before any feasible decision"):
        engine.solve(study, cancel=after(5))
