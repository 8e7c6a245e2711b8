"""Theorem 2, the decoder and the paper's other claims."""

from itertools import product

import pytest

import noisydup as nd
from noisydup.core import decoder
from noisydup.verify import claims_channel, claims_counts, claims_examples, theorem2
from noisydup.verify.cosets import count_pairs, group_by


@pytest.mark.parametrize("n", [1, 2, 7, 13])
def test_theorem2_agrees_with_the_plain_path(n):
    words = list(product((0, 1), repeat=n))
    groups, result = group_by(words, nd.binary_syndrome), nd.verify_theorem2(n)
    assert (result.cosets, result.pairs) == (len(groups), count_pairs(groups))
    assert (result.verdict, theorem2.plain_clash(words)) == ("holds", None)


def test_theorem2_holds_at_20():
    result = nd.verify_theorem2(20)
    assert (result.verdict, result.scope) == ("holds", "exhaustive")


def test_theorem2_fails_with_errors_that_it_does_not_cover(monkeypatch):
    bursts = tuple(("".join(bits), "") for bits in product("01", repeat=6))
    monkeypatch.setattr(theorem2, "ERRORS", theorem2.ERRORS + bursts)
    assert nd.verify_theorem2(16).verdict == "refuted"


@pytest.mark.parametrize("without", [(), ("interleaved",)])
@pytest.mark.parametrize(("n", "q", "k"), [(11, 2, 2), (7, 3, 3), (5, 4, 1), (6, 4, 2), (3, 2, 2)])
def test_the_decoder_holds(n, q, k, without):
    result = nd.verify_decoder(n, q=q, k=k, without=without, jobs=1)
    assert (result.verdict, result.exhaustive) == ("holds", True)
    result = nd.verify_decoder(150, q=q, k=k, without=without, samples=20, jobs=1)
    assert (result.verdict, result.exhaustive) == ("holds", False)


@pytest.mark.parametrize("samples", [None, 100])
@pytest.mark.parametrize("case", ["shorter", "same_length", "longer", "longer_by_two"])
def test_a_fault_in_any_case_of_the_decoder_is_found(monkeypatch, case, samples):
    monkeypatch.setattr(decoder._Received, case, lambda self: (1,) * self.m)
    result = nd.verify_decoder(8, q=3, k=2, samples=samples, jobs=1)
    assert result.verdict == "refuted"
    assert "refuses" in str(result)


def test_the_claims():
    results = nd.verify_claims()
    wrong = {result.claim for result in results if result.verdict != "holds"}
    assert (len(results), wrong) == (11, {"example1", "capacity-formula", "parameter-ranges"})
    assert all(bool(result.correction) == (result.claim in wrong) for result in results)
