"""The errors that the engine raises on purpose."""


class InputError(ValueError):
    """A mistake in what the user gave. The message names the cause in the user's terms."""


class InfeasibleError(InputError):
    """No decision satisfies the problem."""


class StoppedError(InputError):
    """The time limit or Cancel came before there was any decision to return."""


class SolverError(RuntimeError):
    """A solver failed on a valid study."""
