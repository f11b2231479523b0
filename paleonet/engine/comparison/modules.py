"""Modules of interacting families: how far back they are attested, and when they grew.

DMC never joins two families, so in one history every link between families is as old as the seed graph.
Only a second species can date a link: a conserved interaction was there in their last common ancestor.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from paleonet.engine.comparison.overlap import SideBySide
from paleonet.engine.core.backward.replay import intervals
from paleonet.engine.phylogeny.taxonomy import Taxonomy

if TYPE_CHECKING:
    from paleonet.engine.core.history import History


def module_rows(
    views: Iterable[SideBySide], histories: Mapping[str, History], *, taxonomy: Taxonomy
) -> list[dict[str, Any]]:
    """One row per module and history, from each pair's view of its last common ancestor.

    Modules are the Louvain communities of the families that conserved interactions link, largest first.
    """
    attested: dict[tuple[str, str], list[str]] = defaultdict(list)
    for view in views:
        for pair in view.first.interactions & view.second.interactions:
            a, b = sorted(view.first.families[gene] for gene in pair)
            if a != b:
                attested[a, b].append(view.ancestor)
    if not attested:
        return []
    families = sorted({family for link in attested for family in link})
    number = {family: i for i, family in enumerate(families)}
    # Sets of integers iterate in the same order in every process, and sets of text do not.
    graph = nx.Graph()
    graph.add_weighted_edges_from(sorted((number[a], number[b], len(n)) for (a, b), n in attested.items()))
    communities = [
        sorted(families[i] for i in found) for found in nx.community.louvain_communities(graph, seed=0)
    ]
    modules = sorted((members for members in communities if len(members) > 1), key=lambda m: (-len(m), m))
    module_of = {family: module for module, members in enumerate(modules) for family in members}

    def age(ancestor: str) -> tuple[int, str]:
        return taxonomy.depth(ancestor), ancestor

    links: list[list[str]] = [[] for _ in modules]
    for (a, b), ancestors in attested.items():
        if a in module_of and module_of[a] == module_of.get(b):
            links[module_of[a]].append(min(ancestors, key=age))
    growth = {name: _growth(history, module_of, len(modules)) for name, history in histories.items()}
    rows = []
    for module, members in enumerate(modules):
        oldest = min(links[module], key=age, default=None)
        for name in histories:
            rows.append(
                {
                    "module": module + 1,
                    "families": len(members),
                    "members": ", ".join(members),
                    "links": len(links[module]),
                    "ancestor": oldest,
                    "links_at_ancestor": links[module].count(oldest) if oldest else 0,
                    "history": name,
                    **growth[name][module],
                }
            )
    return rows


def _growth(history: History, module_of: Mapping[str, int], modules: int) -> list[dict[str, Any]]:
    """Per module: its size today, and the first step with half of today's interactions."""
    forest, steps, dates = history.forest, len(history.order), history.dates
    module = np.array([module_of.get(family, -1) for family in forest.families], np.int64)
    a, b, since, until = intervals(history.network, forest, history.order)
    inside = (module[a] == module[b]) & (module[a] >= 0)
    owner, since, until = module[a][inside], since[inside], until[inside]
    rows = []
    for index in range(modules):
        born, ended = (np.bincount(ends[owner == index], minlength=steps + 2) for ends in (since, until))
        alive = np.cumsum(born - ended)[:-1]
        step = int(np.argmax(2 * alive >= alive[-1])) if alive[-1] else None
        rows.append(
            {
                "proteins": int(np.count_nonzero(module[: forest.leaves] == index)),
                "interactions": int(alive[-1]),
                "half_step": step,
                "half_epoch": None if step is None else dates.epoch[step] or None,
                "half_age": None if step is None or math.isnan(dates.age[step]) else float(dates.age[step]),
            }
        )
    return rows
