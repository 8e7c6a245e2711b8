"""results.jsonl: the append-only record of a campaign, and its checkpoint.

Each line is one JSON object with a version, a kind and a checksum. A line that is torn or damaged
counts for nothing, so its work is done again.
"""

import hashlib
import json
import os
import time as clock
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from noisydup.core.errors import InputError
from noisydup.reports.tasks import case_key

VERSION = 1
FILE_NAME = "results.jsonl"

_PATIENCE = 1.0  # seconds; a case that ends sooner writes no shards


@dataclass(frozen=True)
class Record:
    """The answer to one case. `result` is what the command prints with --json."""

    task: str
    parameters: dict[str, Any]
    seed: int
    versions: dict[str, str]
    covered: str
    complete: bool
    seconds: float
    certificate: str | None  # a path from the store's folder
    result: dict[str, Any]

    @property
    def key(self) -> str:
        return case_key(self.task, self.parameters, self.seed)

    def to_line(self) -> bytes:
        return line("result", asdict(self))


@dataclass
class Stored:
    """What a file holds. `title` and `planned` are those of the last campaign that was started."""

    title: str = "noisydup report"
    planned: list[str] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)
    shards: dict[str, dict[int, Any]] = field(default_factory=dict)
    damaged: list[int] = field(default_factory=list)  # line numbers

    @property
    def unfinished(self) -> int:
        done = {digest(record.key) for record in self.records if record.complete}
        return len(set(self.planned) - done)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def line(kind: str, body: Mapping[str, Any]) -> bytes:
    data = {"version": VERSION, "kind": kind, **body}
    data["checksum"] = digest(json.dumps(data, sort_keys=True))
    return json.dumps(data, separators=(",", ":")).encode() + b"\n"


def _verified(raw: bytes, place: str) -> dict[str, Any] | None:
    try:
        data = json.loads(raw)
    except (ValueError, RecursionError):
        return None
    if not isinstance(data, dict):
        return None
    if data.get("version", VERSION) != VERSION:
        raise InputError(
            f"{place} has version {data['version']!r:.20}, and this release reads {VERSION}; "
            "upgrade noisydup, or use another folder"
        )
    checksum = data.pop("checksum", None)
    return data if checksum == digest(json.dumps(data, sort_keys=True)) else None


def read_store(folder: Path) -> Stored:
    path, stored = folder / FILE_NAME, Stored()
    if path.exists() and not path.is_file():
        raise InputError(f"cannot use {path}: it is not an ordinary file")
    try:
        lines = path.read_bytes().split(b"\n")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    for number, raw in enumerate(lines, 1):
        if not raw.strip():
            continue
        data = _verified(raw, f"{path}, line {number}") or {}
        match data:
            case {"kind": "result"}:
                stored.records.append(Record(*(data[key.name] for key in fields(Record))))
            case {"kind": "shard", "plan": plan, "index": index, "outcome": outcome}:
                stored.shards.setdefault(plan, {})[index] = outcome
            case {"kind": "campaign", "title": title, "cases": planned}:
                stored.title, stored.planned = title, planned
            case _:
                stored.damaged.append(number)
    return stored


class Store:
    """A results file that this process alone may append to. It is a `Checkpoint` too."""

    def __init__(self, folder: Path, descriptor: int) -> None:
        self.folder, self._descriptor = folder, descriptor
        self.stored = read_store(folder)
        self._held: list[bytes] = []
        self._hold_until = 0.0
        self._mend_the_end()

    def _mend_the_end(self) -> None:
        data = (self.folder / FILE_NAME).read_bytes()
        start = data.rfind(b"\n") + 1
        tail, torn = data[start:], self.stored.damaged[-1:] == [data.count(b"\n") + 1]
        if torn and b'{"version":'.startswith(tail[:11]):
            os.ftruncate(self._descriptor, start)
            self.stored.damaged.pop()
        elif tail:
            self._append(b"\n")

    def begin_campaign(self, title: str, keys: list[str]) -> None:
        planned = list(map(digest, keys))
        if (title, planned) != (self.stored.title, self.stored.planned):
            self._append(line("campaign", {"title": title, "cases": planned}))
            self.stored.title, self.stored.planned = title, planned

    @contextmanager
    def case(self) -> Iterator[None]:
        """Keep the shards of a case that ends early, however soon."""
        self._hold_until = clock.monotonic() + _PATIENCE
        try:
            yield
        finally:
            self._release()

    def add(self, record: Record) -> None:
        if record.complete:
            self._held.clear()
        self._append(record.to_line())
        os.fsync(self._descriptor)
        self.stored.records.append(record)

    def load(self, plan: str) -> Mapping[int, Any]:
        return self.stored.shards.get(plan, {})

    def save(self, plan: str, index: int, outcome: Any) -> None:
        self._held.append(line("shard", {"plan": plan, "index": index, "outcome": outcome}))
        if clock.monotonic() >= self._hold_until:
            self._release()

    def _release(self) -> None:
        held, self._held = self._held, []
        self._append(b"".join(held))

    def _append(self, data: bytes) -> None:
        while data:
            data = data[os.write(self._descriptor, data) :]


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Hold the folder against other runs. The system frees the lock if this process dies."""
    from filelock import FileLock, Timeout

    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / ".lock", blocking=False):
            yield
    except Timeout:
        raise InputError(f"another run is using {folder}; wait, or choose another folder") from None
    except OSError as error:
        if error.errno is None:
            raise
        raise InputError(
            f"cannot write in {folder}: {error.strerror}; what was saved there is safe"
        ) from None


@contextmanager
def open_store(folder: Path) -> Iterator[Store]:
    with locked(folder), (folder / FILE_NAME).open("ab", buffering=0) as file:
        yield Store(folder, file.fileno())
