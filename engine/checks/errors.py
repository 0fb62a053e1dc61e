"""The errors that the engine raises on purpose."""


class InputError(ValueError):
    """A mistake in what the user gave. The message names the cause in the user's terms.

    Example:
        >>> import engine, pandas as pd
        >>> engine.Study(pd.DataFrame({"a": [1, 2]}), engine.Selection(1), radius=-1)
        Traceback (most recent call last):
        engine.checks.errors.InputError: The radius must be ...
    """


class InfeasibleError(InputError):
    """No decision satisfies the problem, its rules and the forced elements. The message names what conflicts.

    Example:
        >>> import engine, pandas as pd
        >>> prices = pd.DataFrame({"a": [1, 2], "b": [2, 1]})
        >>> engine.solve(engine.Study(prices, engine.Selection(2), force_out=["a"]))
        Traceback (most recent call last):
        engine.checks.errors.InfeasibleError: ...
    """


class StoppedError(InputError):
    """The time limit or Cancel came before there was any decision to return.

    Example:
        >>> import engine, pandas as pd
        >>> either = engine.Linear([engine.Row({"a": 1, "b": 1}, ">=", 1)])
        >>> engine.solve(engine.Study(pd.DataFrame({"a": [1], "b": [2]}), either), time_limit=0)
        Traceback (most recent call last):
        engine.checks.errors.StoppedError: The time limit passed before any feasible decision was found.
    """


class SolverError(RuntimeError):
    """A solver failed on a valid study, or its answer failed a check. Another method may still succeed.

    Example:
        >>> import engine, pandas as pd
        >>> study = engine.Study(pd.DataFrame({"a": [1], "b": [2]}), engine.Selection(1))
        >>> try:
        ...     result = engine.solve(study, "compact")
        ... except engine.SolverError:
        ...     result = engine.solve(study, "exact")
        >>> result.chosen
        ('a',)
    """
