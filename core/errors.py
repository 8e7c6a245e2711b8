"""The errors that noisydup raises on purpose. Anything else is a fault of ours."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """An argument or a file is not valid. The message names the cause."""


class LimitError(InputError):
    """The input is valid, but past a stated limit."""


class UserCodeError(InputError):
    """A user's construction or channel raised an exception or returned nonsense."""


class DecodingError(ValueError):
    """No codeword with the given length and syndrome explains the received word."""


class WorkerError(RuntimeError):
    """A worker died, so its shards are missing and there is no verdict."""


def did_you_mean(name: object, choices: Iterable[str]) -> str:
    """Return the end of a message that offers the nearest valid name."""
    nearest = get_close_matches(str(name)[:100], list(choices), n=1, cutoff=0)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""
