"""Looking after what is stored."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from paleonet.boundary import public, warn
from paleonet.project.base import File, OnStore, Row
from paleonet.workflows.upkeep import catalogue

if TYPE_CHECKING:
    import pandas as pd

    from paleonet.workflows.histories.verifying import Verdict


class Upkeep(OnStore):
    @public
    def show(self, name: str, *, kind: str | None = None) -> Row:
        """All that is recorded about one stored thing.

        Args:
            name: A name from `list`.
            kind: Its kind, when two things share the name.

        Returns:
            Its properties, which depend on its kind. A history's are as in `HistoryReport`. Histories,
            ancestors and comparisons have `out_of_date`: the reason, or None.

        Examples:
            >>> project.show("Alpha")["proteins"]
            120
        """
        return catalogue.show(self._store, name, kind)

    @public
    def delete(self, name: str, *, kind: str | None = None) -> list[catalogue.Stored]:
        """Delete one stored thing. A history takes its comparisons with it.

        Args:
            name: A name from `list`, or `"SPECIES/SCREEN"` for one screen.
            kind: Its kind, when two things share the name.

        Returns:
            All that was deleted.

        Examples:
            >>> made = project.reconstruct("Alpha", name="trial", method="random")
            >>> [thing["name"] for thing in project.delete("trial")]
            ['trial']
        """
        return catalogue.delete(self._store, name, kind)

    @public
    def verify(self, history: str) -> Verdict:
        """Replay a history against its input.

        Args:
            history: A stored history.

        Returns:
            Whether all that is stored agrees, and if not, what differs.

        Examples:
            >>> project.verify("alpha")["verified"]
            True
        """
        from paleonet.workflows.histories.verifying import verify

        return verify(self._store, history)

    @public
    def dump(self, path: File, *, replace: bool = False) -> list[catalogue.Stored]:
        """Write the whole store into one portable file.

        Args:
            path: The file to write.
            replace: Overwrite it if it exists.

        Returns:
            All that was written.

        Examples:
            >>> len(project.dump("backup.dump")) == len(project.list())
            True
        """
        from paleonet.workflows.upkeep.backups import dump

        return dump(self._store, Path(path), replace=replace)

    @public
    def restore(self, path: File, *, replace: bool = False) -> list[catalogue.Stored]:
        """Add all that a dump holds.

        Args:
            path: A file from `dump`, of this release or an earlier one.
            replace: Replace different things of the same names.

        Returns:
            All that the dump holds, each with its `status`.

        Examples:
            >>> written = project.dump("same.dump")
            >>> {thing["status"] for thing in project.restore("same.dump")}
            {'unchanged'}
        """
        from paleonet.workflows.upkeep.backups import restore

        return restore(self._store, Path(path), replace=replace)

    # Last, because from here on its name hides the built-in `list` in annotations.
    @public
    def list(self) -> pd.DataFrame:
        """Everything in the store.

        Returns:
            A row for each thing, with its `kind`, `name`, `contents`, when it was `created`, and why it is
            `out_of_date`, if it is.

        Examples:
            >>> project.list().query("kind == 'species'").name.tolist()
            ['Alpha', 'Beta', 'Gamma']
        """
        import pandas as pd

        columns = ["kind", "name", "contents", "created", "out_of_date"]
        rows = catalogue.listing(self._store)
        warn(text for row in rows for text in row.get("warnings", ()))
        return pd.DataFrame(rows, columns=columns)
