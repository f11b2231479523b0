"""PSI-MITAB 2.5 to 2.8, and the form with only its first two columns."""

import math
import re
from collections import Counter
from itertools import takewhile

import numpy as np

from paleonet.ingest.networks import mitab_cells as cells
from paleonet.ingest.networks.collector import Batch, Collector
from paleonet.ingest.networks.vocabulary import type_problem
from paleonet.ingest.streams.row_batches import CellMemo, RowBatch, row_batches
from paleonet.ingest.streams.table import Row, Table, width_of
from paleonet.ingest.streams.text import BadValueError, shown, some

_WIDTH = 15
#: Only at these widths are the columns after the 15th the standard's; otherwise they are a producer's own.
_EXTENDED_WIDTHS = (36, 42, 46)
_HEADER = re.compile(r'(?i)[#"\s]*(unique )?id\w*(\(s\))?[ _]+(for )?interactor[ _]a\b')
_SPOKE, _DIP, _BIOGRID = "MI:1060", "MI:0465", "MI:0463"
#: A detection method, which DIP writes in the type column of pairs that it holds to be physical.
_GENETIC_METHOD = "MI:0254"
#: With the type `colocalization`, BioGRID's co-fractionation, which its TAB3 files count as physical.
_BIOCHEMICAL = "MI:0401"
_BY_GENETICS = "records that DIP counts as interactions on a genetic method alone"
_FROM_COMPLEX = "records that pair a bait with each prey of a larger complex"
_CAVEATS = (_BY_GENETICS, _FROM_COMPLEX)
#: In place of a side's number: the cell is empty, or the row is a header or a comment.
_NO_SIDE, _NO_RECORD = -1, -2


def is_mitab(sample: list[Row]) -> bool:
    for row in sample[:20]:
        if len(row) > 9 and any(map(_HEADER.match, row[1:])) and not _HEADER.match(row[0]):
            raise BadValueError("this is MITAB with its columns moved; put them in the standard order")
        if _HEADER.match(row[0]) and (len(row) > 9 or not sample[1:]):
            return True
        if len(row) > 10 and (row[9].lower().startswith("taxid:") or (":" in row[0] and "MI:" in row[6])):
            return True
    pairs = [row for row in sample if width_of(row) > 1 and not _is_heading(row[0])]
    return (
        all(width_of(row) == 2 for row in pairs)
        and any(":" in row[0] + row[1] for row in pairs)
        and all(cells.ID_CELL.match(cell) or cell in ("", "-") for row in pairs[:1] for cell in row[:2])
    )


def read_mitab(table: Table, collector: Collector) -> None:
    source = table.source
    records = [row for row in table.sample if width_of(row) > 1 and not _is_heading(row[0])]
    width = width_of(records[0]) if records else _WIDTH
    # A row cut short in a wide file would lose its negative flag, so it must not pass for a narrow one.
    least = 2 if width == 2 else 36 if width in _EXTENDED_WIDTHS else _WIDTH
    reader = _Reader(collector, pairs_only=least == 2)
    lengths: Counter[int] = Counter()
    for number, rows in enumerate(row_batches(table)):
        if not number:
            rows = rows[sum(1 for _ in takewhile(_is_title, rows)) :]
        for row in rows[rows.lengths < least]:
            if width_of(row) and not _is_heading(row[0]):
                expected = width if least > _WIDTH else least
                raise source.error(f"expected {expected} columns, found {len(row)}; is the file cut short?")
        rows = rows[rows.lengths >= least]
        for length in np.unique(rows.lengths).tolist():
            alike = rows[rows.lengths == length]
            lengths[length] += len(alike)
            reader.read(alike)
        last = rows[-1:]
    if table.text and table.text.unterminated and lengths:
        for row in last:
            if len(row) < width and lengths[len(row)] == 1:
                raise source.error(f"expected {width} columns, found {len(row)}; the file is cut short")
    collector.columns = {
        "a": "column 1",
        "b": "column 2",
        "score": "column 15" if reader.score_names else None,
    }
    if any(
        len(row) > 12 and _BIOGRID in row[12] and row[0].startswith(("entrez", "biogrid")) for row in records
    ):
        source.warnings.append(
            "BioGRID's MITAB does not mark its protein-RNA records, so they count as interactions; "
            "its TAB3 file does, and they are skipped there"
        )
    if len(reader.score_names) > 1 and collector.min_score is not None:
        kinds = some([shown(name) for name in sorted(reader.score_names)])
        source.warnings.append(f"--min-score was applied to scores of different kinds: {kinds}")


class _Reader:
    def __init__(self, collector: Collector, *, pairs_only: bool) -> None:
        self.collector = collector
        self.pairs_only = pairs_only
        self.score_names: set[str] = set()
        self._sides = CellMemo(self._side, np.int64)
        self._verdicts = CellMemo(_verdict, object)
        self._scores = CellMemo(self._score, float)
        self._core = CellMemo(lambda cell: cells.confidence(cell)[2], bool)
        self._publications = CellMemo(collector.terms.publications, object)
        self._methods = CellMemo(collector.terms.methods, object)

    def read(self, rows: RowBatch) -> None:
        """Hand rows that are all of one length to the collector."""
        length = rows.lengths[0]
        extended = length in _EXTENDED_WIDTHS or (
            length > 36
            and all(width_of(row) in (0, *_EXTENDED_WIDTHS) or _is_heading(row[0]) for row in rows)
        )
        columns = (0,) if self.pairs_only else (0, 2, 4, 9, 20) if extended else (0, 2, 4, 9)
        a = self._sides(rows, *columns)
        are_records = a != _NO_RECORD
        # A spreadsheet pads blank rows to the full width.
        are_records[a == _NO_SIDE] = [width_of(row) > 0 for row in rows[a == _NO_SIDE]]
        rows, a = rows[are_records], a[are_records]
        if length > 2 if self.pairs_only else length > 36 and not extended:
            self._refuse_extra_columns(rows)
        b = self._sides(rows, *(column + 1 for column in columns))
        keep = (a >= 0) & (b >= 0)
        self.collector.skip("one_sided", int((~keep).sum()))
        rows = rows[keep]
        batch = Batch(a[keep], b[keep], np.full(len(rows), np.nan), np.zeros(len(rows), bool))
        self.collector.add_batch(batch if self.pairs_only else self._judged(batch, rows, extended=extended))

    def _judged(self, batch: Batch, rows: RowBatch, *, extended: bool) -> Batch:
        """The physical interactions of the batch, with their evidence."""
        verdicts = self._verdicts(rows, 6, 11, 12, *((15, 35) if extended else ()))
        keep = np.ones(len(rows), bool)
        for reason in set(verdicts.tolist()) - {"", *_CAVEATS}:
            self.collector.skip(reason, int((verdicts == reason).sum()))
            keep &= verdicts != reason
        rows, verdicts = rows[keep], verdicts[keep]
        return Batch(
            batch.a[keep],
            batch.b[keep],
            scores=self._scores(rows, 14),
            core=self._core(rows, 14) if self.collector.core else batch.core[keep],
            publications=self._publications(rows, 8).tolist(),
            methods=self._methods(rows, 6).tolist(),
            caveats={caveat: verdicts == caveat for caveat in set(verdicts.tolist()) - {""}},
        )

    def _refuse_extra_columns(self, rows: RowBatch) -> None:
        for row in rows:
            if self.pairs_only and width_of(row) > 2:
                raise rows.source.error(f"expected 2 columns as in the first row, found {width_of(row)}")
            if not self.pairs_only and row[35].strip().lower() == "true":
                raise rows.source.error(
                    f"found {len(row)} columns, which is no version of MITAB, and column 36 may say "
                    "that the pair does not interact; remove the columns that were added"
                )

    def _side(self, ids: str, *others: str) -> int:
        if _is_heading(ids):
            return _NO_RECORD
        side = cells.interactor(ids, *others)
        return _NO_SIDE if side is None else self.collector.sides.number(side)

    def _score(self, cell: str) -> float:
        score, name, _ = cells.confidence(cell)
        if score is None:
            return math.nan
        self.score_names.add(name)
        return score


def _is_title(row: Row) -> bool:
    return _is_heading(row[0]) or (width_of(row) < 2 and not cells.ID_CELL.match(row[0].strip()))


def _is_heading(cell: str) -> bool:
    return cell.startswith("#") or bool(_HEADER.match(cell))


def _verdict(method: str, kind: str, database: str, expansion: str = "", negative: str = "") -> str:
    """A reason to skip the record, a caveat with which it is kept, or nothing."""
    flag = cells.unwrapped(negative).lower()
    if flag not in ("true", "false", "-", ""):
        raise BadValueError(f"expected true, false or - in column 36 (negative), found {shown(negative)}")
    if flag == "true":
        return "negative"
    if problem := type_problem(kind):
        if problem == "colocalization" and _BIOCHEMICAL in method and _BIOGRID in database:
            return ""
        return _BY_GENETICS if _GENETIC_METHOD in kind and _DIP in database else problem
    return _FROM_COMPLEX if _SPOKE in expansion else ""
