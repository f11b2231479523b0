"""The publications and detection methods of records: read from cells, and numbered for `Pairs`."""

import re
import zlib
from collections.abc import Iterable
from itertools import chain, filterfalse

from paleonet.ingest.streams.scores import MISSING, is_number

Numbers = tuple[int, ...]
#: The headings of their columns or attributes, without case or punctuation.
PUBLICATIONS = re.compile(r"(?:publication(?:identifier|id)?|pubmed(?:id)?|pmid|doi)s?")
METHODS = re.compile(r"(?:(?:interaction)?detection)?methods?|experimentalsystem")

_PUBMED = re.compile(r'(?i)(?:pubmed|pmid):\s*"*([0-9]{1,9})\b')
_DOI = re.compile(r'(?i)(?:^|doi:\s*"*|doi\.org/)(10\.[0-9]{4,9}/[^\s|"]{1,200})')
#: A PSI-MI term, and the name in the brackets after it.
_METHOD = re.compile(r'MI:([0-9]{4})"*(?:\s*\("*([^|"]{1,200}?)"*\)"*(?=\s*(?:[|;,]|$)))?')
_LONGEST_TEXT = 200
#: Smaller numbers count a pair's papers, and are not their PubMed ids.
LEAST_PUBMED_ID = 100
#: PubMed ids and PSI-MI terms are their own numbers. Other items get one from here up to 2**30.
_FIRST_TEXT = 10**9


class Terms:
    def __init__(self) -> None:
        #: A PSI-MI code -> the fullest name that the file has for it.
        self.method_names: dict[str, str] = {}
        self._texts: dict[int, str] = {}

    def publications(self, cell: str) -> Numbers:
        """Of MITAB, where a DOI beside a PubMed id is the same paper again."""
        return tuple(map(int, _PUBMED.findall(cell))) or self.numbers(
            f"doi:{doi.lower()}" for doi in _DOI.findall(cell)
        )

    def methods(self, cell: str) -> Numbers:
        found = _METHOD.findall(cell)
        for number, name in found:
            if name and name.isprintable():
                known = self.method_names.get(code := f"MI:{number}", "")
                self.method_names[code] = max(known, name, key=lambda own: (len(own), own))
        return tuple(int(number) for number, _ in found)

    def listed_publications(self, cell: str) -> Numbers:
        """Of a table or a graph, where a bare number is a PubMed id."""
        found: list[int] = []
        for item in _items(cell, "[|;]"):
            words = [re.sub(r"^([0-9]+)(\.0)?$", r"pubmed:\1", word) for word in _items(item, r",|(?<!:)\s")]
            # A citation such as `Smith, 2004` stays whole, and other databases' records are no papers.
            if all(":" in word or _DOI.match(word) for word in words):
                found += chain.from_iterable(map(self.publications, words))
            else:
                found += self.numbers([item])
        return tuple(found)

    def listed_methods(self, cell: str) -> Numbers:
        return self.methods(cell) or self.numbers(filterfalse(is_number, _items(cell, "[|;,]")))

    def numbers(self, texts: Iterable[str]) -> Numbers:
        """By their checksums, so that the order of a file's rows has no say in which items are kept."""
        found = []
        for text in (own for own in texts if own.isprintable() and len(own) <= _LONGEST_TEXT):
            number = _FIRST_TEXT + zlib.crc32(text.encode()) % 2**26
            while self._texts.setdefault(number, text) != text:
                number += 1
            found.append(number)
        return tuple(found)

    def publication(self, number: int) -> str:
        return self._texts.get(number) or f"pubmed:{number}"

    def method(self, number: int) -> str:
        return self._texts.get(number) or f"MI:{number:04}"


def _items(cell: str, between: str) -> list[str]:
    items = (item.strip("\"'[] ") for item in re.split(between, cell))
    return [item for item in items if item.lower() not in MISSING]
