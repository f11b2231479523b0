"""A stored history in memory, as far as the History view needs it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from paleonet.cypher.model import END, KEY, SPECIES, START, Entry, Table
from paleonet.cypher.store import Store
from paleonet.dashboard.memo import Memo, edition
from paleonet.errors import PaleonetError
from paleonet.figures.web.sources import Row
from paleonet.user_files.name_lists import Matches, match_names

#: What the view needs of each lineage. Histories of some methods and releases lack some of them.
_COLUMNS = [
    *("name", "family", "position", "since", "until", "left", "right", "aliases", "step_low", "step_high"),
    *("epoch", "age", "age_low", "age_high", "complementarity", "extension", "loss"),
    *("label", "family_label", "attested_since"),
]
_SELF_INTERACTING = (
    f"MATCH (:Species {{{KEY}: $name}})-[:HAS_PROTEIN]->(p:Protein) WHERE p.self_interacting "
    "RETURN collect(p.name)"
)


class Match(NamedTuple):
    #: The name of a lineage or of a family.
    name: str
    #: The identifier that matched.
    identifier: str
    exact: bool


class Lineages:
    """Lineages by name. In `rows` the proteins come first, and children before parents."""

    def __init__(self, table: Table, today: Iterable[tuple[str, str]], selves: Iterable[str] = ()) -> None:
        rows = (dict(zip(table, values, strict=True)) for values in zip(*table.values(), strict=True))
        self.rows: dict[str, Row] = {r[KEY]: r for r in sorted(rows, key=lambda row: row["position"])}
        self.parent = {child: name for name in self.rows for child in self.children(name)}
        # A loop among the lineages would never end.
        for child, parent in self.parent.items():
            if child not in self.rows or self.rows[child]["position"] >= self.rows[parent]["position"]:
                raise PaleonetError(
                    f"the lineage {parent} was changed by hand: reconstruct its history with --replace"
                )
        #: Family -> its proteins.
        self.families: dict[str, list[str]] = {}
        #: Protein -> its partners today.
        self.partners: dict[str, list[str]] = {}
        for name, row in self.rows.items():
            if row["left"] is None:
                self.families.setdefault(row["family"], []).append(name)
                self.partners[name] = []
        for a, b in today:
            if b in self.partners:
                self.partners[a].append(b)
                self.partners[b].append(a)
        #: The proteins that interact with themselves, and their ancestors.
        self.selves = set(self.with_ancestors(name for name in selves if name in self.partners))

    def label(self, name: str, style: str = "") -> str:
        """Of a lineage or else a family. The `style` "name" or "alias" takes that in place of the symbol."""
        if name not in self.rows:
            return self.family_label(name)
        if style == "alias" and self.alias(name):
            return self.alias(name)
        return name if style == "name" else self.rows[name].get("label") or name

    def family_label(self, family: str) -> str:
        return self.rows[self.families[family][0]].get("family_label") or family

    def family(self, name: str) -> str:
        return self.rows[name]["family"]

    def alias(self, name: str) -> str:
        """The last is from the gene tree or an id map if any is, and so the one that the user brought."""
        return (self.rows[name]["aliases"] or [""])[-1]

    def children(self, name: str) -> tuple[str, ...]:
        row = self.rows[name]
        return () if row["left"] is None else (row["left"], row["right"])

    def line(self, name: str) -> list[str]:
        """From the founder down to this lineage."""
        line = [name]
        while line[-1] in self.parent:
            line.append(self.parent[line[-1]])
        return line[::-1]

    def with_ancestors(self, names: Iterable[str]) -> list[str]:
        found: set[str] = set()
        for name in names:
            while name not in found:
                found.add(name)
                name = self.parent.get(name, name)
        return [name for name in self.rows if name in found]

    def proteins_below(self, name: str) -> list[str]:
        proteins, pending = [], [name]
        while pending:
            children = self.children(name := pending.pop())
            pending += children
            proteins += [] if children else [name]
        return proteins

    def search(self, text: str) -> list[Match]:
        """Lineages and families with an identifier that holds the text in any case, the closest first."""
        wanted = text.strip().casefold()
        ranked = sorted(
            (not folded.startswith(wanted), len(folded), identifier != name, name, identifier)
            for folded, owners in self._identifiers.items()
            if wanted and wanted in folded
            for name, identifier in owners
        )
        matches: dict[str, Match] = {}
        for *_, name, identifier in ranked:
            matches.setdefault(name, Match(name, identifier, identifier.casefold() == wanted))
        return list(matches.values())

    def match(self, texts: Iterable[str]) -> Matches:
        """Lists of whole identifiers."""
        known = {name: [row.get("label"), *(row["aliases"] or ())] for name, row in self.rows.items()}
        return match_names(texts, {family: [] for family in self.families} | known)

    @cached_property
    def _identifiers(self) -> dict[str, list[tuple[str, str]]]:
        owners = defaultdict(list)
        for name in (*self.rows, *self.families):
            row = self.rows.get(name, {})
            for identifier in dict.fromkeys((name, row.get("label") or name, *(row.get("aliases") or ()))):
                owners[identifier.casefold()].append((name, identifier))
        return owners


_read: Memo[Lineages] = Memo(6)


def read_lineages(store: Store, history: Entry) -> Lineages:
    def read() -> Lineages:
        layout = history.layout | {"Lineage": history.layout["Lineage"] | {"columns": _COLUMNS}}
        table = store.nodes(replace(history, layout=layout), "Lineage")
        proteins = [name for name, left in zip(table[KEY], table["left"], strict=True) if left is None]
        links = store.links(history, "INTERACTED", proteins, columns=[])
        selves = store.connection.read(_SELF_INTERACTING, name=history["species"])[0][0]
        return Lineages(table, zip(links[START], links[END], strict=True), selves)

    species = store.find(SPECIES, history["species"])
    return _read.get((edition(store, history), species and species.prefix), read)
