import os
import subprocess
import sys
from itertools import combinations, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import noisydup as nd
from noisydup.core.cone_keys import ConeKeys
from noisydup.core.shards import Budget, checkpointed_in, run_shards


def assert_keys_match(cones, words):
    keys, offsets = cones.of(words)
    found = [set(keys[a:b].tolist()) for a, b in pairwise(offsets)]
    plain = [set(cones.channel.roots(word)) for word in words]
    assert list(map(len, found)) == list(map(len, plain))
    for i, j in combinations(range(len(words)), 2):
        assert len(found[i] & found[j]) == len(plain[i] & plain[j])


@given(st.data())
def test_cone_keys_agree_with_the_plain_channel(data):
    q, k = data.draw(st.integers(2, 4)), data.draw(st.integers(1, 3))
    variant = [{}, {"noisy": 0}, {"substitutions": 2}, {"side": "left"}, {"side": "either"}]
    options = data.draw(st.sampled_from(variant + [{"noisy": 2}] * (q == 2)))
    word = st.lists(st.integers(0, q - 1), max_size=7).map(tuple)
    words = data.draw(st.lists(word, min_size=1, max_size=4))
    longest = data.draw(st.sampled_from([7, 100]))  # 100 makes the keys hashes
    assert_keys_match(ConeKeys(nd.DuplicationChannel(q, k, **options), longest), words)


@pytest.mark.parametrize(("n", "q", "k"), [(9, 2, 2), (9, 2, 4), (7, 3, 3), (4, 5, 1), (5, 4, 2)])
def test_packed_cones_agree_with_the_plain_channel(n, q, k):
    cones = ConeKeys(nd.DuplicationChannel(q, k), n, irreducible=True)
    assert cones.packed
    assert_keys_match(cones, list(nd.irreducible_words(n, q=q, k=k))[:150])


def test_an_edit_to_a_callee_in_another_file_is_not_hidden_by_the_cache(tmp_path):
    (tmp_path / "caller.py").write_text(
        "from noisydup.core.jit import kernel\nfrom noisydup_callee import value\n"
        "@kernel\ndef call():\n    return value()\n"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    for value in "1", "22":
        (tmp_path / "noisydup_callee.py").write_text(
            f"from noisydup.core.jit import inlined\n@inlined\ndef value():\n    return {value}\n"
        )
        line = [sys.executable, "-c", "import caller; print(caller.call())"]
        printed = subprocess.check_output(line, cwd=tmp_path, env=environment, text=True)
        assert printed.strip() == value
    assert list((tmp_path / "cache").rglob("*.nbi"))


def test_a_worker_that_dies_or_fails_fails_the_run():
    with pytest.raises(nd.WorkerError):
        run_shards(os._exit, [1, 1, 1], Budget.start(2), label="")
    with pytest.raises(ZeroDivisionError):
        run_shards(lambda shard: 1 / shard, [1, 0, 2], Budget.start(2), label="", compiled=True)


def test_only_missing_shards_are_run():
    class Saved:
        def load(self, plan):
            return {1: "kept"} if plan == "this in 3 shards" else {}

        def save(self, plan, index, outcome):
            pass

    with checkpointed_in(Saved()):
        for plan, middle in ("this", "kept"), ("other", "1"):
            finished = run_shards(str, range(3), Budget.start(1), label="", plan=plan)
            assert finished.outcomes == ["0", middle, "2"]
        assert not run_shards(str, range(3), Budget.start(1, 0), label="", plan="this").complete
