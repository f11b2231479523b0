"""The cells of PSI-MITAB: items `database:value(text)` joined by pipes."""

import re
from functools import lru_cache

from paleonet.ingest.identifiers.accessions import bare, identifier, without_isoform
from paleonet.ingest.identifiers.taxa import UNKNOWN
from paleonet.ingest.networks.interactor import Interactor
from paleonet.ingest.networks.vocabulary import is_protein
from paleonet.ingest.streams.scores import parse_score
from paleonet.ingest.streams.text import BadValueError, shown

#: How a cell of the first two columns begins.
ID_CELL = re.compile(
    r"(?i)DIP[-:]\d+N(\||$)|(uniprotkb|refseq|intact|dip|chebi|biogrid|entrez gene/locuslink):"
)

_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_ITEM = re.compile(rf"(?:{_QUOTED}|\\[^|]|[^|])++")
_DATABASE = re.compile(rf'({_QUOTED}|[^:("]*+):')
_QUOTED_VALUE = re.compile(rf"({_QUOTED})\s*(?:\((.*)\))?")
_TAXON = re.compile(r'(?i)(?:taxid:)?"?(-?[0-9]{1,10})"?(?:\.0)?\s*(?:[(|]|$)')
_PREFERRED_SCORES = ("intact-miscore", "miscore", "score")


def items(cell: str) -> list[tuple[str, str, str]]:
    """The database, value and text of each item that has a value."""
    found = []
    for item in _ITEM.findall(unwrapped(cell)) if '"' in cell else cell.split("|"):
        prefix = _DATABASE.match(item := item.strip())
        database, value = (prefix[1].strip('" '), item[prefix.end() :].lstrip()) if prefix else ("", item)
        text = ""
        if value.startswith('"') and (quoted := _QUOTED_VALUE.fullmatch(value)):
            value, text = quoted[1][1:-1].replace('\\"', '"').strip(), quoted[2] or ""
        elif value.endswith(")"):
            value, text = _split_text(value, database)
        if value not in ("", "-"):
            found.append((database, value, text))
    return found


def unwrapped(cell: str) -> str:
    """The cell without the quotes that a spreadsheet or a CSV writer put around it."""
    cell = cell.strip()
    if len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in cell[1:-1].replace('""', ""):
        return cell[1:-1].replace('""', '"').strip()
    return cell


def interactor(
    ids: str, other_ids: str = "", aliases: str = "", taxon: str = "", kind: str = ""
) -> Interactor | None:
    """One side of a row, named by its first id; None when it has none."""
    own, others = items(ids), items(other_ids)
    # HuRI has no accession for some proteins, and names them in the next columns only.
    if not own and (stated := [item for item in others if item[0].lower() == "ensembl"]):
        database, gene, _ = min(stated, key=lambda item: not re.match(r"ENS[A-Z]*G\d", item[1]))
        own = [(database, bare(gene), "")]
    if not own:
        return None
    names: list[str] = []
    synonyms: list[str] = []
    for database, value, text in (every := own + others + items(aliases)):
        # `refseq:refseq` is a placeholder, and a name with spaces is a description.
        if not names or (value != database and " " not in value):
            (synonyms if names and "synonym" in text + database else names).append(
                identifier(database, value)
            )
    name = without_isoform(names[0])
    protein = is_protein(kind, databases=tuple(item[0] for item in own))
    return Interactor(
        name, tuple(names), tuple(synonyms), first_taxon(taxon), protein, name != names[0], _symbol(every)
    )


def _symbol(every: list[tuple[str, str, str]]) -> str:
    """The gene name. BioGRID does not mark it, but gives it first among Entrez's names."""
    words = [item for item in every if " " not in item[1]]
    marked = (
        value
        for database, value, text in words
        if "gene name" in (database, text.strip('"')) or database == "hgnc.symbol"
    )
    unmarked = (
        value
        for database, value, text in words
        if database.startswith("entrez") and not text and not value.isdigit()
    )
    return next(marked, "") or next(unmarked, "")


@lru_cache(1024)
def first_taxon(cell: str) -> int:
    cell = unwrapped(cell)
    if cell.lower() in ("", "-", "taxid:-", "taxid:"):
        return UNKNOWN
    if not (match := _TAXON.match(cell)):
        raise BadValueError(
            f"expected a taxon such as taxid:4932, found {shown(cell)}; are the columns shifted?"
        )
    return int(match[1])


def confidence(cell: str) -> tuple[float | None, str, bool]:
    """The row's score, the name of that score, and whether the row is in DIP's core set."""
    scores: dict[str, float] = {}
    core = False
    for database, value, _ in items(cell):
        core = core or (database, value) == ("dip-quality-status", "core")
        if (score := parse_score(value)) is not None:
            scores.setdefault(database.lower(), score)
    for name in (*_PREFERRED_SCORES, *scores):
        if name in scores:
            return scores[name], name, core
    return None, "", core


def _split_text(value: str, database: str) -> tuple[str, str]:
    """The text is in the last brackets. Producers leave other brackets unquoted, as in the gene l(2)gl."""
    start = value.rfind("(")
    while start > 0 and value.count("(", start) < value.count(")", start) and len(value) - start < 1_000:
        start = value.rfind("(", 0, start)
    # BioGRID writes the symbol Su(H) with no text after it.
    if start < 0 or (
        database.startswith("entrez") and " " not in value[start:] and not value[:start].isdigit()
    ):
        return value, ""
    return value[:start].rstrip(), value[start + 1 : -1]
