"""The sections of a report on how large codes can be."""

import re
from dataclasses import replace
from typing import Any

from noisydup.core.grouping import grouped
from noisydup.reports.comparison import comparison_tables
from noisydup.reports.document import Folded, Heading, Part, Section
from noisydup.reports.records import best_bounds, describe_size, of_task, size_of, variant
from noisydup.reports.store import Record
from noisydup.reports.table import Cell, Linked, Table

# By the start of a method's name. Small letters find codes, and capitals bound them.
_LOWER = {
    "o": "local search on orbits",
    "l": "local search",
    "b": "branch and cut",
    "s": "SAT",
    "c": "colour class",
    "p": "largest coset, completed",
    "g": "greedy",
    "w": "one word",
}
_UPPER = {
    "B": "branch and cut",
    "C": "LP with cuts",
    "L": "LP",
    "S": "SAT",
    "Q": "clique cover",
    "W": "counting the words",
}


def best_rows(searches: list[Record]) -> list[dict[str, Any]]:
    """Merge each case's records into one, with the best bound on each side and its certificate."""
    rows = []
    for group in grouped(searches, lambda r: (variant(r), size_of(r), r.result["n"])).values():
        low, high = best_bounds(group)
        row = low.result | {key: high.result[key] for key in ("upper", "upper_method")}
        row["redundancy"] = row["redundancy"] | {"upper": high.result["redundancy"]["upper"]}
        rows.append(
            row | {"lower_certificate": low.certificate, "upper_certificate": high.certificate}
        )
    return sorted(rows, key=lambda row: (row["q"], row["k"] or 0, row["n"]))


def sizes_section(records: list[Record]) -> Section:
    from noisydup.reports.figures import size_figures

    parts: list[Part] = []
    for size, group in sorted(grouped(of_task(records, "search", as_stated=True), size_of).items()):
        rows, name, title = best_rows(group), f"q{size[0]}-k{size[1]}", describe_size(size)
        sizes, redundancies = comparison_tables(rows, name)
        parts += [Heading(title), size_figures(rows, name, title)]
        parts += [Folded("Sizes", sizes), Folded("Redundancy", redundancies)]
    introduction = (
        "Codes of irreducible words for the paper's channel. The largest possible code lies in the "
        "shaded band, between the best code found and the upper bound. A colouring, like the "
        "paper's cosets, splits all the words into codes. Redundancy is n − log_q of the size."
    )
    return Section("sizes", "Code sizes and redundancy", [introduction, *parts] if parts else [])


def bounds_section(records: list[Record]) -> Section:
    searches = of_task(records, "search")
    if not searches:
        return Section("bounds", "Bounds on the largest code")
    parts: list[Part] = [
        "A single number is the exact size of the largest code; a pair is a lower and an upper "
        "bound. Each number links to a certificate, which noisydup check verifies.",
        " ".join(
            _legend(searches, side, keys) for side, keys in (("lower", _LOWER), ("upper", _UPPER))
        ),
    ]
    listed: list[list[Cell]] = []
    keys = ["n", "q", "k", "lower", "upper", "lower_method", "upper_method"]
    keys += ["lower_certificate", "upper_certificate"]
    for number, (name, group) in enumerate(sorted(grouped(searches, variant).items())):
        rows = best_rows(group)
        slug = re.sub("[^a-z0-9]+", "-", name.lower())[:60].strip("-")
        grid = replace(_grid(rows), name=f"bounds-{number + 1}-{slug}" if name else "bounds")
        parts += [
            Heading(f"Codes {name}" if name else "The paper's channel, irreducible words"),
            grid,
        ]
        listed += [[name or "as in the paper", *(row[key] for key in keys)] for row in rows]
    parts.append(Folded("Every case, as a list", Table("bounds-list", ["setting", *keys], listed)))
    return Section("bounds", "Bounds on the largest code", parts)


def _letter(method: str, letters: dict[str, str]) -> str:
    return next((letter for letter, name in letters.items() if method.startswith(name)), "?")


def _legend(searches: list[Record], side: str, letters: dict[str, str]) -> str:
    used = {_letter(record.result[f"{side}_method"], letters) for record in searches}
    named = [f"{letter} = {name}" for letter, name in letters.items() if letter in used]
    return f"{side.capitalize()} bounds: {'; '.join(named)}."


def _grid(rows: list[dict[str, Any]]) -> Table:
    cells = {(row["n"], (row["q"], row["k"] or 0)): _cell(row) for row in rows}
    lengths, sizes = sorted({n for n, _ in cells}), sorted({size for _, size in cells})
    body: list[list[Cell]] = [[n, *(cells.get((n, size), ()) for size in sizes)] for n in lengths]
    return Table("", ["n", *map(describe_size, sizes)], body)


def _cell(row: dict[str, Any]) -> tuple[Linked, ...]:
    low, high = (
        Linked(
            f"{row[side]:,}", row[f"{side}_certificate"], _letter(row[f"{side}_method"], letters)
        )
        for side, letters in (("lower", _LOWER), ("upper", _UPPER))
    )
    if (low.text, low.target) == (high.text, high.target):
        return (replace(low, note=low.note + high.note),)
    return low, Linked("–", None), high
