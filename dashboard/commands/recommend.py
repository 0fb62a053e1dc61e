"""`tailwise recommend`: a decision with its settings chosen from the data, and how that did on unseen rows."""

import argparse
import json
import sys

from dashboard.commands.validate import add_shared_arguments


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    summary = "recommend a decision, and backtest it on rows that it has not seen"
    parser = subparsers.add_parser("recommend", help=summary, description=f"{summary.capitalize()}.")
    parser.add_argument("study", help="a study file")
    parser.add_argument("--ordered", action="store_true", help="the rows are in time order, oldest first")
    parser.add_argument("--today", nargs="+", metavar="ELEMENT", help="today's practice, to compare with")
    parser.add_argument("--gap", type=float, default=1e-4, help="the relative gap of each solve (default: 0.0001)")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="for each solve")
    add_shared_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from dashboard.wording.recommendation import evidence_in_words, evidence_table
    from dashboard.wording.text import count
    from engine.analysis.recommendation import recommend
    from engine.study import Study

    advice = recommend(
        Study.load(args.study),
        args.ordered,
        args.today,
        args.seed,
        gap=args.gap,
        time_limit=args.time_limit,
        workers=args.workers,
        scheduler=args.scheduler or args.dashboard_scheduler,
        on_progress=lambda done, total: print(f"{done} of {total} parts done", file=sys.stderr),
    )
    if args.json:
        print(json.dumps(advice.to_dict()))
        return 0
    print(f"Recommended, {count(len(advice.chosen), 'element')}: {', '.join(advice.chosen)}")
    print(*evidence_in_words(advice), sep="\n")
    if advice.unseen is not None:
        print(f"\n{evidence_table(advice).to_string(index=False)}")
    return 0
