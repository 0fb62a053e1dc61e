from dashboard.jobs import analyses
from engine.analysis.experiments.experiment import paper_experiment
from tests.dashboard.jobs.test_solves import Listener


def test_an_experiment_hands_over_whole_samples_only():
    page = Listener(enough=1)
    analyses.experimenting(page, paper_experiment(1, elements=6, repeats=3, radii=[0.05], draws=100), None)
    assert [(run.repeat, run.method) for run in page.pieces] == [(0, "distorted"), (0, "exact"), (0, "saa")]
