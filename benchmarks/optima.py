"""How long search takes to find and prove known optima, and the checker to confirm them."""

import tempfile

from measure import noisydup

DUPLICATION = [(7, 2, 2), (10, 2, 2), (12, 2, 2), (11, 2, 3), (6, 3, 2), (5, 4, 2)]
PUBLISHED = [
    "deletion",
    "deletion --errors 2",
    "transposition",
    "end-around-transposition",
    "asymmetric",
]


def report(case: str, seconds: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run = noisydup(f"search {case} --time {seconds} --jobs 1 --certificate {folder}/c.json")
        check = noisydup(f"check {folder}/c.json")
    bounds = f"{run.json['lower']}..{run.json['upper']}"
    print(f"{case}: {bounds} in {run.seconds:.1f} s, checked in {check.seconds:.1f} s", flush=True)


if __name__ == "__main__":
    noisydup("search -n 5 -q 2 -k 2")
    for n, q, k in DUPLICATION:
        for words in ["irreducible", "all"] if n < 12 else ["irreducible"]:
            report(f"-n {n} -q {q} -k {k} --words {words}", 60)
    for channel in PUBLISHED:
        for n in 7, 8, 9:
            report(f"-n {n} --channel {channel}", 20)
