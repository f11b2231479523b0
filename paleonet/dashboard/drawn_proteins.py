"""Which proteins of a large network to draw."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from paleonet.reading.chronicle import Chronicle


def choose_part(chronicle: Chronicle, *, focus: Sequence[str], size: int) -> list[str]:
    """At most `size` of today's proteins.

    A focus, which is lineages or families, brings its proteins, their partners and their relatives. The
    rest is filled with the families most tied to what is there, since a part without paralogs never grows.
    """
    partners = chronicle.partners
    if len(partners) <= size:
        return list(partners)
    chosen: dict[str, None] = {}
    #: Protein -> how many of its partners are chosen.
    ties: Counter[str] = Counter()
    #: Family -> the ties of its proteins that are not chosen, times the share of it that has some.
    pull: dict[str, float] = {}

    def add(proteins: Iterable[str], most: int) -> None:
        new = [protein for protein in dict.fromkeys(proteins) if protein not in chosen]
        new = new[: min(most, size - len(chosen))]
        reached = [partner for protein in new for partner in partners[protein]]
        chosen.update(dict.fromkeys(new))
        ties.update(reached)
        for family in dict.fromkeys(map(chronicle.family, new + reached)):
            members = chronicle.families[family]
            tied = [ties[protein] for protein in members if protein not in chosen and protein in ties]
            pull[family] = sum(tied) * len(tied) / len(members)

    def best_first(proteins: Iterable[str]) -> list[str]:
        return sorted(proteins, key=lambda protein: (-ties[protein], -len(partners[protein]), protein))

    third = max(size // 3, len(focus))
    own = [
        best_first(chronicle.living(name) if name in chronicle.lineages else chronicle.families[name])
        for name in focus
    ]
    add((protein for turn in zip_longest(*own) for protein in turn if protein), third)
    relatives = [
        p for family in dict.fromkeys(map(chronicle.family, chosen)) for p in chronicle.families[family]
    ]
    add(best_first(ties), size // 2)
    add(best_first(relatives), third)
    starts = iter(_by_cohesion(chronicle))
    while len(chosen) < size:
        if any(pull.values()):
            members = chronicle.families[max(pull, key=pull.__getitem__)]
            add(best_first(protein for protein in members if ties[protein]), third)
        elif (start := next(starts, None)) is not None:
            add(best_first(chronicle.families[start]), third)
        else:
            add(partners, size)
    return list(chosen)


def _by_cohesion(chronicle: Chronicle) -> list[str]:
    """Families by the interactions among their own proteins, as in a complex of paralogs."""

    def cohesion(family: str) -> tuple[float, int, str]:
        members = chronicle.families[family]
        inside = sum(
            chronicle.family(other) == family for own in members for other in chronicle.partners[own]
        )
        return -inside / len(members) ** 0.5, -len(members), family

    return sorted(chronicle.families, key=cohesion)
