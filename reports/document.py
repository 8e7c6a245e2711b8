"""The parts of a report, apart from how they are shown."""

from dataclasses import dataclass, field
from typing import TypeAlias

from noisydup.reports.table import Table


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Figure:
    name: str  # of its files
    description: str
    svg: bytes
    pdf: bytes


@dataclass(frozen=True)
class Drawing:
    """A counterexample, as the aligned text that the command line prints."""

    title: str
    text: str
    certificate: str | None


@dataclass(frozen=True)
class Folded:
    """A table that a page shows only on request, and an index only links to."""

    title: str
    table: Table


Part: TypeAlias = str | Heading | Table | Folded | Drawing | list[Figure]


@dataclass(frozen=True)
class Section:
    anchor: str
    title: str
    parts: list[Part] = field(default_factory=list)
