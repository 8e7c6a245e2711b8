"""Upper bounds without branching: a cover by cliques, then the LP, then the LP with cuts."""

from dataclasses import dataclass
from fractions import Fraction
from math import floor

import numpy as np

from noisydup.search.cuts_kernel import cover_by_cliques
from noisydup.search.effort import Effort
from noisydup.search.graph import Flags, Graph, Rows
from noisydup.search.packing import Packing
from noisydup.search.proof import Node, RankSet, UpperBound, Weights

_PRECISION = 10**7
_MOST_RANK = 6
_PATIENCE = 12


@dataclass(frozen=True)
class Relaxation:
    weights: Weights
    method: str
    # The optimum of the LP over the graph's own cliques, rounded up, if it was solved.
    fractional: Fraction | None = None

    @property
    def bound(self) -> UpperBound:
        return UpperBound(floor(self.weights.value), self.method, Node(self.weights))


def clique_cover(graph: Graph, live: Flags) -> list[RankSet]:
    rows = graph.neighbours
    seeds = np.argsort(rows.sizes, kind="stable").astype(np.int32)
    return list(map(RankSet, Rows(*cover_by_cliques(rows.starts, rows.items, seeds, live))))


def covered(graph: Graph) -> Relaxation:
    cover = clique_cover(graph, np.ones(graph.size, bool))
    return Relaxation(Weights(cover, [1] * len(cover), 1), "clique cover")


def relax(graph: Graph, start: Relaxation, goal: int, effort: Effort, seed: int) -> Relaxation:
    """Tighten `start` until it is down to `goal`, cuts stop helping or the budget ends."""
    if (
        effort.expected_steps < 30 * len(graph.neighbours.items) + 30_000 * graph.size
        or not graph.size
    ):
        return start
    packing, rng = Packing(graph, graph.symmetries, own_cliques=True), np.random.default_rng(seed)
    best, method, width = start.weights, start.method, len(packing.sizes)
    fractional = _solve_own_cliques(packing, effort.part(0.3)) if packing.exact else None
    rank, idle, level = 1, 0, np.inf
    while not effort.over and packing.solve(effort):
        weights = packing.weights(_PRECISION)
        if weights and weights.value < best.value:
            best, method = weights, "LP" if level == np.inf else "LP with cuts"
        gained = packing.value < level - 0.002 * width**0.5
        idle, level = (0, packing.value) if gained else (idle + 1, level)
        if best.value < goal + 1 or (idle > _PATIENCE and packing.exact and rank == _MOST_RANK):
            break
        packing.drop_idle(2)
        cuts = packing.violated_sets(rng, width, rank, effort)
        if (packing.add(cuts) < width / 20 or idle > 2) and rank < _MOST_RANK:
            rank, idle = rank + 1, 0
    return Relaxation(best, method, fractional)


def _solve_own_cliques(packing: Packing, effort: Effort) -> Fraction | None:
    while packing.solve(effort):
        effort.spend(10 * len(packing.graph.cliques.items))
        if not packing.add(packing.violated_cliques(len(packing.sizes))):
            weights = packing.weights(_PRECISION)
            return weights.value if weights else None
    return None
