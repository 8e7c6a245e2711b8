"""What every answer has in common: a verdict, how far it reaches, and ways to show it."""

import html
import sys
from abc import ABC, abstractmethod
from enum import StrEnum
from fractions import Fraction
from math import ceil
from typing import Any, NoReturn


class Verdict(StrEnum):
    HOLDS = "holds"
    REFUTED = "refuted"
    UNKNOWN = "unknown"

    def __bool__(self) -> NoReturn:
        raise TypeError("a verdict has three values; compare it with Verdict.HOLDS")

    @classmethod
    def of(cls, *, refuted: bool, complete: bool) -> "Verdict":
        """A counterexample refutes at once, but only a finished check holds."""
        if refuted:
            return cls.REFUTED
        return cls.HOLDS if complete else cls.UNKNOWN


class Scope(StrEnum):
    """What a verdict rests on."""

    PROVED = "proved"  # an argument that covers every length
    EXHAUSTIVE = "exhaustive"  # every case in the stated range
    SAMPLED = "sampled"  # random cases
    VACUOUS = "vacuous"  # the stated range has no case that could fail
    PARTIAL = "partial"  # the check stopped before it covered the range

    @classmethod
    def of(cls, *, complete: bool, sampled: bool = False, vacuous: bool = False) -> "Scope":
        if not complete:
            return cls.PARTIAL
        if vacuous:
            return cls.VACUOUS
        return cls.SAMPLED if sampled else cls.EXHAUSTIVE


class Result(ABC):
    """An answer that prints for people and converts to JSON. It is never true or false."""

    @abstractmethod
    def to_json(self) -> dict[str, Any]:
        """Return what the command line prints with --json."""

    @abstractmethod
    def __str__(self) -> str: ...

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"a {type(self).__name__} is not a boolean, since 'unknown' is a third answer; "
            "look at its fields, as in `result.verdict == 'holds'`"
        )

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>"


def bound_to_json(bound: Fraction) -> float | int:
    """Return a lower bound on a size as a float, or past a float's range as the least size."""
    return float(bound) if bound < sys.float_info.max else ceil(bound)
