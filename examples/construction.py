"""A flawed construction for duplications of length 1, and its repair. See docs/tutorial.md.

noisydup verify construction examples/construction.py:draft -n 2..9 -q 4 -k 1
"""

import noisydup as nd


def draft(word, q, k):
    """A noisy duplication of length 1 inserts one symbol, so correct one insertion."""
    if not nd.is_irreducible(word, k=k):
        return None
    return nd.tenengolts_syndrome(word, len(word), q=q)


def mended(word, q, k):
    """It can also insert two adjacent symbols: one among the odd places, one among the even."""
    if not nd.is_irreducible(word, k=k):
        return None
    parts = word, nd.odd_symbols(word), nd.even_symbols(word)
    return tuple(nd.tenengolts_syndrome(part, len(part), q=q) for part in parts)


if __name__ == "__main__":
    for construction in draft, mended:
        print(nd.verify_construction(construction, range(2, 9), q=4, k=1), end="\n\n")
