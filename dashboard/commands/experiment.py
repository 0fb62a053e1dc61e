"""`tailwise experiment`: the paper's experiments, on its generated knapsack or on a study's own rows."""

import argparse
import json
import math
import sys
from typing import TYPE_CHECKING

from dashboard.commands.validate import add_shared_arguments
from dashboard.wording.text import count
from engine.checks.errors import InputError

if TYPE_CHECKING:
    from engine.analysis.experiments.experiment import Experiment
    from engine.analysis.experiments.findings import Findings

_GENERATOR_OPTIONS = ("elements", "draws", "support")


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    summary = "run one of the paper's two experiments"
    parser = subparsers.add_parser("experiment", help=summary, description=f"{summary.capitalize()}.")
    add = parser.add_argument
    add("number", type=int, choices=[1, 2], help="1: alpha 0.1, 40 radii up to 0.1; 2: alpha 0.5, 400 radii up to 1")
    add("--output", metavar="FOLDER", help="save each finished run here, and resume from what is here already")
    add("--methods", nargs="+", metavar="METHOD", help="default: exact and distorted in 1, distorted in 2")
    add("--quantile", type=float, default=0.9, help="the level to report (default: 0.9)")
    add("--rows", type=int, default=30, help="rows in each sample (default: 30)")
    add("--repeats", type=int, default=10, help="samples (default: 10)")
    add("--radii", type=int, metavar="COUNT", help="how many radii")
    add("--top", type=float, metavar="RADIUS", help="the largest radius")
    add("--norm", type=float, help="from 1 up, or inf (default: inf, or the study's)")
    add("--elements", type=int, help="items in the knapsack (default: 100)")
    add("--draws", type=int, help="fresh draws to score on (default: 100000)")
    add("--support", help="true (the generator's own box; default), box, polytope, ellipsoid or unrestricted")
    add("--study", help="draw the samples from this study's rows instead, and score on the rows not drawn")
    add_shared_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from dashboard.wording.experiments import HINDSIGHT, summary_table
    from engine.analysis.experiments.findings import level_position
    from engine.analysis.experiments.repeats import run_experiment

    level_position(args.quantile)  # A wrong level is refused now, and not after the work.
    findings = run_experiment(
        _generated(args) if args.study is None else _from_study(args),
        folder=args.output,
        workers=args.workers,
        scheduler=args.scheduler or args.dashboard_scheduler,
        on_progress=_report,
    )
    if args.json:
        print(json.dumps(findings.to_dict(args.quantile)))
        return 0
    figure = f"{args.quantile:g}-quantile of {findings.goal}"
    if findings.goal == "profit":
        figure += " from the top,"
    print(f"Mean {figure} over {count(findings.repeats, 'sample')}, on {findings.scored_on}")
    print(summary_table(findings, args.quantile, title=str).set_index("Method").T.rename_axis(columns="").to_string())
    print(HINDSIGHT)
    return 0


def _generated(args: argparse.Namespace) -> "Experiment":
    from engine.analysis.experiments.experiment import PAPER, paper_experiment

    return paper_experiment(
        args.number,
        seed=args.seed,
        rows=args.rows,
        repeats=args.repeats,
        radii=_radii(args, PAPER[args.number].top),
        methods=args.methods,
        norm=math.inf if args.norm is None else args.norm,
        **{name: value for name in _GENERATOR_OPTIONS if (value := getattr(args, name)) is not None},
    )


def _from_study(args: argparse.Namespace) -> "Experiment":
    """The experiment's alpha, number of radii and methods, with everything else from the study."""
    from engine.analysis.experiments.experiment import PAPER, Experiment
    from engine.analysis.radii import radius_scale
    from engine.study import Study

    for name in _GENERATOR_OPTIONS:
        if getattr(args, name) is not None:
            raise InputError(f"--{name} is for the generated knapsack, and cannot be given with --study.")
    design = PAPER[args.number]
    study = Study.load(args.study)
    study = study.replace(alpha=design.alpha, norm=study.norm if args.norm is None else args.norm)
    methods = args.methods or design.methods_for(study)
    return Experiment(study, _radii(args, radius_scale(study)), methods, args.rows, args.repeats, args.seed)


def _radii(args: argparse.Namespace, top: float) -> list[float]:
    from engine.analysis.experiments.experiment import PAPER, even_radii

    how_many = PAPER[args.number].radii if args.radii is None else args.radii
    return even_radii(top if args.top is None else args.top, how_many)


def _report(findings: "Findings") -> None:
    print(f"{len(findings.runs)} of {findings.runs_in_all} runs done", file=sys.stderr)
