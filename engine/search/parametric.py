"""Sweeps without a solve per point."""

from engine.search.tuned import Goal, Search


def concave_path(search, parameters, goal_at):
    for position, parameter in enumerate(parameters):
        yield position, search.minimise(goal_at(parameter))
