"""Nodes and edges with their attributes, as every graph format has them, made into proteins and records."""

import re
from collections.abc import Mapping
from typing import Any

from paleonet.ingest.identifiers.accessions import bare, identifier
from paleonet.ingest.networks.collector import Collector
from paleonet.ingest.networks.evidence import LEAST_PUBMED_ID, METHODS, PUBLICATIONS, Numbers
from paleonet.ingest.networks.interactor import Interactor
from paleonet.ingest.networks.tables.header import key_of
from paleonet.ingest.networks.vocabulary import relation_problem
from paleonet.ingest.streams.scores import SCORE_HEADINGS, parse_score
from paleonet.ingest.streams.text import shown

# Attributes are known by their names without case or punctuation, the best first.
_NAMES = ("name", "sharedname", "label")
_SYMBOLS = ("symbol", "genesymbol", "officialsymbol", "genename", "displayname", "label")
_REFERENCES = ("represents", "alias", "aliases", "uniprot", "stringdbcanonicalname")
_SCORES = (*SCORE_HEADINGS, "stringdbscore", "value")
_RELATIONS = ("interaction", "sharedinteraction")
_NON_PROTEIN = re.compile(
    r"(?i)chemical|compound|drug|small ?molecule|metabolite|complex|\w*rna|phenotype|disease"
)
_KEPT = frozenset({*_NAMES, *_SYMBOLS, *_REFERENCES, "type"})


class Graph:
    """Edges may come before their nodes, so they wait for `finish`."""

    def __init__(self, collector: Collector) -> None:
        self._collector = collector
        self._nodes: dict[str, dict[str, Any]] = {}
        self._edges: list[tuple[str, str, float | None, Numbers, Numbers, int]] = []
        wanted = collector.options.score_column
        self._scores = (key_of(wanted),) if wanted else _SCORES
        self._scored_by: dict[str, None] = {}

    def add_node(self, key: object, attributes: Mapping[str, Any]) -> None:
        if key in ("", None):
            raise self._collector.source.error("a node has no id")
        known = self._nodes.setdefault(str(key), {})
        known |= {name: value for name, value in _by_key(attributes).items() if name in _KEPT}

    def add_edge(self, a: object, b: object, attributes: Mapping[str, Any], *, line: int = 0) -> None:
        data = _by_key(attributes)
        if reason := relation_problem(next((str(data[key]) for key in _RELATIONS if key in data), "")):
            self._collector.skip(reason)
            return
        scores = ((key, parse_score(str(data[key]))) for key in self._scores if key in data)
        key, score = next((found for found in scores if found[1] is not None), ("", None))
        self._scored_by[key] = None
        terms, papers = self._collector.terms, _listed(data, PUBLICATIONS)
        is_count = len(papers) < 19 and papers.isdecimal() and int(papers) < LEAST_PUBMED_ID
        publications = terms.listed_publications(papers) if papers and not is_count else ()
        methods = terms.listed_methods(named) if (named := _listed(data, METHODS)) else ()
        self._edges.append((str(a), str(b), score, publications, methods, line))

    def finish(self, *, serial_ids: bool = False) -> None:
        """With `serial_ids`, the format's ids never name the proteins."""
        collector, source = self._collector, self._collector.source
        source.line = 0
        attribute = self._naming_attribute(serial_ids)
        proteins = {key: _protein(str(data.get(attribute, key)), data) for key, data in self._nodes.items()}
        if attribute and (unnamed := sum(attribute not in data for data in self._nodes.values())):
            source.warnings.append(f"nodes without a {attribute}, which are called by their ids: {unnamed:,}")
        if merged := len(proteins) - len({protein.name for protein in proteins.values()}):
            source.warnings.append(f"nodes that were merged with another of the same {attribute}: {merged:,}")
        for protein in proteins.values():
            collector.add_protein(protein)
        for a, b, score, publications, methods, line in self._edges:
            for end in (a, b):
                if end not in proteins:
                    raise source.error(f"an edge ends at {shown(end)}, which is not a node", line=line)
            collector.add(proteins[a], proteins[b], score=score, publications=publications, methods=methods)
        score_name = next(filter(None, self._scored_by), None)
        if collector.options.score_column and not score_name:
            raise source.error(
                f"no edge has a number called {shown(collector.options.score_column)}; check --score-column"
            )
        collector.columns = {
            "a": f"node {attribute or 'id'}",
            "b": f"node {attribute or 'id'}",
            "score": score_name,
        }

    def _naming_attribute(self, serial_ids: bool) -> str:
        """Ids that count the nodes give way to a name; numbers that may be genes', only to a unique one."""
        nodes = self._nodes
        if not (serial_ids or all(re.fullmatch(r"n?[0-9]{1,18}(\.0)?", key) for key in nodes)):
            return ""
        counted = serial_ids or all(key[0] == "n" or float(key) <= len(nodes) for key in nodes)
        for attribute in _NAMES:
            names = [str(data[attribute]) for data in nodes.values() if attribute in data]
            if len(set(names)) == len(nodes) or (counted and 2 * len(set(names)) > len(nodes)):
                return attribute
        return ""


def _by_key(attributes: Mapping[str, Any]) -> dict[str, Any]:
    values = (
        (name, value.strip() if isinstance(value, str) else value) for name, value in attributes.items()
    )
    return {key_of(name): value for name, value in values if value not in ("", None)}


def _listed(data: dict[str, Any], heading: re.Pattern[str]) -> str:
    value = next((data[key] for key in data if heading.fullmatch(key)), "")
    return "|".join(map(str, value)) if isinstance(value, list) else str(value)


def _protein(name: str, data: dict[str, Any]) -> Interactor:
    def words(keys: tuple[str, ...]) -> list[str]:
        lists = (
            value if isinstance(value, list) else [value]
            for value in map(data.get, keys)
            if value is not None
        )
        return [str(item) for items in lists for item in items if len(str(item).split()) == 1]

    references = [
        identifier(*item.split(":")) if re.fullmatch(r"[\w.]+:\d+", item) else bare(item)
        for item in words(_REFERENCES)
    ]
    symbols = [symbol for symbol in words(_SYMBOLS) if symbol != name and not symbol.isdigit()]
    return Interactor(
        name,
        identifiers=(*words(_NAMES), *symbols, *references),
        is_protein=not _NON_PROTEIN.fullmatch(str(data.get("type", ""))),
        symbol=symbols[0] if symbols else "",
    )
