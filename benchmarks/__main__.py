"""`python -m benchmarks`: print each suite's table, and fail if any two contenders' optima differ."""

import argparse
import sys
from pathlib import Path

from benchmarks.measuring import DisagreementError
from benchmarks.suites import SUITES, Settings
from benchmarks.tables import show


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SUITES, default=list(SUITES), help="the suites (default: all)")
    parser.add_argument("--seeds", type=int, default=3, help="instances per row (default: 3)")
    parser.add_argument("--cap", type=float, default=60, help="the most seconds for one solve (default: 60)")
    parser.add_argument("--data", type=Path, help="the folder of public data that docs/benchmarks.md describes")
    args = parser.parse_args()
    for name in args.only:
        print(f"\n## {name}\n", flush=True)
        try:
            show(SUITES[name](Settings(range(args.seeds), args.cap, args.data)))
        except DisagreementError as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main()
