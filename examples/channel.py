"""A channel of one's own: a transition swaps A with G, or C with T.

noisydup search -n 4 -q 4 --channel examples/channel.py:transition
"""

import noisydup as nd


def transition(word, q, k):
    """List what one error can make of a word. ACGT is 0123."""
    for i, symbol in enumerate(word):
        yield (*word[:i], (symbol + 2) % 4, *word[i + 1 :])


if __name__ == "__main__":
    print(nd.search_code(4, nd.user_channel(transition, q=4)))
