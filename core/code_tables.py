"""Finding the words in rows of text: a word a line, or a column of a CSV or TSV table.

A row that is skipped could hide a collision. So only leading rows that are plainly prose count as
headings, each is reported, and any doubt about the column is an error.
"""

import csv
import re
from typing import NamedTuple

from noisydup.core.code_forms import WORD_HEADINGS, Entry, is_comment
from noisydup.core.errors import InputError

MANGLED = re.compile(r"[0-9]+([.,][0-9]+)?[eE][+-]?[0-9]+|[0-9]+\.[0-9]+|[0-9]{1,3}(,[0-9]{3})+")

_WORD = re.compile(r"[0-9][0-9\s,]*|[ACGT][ACGT\s,]*", re.IGNORECASE)
_LABEL_HEADINGS = frozenset(["", "#", "id", "no", "no.", "name", "label", "index", "row", "number"])
_TRAILING_COMMENT = re.compile(r"^([\w\s,;]*[0-9ACGTacgt])\s+(#|//).*")
_MOST_HEADINGS = 5


class _Row(NamedTuple):
    line: int
    cells: list[str]


def table_entries(text: str, q: int | None, column: str | None) -> tuple[list[Entry], list[str]]:
    """Return the words, and notes on what was taken for a heading and for their column."""
    rows = _rows(text)
    start = next((i for i, row in enumerate(rows) if not _is_heading(row, column)), len(rows))
    if rows and (start == len(rows) or start > _MOST_HEADINGS):
        found = " ".join(rows[0].cells)[:40]
        raise InputError(f"line {rows[0].line}: no words of digits or ACGT here, only {found!r}")
    notes = [f"line {row.line} is read as a heading" for row in rows[:start]]
    headings = [cell.lower() for cell in rows[start - 1].cells] if start else []
    body = rows[start:]
    if column is None and (entries := _whole_rows(body, headings, q)) is not None:
        return entries, notes
    index = _chosen_column(body, headings, column)
    for row in body:
        if index >= len(row.cells) or not row.cells[index]:
            raise InputError(f"line {row.line}: column {index + 1} is empty")
    notes.append(f"the words are read from column {index + 1}")
    return [Entry.at(f"line {row.line}", row.cells[index]) for row in body], notes


def _rows(text: str) -> list[_Row]:
    lines = [
        ""
        if is_comment(line) or re.fullmatch("sep=.", line)
        else _TRAILING_COMMENT.sub(r"\1", line)
        for line in text.split("\n")
    ]
    # The last rows are data, where a title may hold any punctuation.
    sample = [re.sub('"[^"]*"', "", line.strip(" ")) for line in lines if line][-50:]
    counts = {mark: sum(mark in line.strip("\t") for line in sample) for mark in "\t;,"}
    mark = max(counts, key=counts.__getitem__)
    if 2 * counts[mark] < len(sample) and not any('"' in line for line in lines):
        split = [(n, re.split(r"\s*[,;]\s*|\s+", line.strip())) for n, line in enumerate(lines, 1)]
    else:
        csv.field_size_limit(2**31 - 1)
        reader = csv.reader(lines, delimiter=mark, skipinitialspace=True, strict=True)
        try:
            split = [(reader.line_num, cells) for cells in reader]
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: a quotation is broken: {error}") from None
    rows = []
    for line, raw in split:
        # Spreadsheets keep leading zeros by writing ="0110" or '0110.
        cells = [re.sub(r"""^(?:="(.*)"|'(.*?)'?)$""", r"\1\2", cell.strip()) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not (len(cells) == 1 and is_comment(cells[0])):  # a comment in quotes
            rows.append(_Row(line, cells))
    return rows


def _resembles_word(cell: str) -> bool:
    """Say whether this is a word, or could be one with a foreign symbol in it."""
    if MANGLED.fullmatch(cell):
        return True
    return bool(cell) and all(
        len(token) == 1 or 5 * len(re.findall("[0-9ACGTNU]", token)) >= 3 * len(token)
        for token in cell.upper().split()
    )


def _is_heading(row: _Row, column: str | None) -> bool:
    cells = [cell.lower() for cell in row.cells]
    if column and not column.isdigit() and column.lower() in cells:
        return True
    names = [cell for cell in cells if cell and cell in WORD_HEADINGS | _LABEL_HEADINGS | {"data"}]
    clean = [cell for cell in cells if _WORD.fullmatch(cell) and cell not in ("a", "tag")]
    if not clean:
        return bool(names) or not any(
            _resembles_word(c) for c in cells if len(c) > 1 or not cells[1:]
        )
    # A title such as "My code, k = 3" has more prose than anything else.
    prose = [token for token in " ".join(cells).split() if not _resembles_word(token)]
    return (
        len(prose) >= 2
        and not any(len(cell) > 1 and not cell.isdigit() for cell in clean)
        and _only_small_numbers(clean)
    )


def _only_small_numbers(cells: list[str]) -> bool:
    return all(re.fullmatch(r"[0-9]|20[0-9][0-9]", cell) for cell in cells)


def _whole_rows(body: list[_Row], headings: list[str], q: int | None) -> list[Entry] | None:
    """Read each row as one word, in one cell or a symbol to a cell, unless this is a table."""
    symbol = re.compile(r".?|[1-9][0-9]" if (q or 0) <= 10 else r".?|[0-9]+")
    width = max((len(row.cells) for row in body), default=0)
    labelled = width > 2 and (
        (bool(headings) and headings[0] in _LABEL_HEADINGS)
        or not any(_WORD.fullmatch(row.cells[0]) or len(row.cells[0]) == 1 for row in body)
    )
    cells = [row.cells[labelled:] for row in body]
    fits = [(len(c) == 1 and not labelled) or all(map(symbol.fullmatch, c)) for c in cells]
    short_words = (
        width == 2 and (q or 0) <= 10 and any(len(c) > 1 for row in cells for c in row[1:])
    )
    if (
        2 * sum(fits) <= len(fits) != 0
        or (width > 1 and WORD_HEADINGS & set(headings[1:]) and not labelled)
        or (short_words and all(fits))
    ):
        return None
    entries = []
    for row, symbols, fit in zip(body, cells, fits):
        wide = (q or 11) <= 10 and len(symbols) > 1 and max(map(len, symbols)) > 1
        if not fit or wide or "" in symbols:
            raise InputError(
                f"line {row.line}: expected one word, or one symbol in each cell, "
                f"got {','.join(row.cells)[:40]!r}"
            )
        entries.append(Entry.at(f"line {row.line}", ",".join(symbols)))
    return entries


def _chosen_column(body: list[_Row], headings: list[str], column: str | None) -> int:
    width = max((len(row.cells) for row in body), default=0)
    known = f"1..{width}" + (f" or one of {', '.join(headings)[:200]}" if headings else "")
    if column is not None:
        if headings.count(column.lower()) == 1:
            return headings.index(column.lower())
        if re.fullmatch("[0-9]{1,9}", column) and 1 <= int(column) <= width:
            return int(column) - 1
        raise InputError(f"there is no column {column!r}; --column takes {known}")
    columns = [[row.cells[i] if i < len(row.cells) else "" for row in body] for i in range(width)]
    found = [i for i, cells in enumerate(columns) if _mostly(cells, _WORD, MANGLED)]
    found = found or [i for i, cells in enumerate(columns) if any(map(_resembles_word, cells))]
    for narrower in (
        [i for i in found if headings[i : i + 1] and headings[i] in WORD_HEADINGS],
        [i for i in found if not _counts_rows(columns[i])],
    ):
        found = narrower or found
    letters = [i for i in found if _mostly(columns[i], re.compile("[A-Za-z].+"))]
    if len(found := letters or found) != 1:
        raise InputError(
            f"line {body[0].line}: cannot tell which column holds the words; give --column as "
            f"{known}, or -q if each cell is one symbol"
        )
    return found[0]


def _mostly(cells: list[str], *forms: re.Pattern[str]) -> bool:
    return 2 * sum(any(form.fullmatch(cell) for form in forms) for cell in cells) >= len(cells)


def _counts_rows(cells: list[str]) -> bool:
    return any(cells == [str(first + i) for i in range(len(cells))] for first in (0, 1))
