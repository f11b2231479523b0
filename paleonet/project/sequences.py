"""Gene trees from protein sequences."""

from collections.abc import Sequence
from typing import cast

from paleonet.boundary import public
from paleonet.project.base import File, OnStore, Row
from paleonet.project.loading import TreesReport
from paleonet.user_files.name_lists import several


class SequencesReport(TreesReport):
    """The `sequences` are the `genes` and the `skipped`. A gene `without_homolog` is a tree of one leaf.

    `branches` has the duplications on each branch of the species tree, and their number `before` weak
    branches were rearranged.
    """

    sequences: int
    without_homolog: int
    duplications: int
    duplications_removed: int
    branches: list[Row]
    programs: list[str]


class FromSequences(OnStore):
    @public
    def ingest_sequences(
        self,
        files: File | Sequence[File],
        *,
        species_tree: File | None = None,
        id_map: File | Sequence[File] | None = None,
        output: File | None = None,
        name: str = "sequences",
        species_time_unit: str | None = None,
        min_support: float | None = None,
        encoding: str | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        replace: bool = False,
        dry_run: bool = False,
    ) -> SequencesReport:
        """Build gene trees from proteomes, and load them. Needs DIAMOND, MCL, Kalign or MAFFT, and FastTree.

        Args:
            files: A FASTA file for each species: named after it, or given as `"SPECIES=FILE"`.
            species_tree: A file with the species tree, by default the stored one. One species needs none.
            id_map: Tables of identifiers that name the same protein.
            output: Also write the trees to this file, as NHX.
            name: A name for the set of trees.
            species_time_unit: The species tree is dated in this unit.
            min_support: Branches with less support may be rearranged: by default 0.9, and with 0 none.
            encoding: By default it is found from the content.
            workers: Local processes and threads, by default one per core.
            scheduler: The address of a Dask scheduler that builds the trees.
            replace: Replace another version of the same data.
            dry_run: Build, report and join, but store nothing.

        Returns:
            What was read and built, and how it joins the stored networks.

        Examples:
            >>> from pathlib import Path
            >>> start = "MSTNPKPQRKTKRNTNRRPQDVKFPGGGQIVGGVYLLPRRGPRLGVRATRKTSERSQPRG"
            >>> _ = Path("Alpha.fa").write_text(f">a1\\n{start}RRQW\\n>a2\\n{start}KHDE\\n")
            >>> report = project.ingest_sequences("Alpha.fa", dry_run=True)
            >>> report["sequences"], report["trees"], report["duplications"]
            (2, 1, 1)
        """
        from paleonet.workflows.loading import read_tree_files
        from paleonet.workflows.sequences.proteomes import load_sequences

        beside = read_tree_files(
            (),
            species_tree=species_tree,
            id_map=id_map,
            species_time_unit=species_time_unit,
            encoding=encoding,
            progress=self._store.progress,
        )
        report = load_sequences(
            self._store,
            several(files),
            beside,
            output=output,
            name=name,
            min_support=min_support,
            encoding=encoding,
            workers=workers,
            scheduler=scheduler,
            replace=replace,
            dry_run=dry_run,
        )
        return cast(SequencesReport, report)
