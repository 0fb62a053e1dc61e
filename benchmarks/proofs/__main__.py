"""Solve random studies, and fail if brute force contradicts any claim."""

import argparse
import sys
import time

import engine
from benchmarks.proofs.brute_force import faults
from benchmarks.proofs.cases import case


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.proofs", description=__doc__)
    parser.add_argument("--studies", type=int, default=20_000, help="how many (default: 20,000)")
    parser.add_argument("--first", type=int, default=0, help="the first seed (default: 0)")
    parser.add_argument("--limit", type=float, default=60, help="the most seconds for one solve (default: 60)")
    args, wrong, started = parser.parse_args(), 0, time.process_time()
    for done, seed in enumerate(range(args.first, args.first + args.studies), 1):
        drawn = case(seed)
        try:
            found = faults(drawn, other=True, limit=args.limit)
        except (engine.InputError, engine.SolverError) as error:
            found = [f"{type(error).__name__}: {error}"]
        wrong += bool(found)
        for fault in found:
            print(f"Seed {seed}, {drawn.study}: {fault}", flush=True)
        if done % 1000 == 0 or done == args.studies:
            print(f"{done:,} studies, {wrong} wrong, {time.process_time() - started:.0f} CPU seconds", flush=True)
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
