"""The channels: which steps are legal, and when two words are confusable."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from math import comb

from . import reading
from .limits import Meter, Rejected, require

EDITS = ("deletion", "transposition", "end-around-transposition", "asymmetric")
COPIES = ("palindromic", "reverse-complement")
SIDES = ("right", "left")


class UserChannel(Exception):
    """The claim is about code that the checker will not run."""


def derivative(word: bytes, q: int, k: int) -> bytes:
    return bytes((later - earlier) % q for earlier, later in zip(word, word[k:]))


def reduce_runs(z: bytes, k: int) -> bytes:
    """The derivative of the root: a square in a word is k zeros in its derivative."""
    return z.replace(bytes(k), b"")


def is_irreducible(word: bytes, q: int, k: int) -> bool:
    return bytes(k) not in derivative(word, q, k)


def _insert_copy(word: bytes, step: object, q: int, k: int) -> tuple[bytes, bytes, str, bytes]:
    """The symbols taken, their copy, its side and the outcome."""
    found = reading.fields(step, "a step", "at copy side")
    at = reading.index(found["at"], "a step's place", max(0, len(word) - k + 1))
    copy = reading.word(found["copy"], q)
    require(len(copy) == k, f"a copy must have {k} symbols")
    side = reading.choice(found["side"], "a step's side", SIDES)
    cut = at + k if side == "right" else at
    return word[at : at + k], copy, side, word[:cut] + copy + word[cut:]


@dataclass(frozen=True)
class Duplication:
    q: int
    k: int
    noisy: int = 1
    substitutions: int = 1
    side: str = "right"

    def __str__(self) -> str:
        return (
            f"the duplication channel (q = {self.q}, k = {self.k}, noisy = {self.noisy}, "
            f"substitutions = {self.substitutions}, side = {self.side})"
        )

    def follow(self, word: bytes, steps: list[object], meter: Meter) -> bytes:
        meter.spend(len(steps) * (50 + (len(word) + len(steps) * self.k) // 500))
        noisy = 0
        for step in steps:
            taken, copy, side, word = _insert_copy(word, step, self.q, self.k)
            if copy != taken:
                noisy += 1
                changed = sum(a != b for a, b in zip(taken, copy))
                require(changed <= self.substitutions, "a copy has too many substitutions")
                require(self.side in (side, "either"), "a noisy copy is on the wrong side")
        require(noisy <= self.noisy, "there are too many noisy steps")
        return word

    def cone(self, word: bytes, meter: Meter) -> set[bytes]:
        """The roots of the word's cone, each as its first k symbols and then its derivative."""
        k = self.k
        if len(word) < k:
            return {word}
        newest = {word[:k] + derivative(word, self.q, k)}
        seeds = set(newest)
        for done in range(self.noisy):
            work, memory = self._round_cost(len(word) + done * k * (self._depth + 1), meter)
            # Expect every later round to be three times the size, to refuse a hopeless cone early.
            meter.foresee(memory=len(newest) * memory * 3 ** (self.noisy - done - 1))
            meter.spend(len(newest) * work)
            newest = {outcome for seed in newest for outcome in self._round(seed)} - seeds
            seeds |= newest
        block = bytes(k)
        return {seed[:k] + seed[k:].replace(block, b"") for seed in seeds}

    @property
    def _depth(self) -> int:
        return 1 if self.substitutions == 1 else 2

    def _round_cost(self, length: int, meter: Meter) -> tuple[int, int]:
        """Bounds on the work and memory of one round from a seed of at most this length."""
        k, places = self.k, length - self.k + 1
        last_steps = places if self._depth == 1 else places + places * (places + k)
        sites = (places + 2 * k * last_steps) * (2 if self.side == "either" else 1)
        work = memory = 0
        for count in range(1, min(k, self.substitutions) + 1):
            outcomes = sites * comb(k, count) * (self.q - 1) ** count
            work += outcomes * (6 + 2 * count + (length + 3 * k) // 20)
            memory += outcomes * (100 + length + 3 * k)
            meter.foresee(work, memory)
        return work, memory

    @cached_property
    def _changes(self) -> list[tuple[tuple[int, int], ...]]:
        """Every way to spoil a copy, as pairs of an offset and the amount added there."""
        return [
            tuple(zip(offsets, amounts))
            for count in range(1, min(self.k, self.substitutions) + 1)
            for offsets in combinations(range(self.k), count)
            for amounts in product(range(1, self.q), repeat=count)
        ]

    def _round(self, seed: bytes) -> Iterator[bytes]:
        """The outcomes of at most e exact steps and a noisy one, as far as they add roots."""
        q, k, block = self.q, self.k, bytes(self.k)

        def places(form: bytes) -> range:
            return range(len(form) - k + 1)

        def exact(form: bytes, at: int) -> bytes:
            return form[: at + k] + block + form[at + k :]

        earlier = {seed}
        if self._depth == 2:
            earlier |= {exact(seed, at) for at in places(seed)}
        copies = set()  # the outcome had the noisy step been exact, and where its copy starts
        for side in SIDES if self.side == "either" else (self.side,):
            # By cones.md, an exact step further from the noisy one can be made after it instead.
            shift, first, last = (k, 1 - k, k) if side == "right" else (0, 0, 2 * k - 1)
            copies |= {(exact(seed, at), at + shift) for at in places(seed)}
            for form in earlier:
                for near in places(form):
                    grown = exact(form, near)
                    for at in places(grown)[max(0, near + first) : near + last + 1]:
                        copies.add((exact(grown, at), at + shift))
        for form, start in copies:
            for change in self._changes:
                outcome = bytearray(form)
                for offset, amount in change:
                    hit = start + offset
                    outcome[hit] = (outcome[hit] + amount) % q
                    if hit + k < len(form):
                        outcome[hit + k] = (outcome[hit + k] - amount) % q
                yield bytes(outcome)


@dataclass(frozen=True)
class Errors:
    """A channel with finite cones. The edits have k = 0."""

    name: str
    q: int
    k: int
    errors: int

    def __str__(self) -> str:
        length = f", k = {self.k}" if self.k else ""
        return f"the {self.name} channel (q = {self.q}{length}, errors = {self.errors})"

    def _copy(self, taken: bytes) -> bytes:
        if self.name == "palindromic":
            return taken[::-1]
        return bytes(self.q - 1 - symbol for symbol in reversed(taken))

    def _one_error(self, x: bytes) -> Iterator[bytes]:
        n, k = len(x), self.k
        if self.name in COPIES:
            yield from (x[:i] + self._copy(x[i - k : i]) + x[i:] for i in range(k, n + 1))
        elif self.name == "deletion":
            yield from (x[:i] + x[i + 1 :] for i in range(n))
        elif self.name == "asymmetric":
            yield from (x[:i] + b"\0" + x[i + 1 :] for i in range(n) if x[i] == 1)
        else:
            yield from (x[:i] + x[i : i + 2][::-1] + x[i + 2 :] for i in range(n - 1))
            if self.name == "end-around-transposition" and n >= 2:
                yield x[-1:] + x[1:-1] + x[:1]

    def follow(self, word: bytes, steps: list[object], meter: Meter) -> bytes:
        require(len(steps) <= self.errors, "there are too many errors")
        longest = len(word) + len(steps) * self.k
        meter.spend(len(steps) * (1 if self.k else longest) * (6 + longest // 500))
        for step in steps:
            if self.name in COPIES:
                taken, copy, side, outcome = _insert_copy(word, step, self.q, self.k)
                legal = side == "right" and copy == self._copy(taken)
            else:
                edit = reading.fields(step, "an edit", "at delete insert")
                at = reading.index(edit["at"], "an edit's place", len(word) + 1)
                old, new = (reading.word(edit[key], self.q) for key in ("delete", "insert"))
                outcome = word[:at] + new + word[at + len(old) :]
                legal = word.startswith(old, at) and outcome in self._one_error(word)
            require(legal, "a step is not an error of this channel")
            word = outcome
        return word

    def cone(self, word: bytes, meter: Meter) -> set[bytes]:
        reached, newest = {word}, {word}
        for done in range(1, self.errors + 1):
            if not newest:
                break
            length = len(word) + done * self.k
            outcomes = sum(map(len, newest))
            meter.foresee(memory=2 * (len(reached) + outcomes) * (100 + length))
            meter.spend(outcomes * (8 + self.k + length // 20))
            newest = {outcome for x in newest for outcome in self._one_error(x)} - reached
            reached |= newest
        return reached


Channel = Duplication | Errors


def read_channel(claim: reading.Fields) -> Channel:
    q = reading.alphabet(claim["q"])
    found = reading.mapping(claim["channel"], "the channel")
    names = ("duplication", *EDITS, *COPIES, "user")
    name = reading.choice(found.get("name"), "the channel's name", names)
    if name == "duplication":
        reading.fields(found, "the channel", "name k noisy substitutions side")
        return Duplication(
            q,
            reading.parameter(found["k"], "k", 1),
            reading.parameter(found["noisy"], "noisy"),
            reading.parameter(found["substitutions"], "substitutions", 1),
            reading.choice(found["side"], "side", (*SIDES, "either")),
        )
    keys = "name source k errors" if name == "user" else "name k errors"
    reading.fields(found, "the channel", keys)
    errors = reading.parameter(found["errors"], "errors")
    if name == "user":
        require(found["k"] is None or type(found["k"]) is int, "k must be an integer or null")
        raise UserChannel(reading.quote(reading.text(found["source"], "source")))
    if name in COPIES:
        return Errors(name, q, reading.parameter(found["k"], "k", 1), errors)
    require(found["k"] is None, "k must be null for this channel")
    return Errors(name, q, 0, errors)


def confusable_groups(channel: Channel, words: Sequence[bytes], meter: Meter) -> list[list[int]]:
    """Lists of indices. Two words are confusable exactly if some list holds both."""
    first_holder: dict[bytes, int] = {}
    groups: dict[bytes, list[int]] = {}
    work_before, memory_before = meter.work, meter.memory
    for done, number in enumerate(sorted(range(len(words)), key=lambda i: len(words[i])), 1):
        memory = 0
        for element in channel.cone(words[number], meter):
            holder = first_holder.setdefault(element, number)
            if holder == number:
                memory += 110 + len(element)
            elif element in groups:
                groups[element].append(number)
                memory += 12
            else:
                groups[element] = [holder, number]
                memory += 170 + len(element)
        meter.spend(50 + 2 * len(words[number]), memory)
        # The words to come are no shorter, so a hopeless run shows early.
        meter.foresee((meter.work - work_before) * (len(words) - done) // done)
    meter.memory = memory_before
    return list(groups.values())


def require_code(channel: Channel, words: Sequence[bytes], meter: Meter) -> None:
    require(len(set(words)) == len(words), "a codeword is repeated")
    for group in confusable_groups(channel, words, meter):
        x, y = (reading.show(words[number], channel.q) for number in group[:2])
        raise Rejected(f"the codewords {x} and {y} are confusable")
