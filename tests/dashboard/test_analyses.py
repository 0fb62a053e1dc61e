import math

import numpy as np
import pandas as pd
import pytest

from dashboard import analyses
from engine import Box, Selection, Study
from engine.analysis.experiments.experiment import paper_experiment
from engine.analysis.parallel import stop_if
from engine.analysis.validation.radius import validate
from engine.checks.errors import StoppedError
from tests.dashboard.test_tasks import Listener


@pytest.fixture
def places():
    return []


@pytest.fixture
def work(places):
    def note_the_place(cancel, **place):
        places.append(place)
        stop_if(cancel)
        return "answer"

    return note_the_place


@pytest.mark.parametrize(
    ("seconds", "scheduler", "expected"),
    [
        (math.inf, None, [{"workers": 1}]),
        (0, None, [{"workers": 1}, {"scheduler": None}]),
        (math.inf, "a cluster", [{"scheduler": "a cluster"}]),
    ],
)
def test_only_long_work_starts_other_processes(monkeypatch, work, places, seconds, scheduler, expected):
    monkeypatch.setattr(analyses, "SECONDS_ALONE", seconds)
    assert analyses.alone_if_quick(Listener(), work, scheduler) == "answer"
    assert places == expected


def test_cancelled_work_is_not_begun_again(work, places):
    with pytest.raises(StoppedError):
        analyses.alone_if_quick(Listener(enough=0), work, None)
    assert places == [{"workers": 1}]


def test_a_validation_that_is_begun_again_has_the_same_figures(monkeypatch):
    monkeypatch.setattr(analyses, "SECONDS_ALONE", 0)
    monkeypatch.setattr("joblib.cpu_count", lambda: 1)
    samples = pd.DataFrame(np.random.default_rng(0).exponential(size=(40, 3)), columns=list("abc"))
    study = Study(samples, Selection(1), Box(margin=0.2), alpha=0.5)
    assert analyses.validating(Listener(), study, None, folds=2) == validate(study, folds=2, workers=1)


def test_an_experiment_hands_over_whole_samples_only(monkeypatch):
    monkeypatch.setattr(analyses, "SECONDS_ALONE", math.inf)
    page = Listener(enough=1)
    analyses.experimenting(page, paper_experiment(1, elements=6, repeats=3, radii=[0.05], draws=100), None)
    assert [(run.repeat, run.method) for run in page.pieces] == [(0, "distorted"), (0, "exact"), (0, "saa")]
