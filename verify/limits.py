"""Refusing, at once, an enumeration that is past its stated limit."""

import math

from noisydup.core.counting import count_derivatives
from noisydup.core.errors import LimitError
from noisydup.core.words import approximately

MAX_LENGTH = 5000  # for anything that enumerates or samples


def require_enumerable(n: int, *, q: int, k: int, most: int, advice: str, times: int = 1) -> int:
    """Return the number of irreducible derivatives, times `times`, unless it is above `most`."""
    if n > MAX_LENGTH or k * math.log2(q) > 10 * MAX_LENGTH:
        raise LimitError(f"n = {n}, k = {k} is past the limit of {MAX_LENGTH:,} symbols")
    count = times * count_derivatives(max(n - k, 0), q=q, k=k)
    if count > most:
        raise LimitError(
            f"n = {n}, q = {q}, k = {k} would take {approximately(count)} words, "
            f"past the limit of {most:,}; {advice}"
        )
    return count
