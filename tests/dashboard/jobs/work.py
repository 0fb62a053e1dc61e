"""Functions for the tests to run as jobs. A spawned worker imports them by name."""

import os
import subprocess
import sys
import time

from engine.checks.errors import InputError


def count_to(reporter, last, *, step=1):
    for n in range(0, last, step):
        reporter.progress((n + step) / last, f"At {n}")
        reporter.partial(n)
    return last


def process_id(reporter):
    return os.getpid()


def until_cancelled(reporter):
    reporter.partial(os.getpid())
    while not reporter.cancelled():
        time.sleep(0.01)
    return "best so far"


def deaf_with_a_child(reporter):
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    reporter.partial((os.getpid(), child.pid))
    time.sleep(600)


def through_joblib(reporter):
    from joblib import Parallel, delayed

    return os.getpid(), Parallel(n_jobs=2)(delayed(os.getpid)() for _ in range(4))


def refuse(reporter):
    raise InputError("There is no route from Leeds to Dover.")


def divide_by_zero(reporter):
    return 1 / 0


def crash(reporter):
    reporter.partial("before the crash")
    os._exit(11)
