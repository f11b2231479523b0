"""Files that each belong to one species, and are named after it."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from paleonet.engine.phylogeny.tree import Tree
from paleonet.errors import PaleonetError
from paleonet.ingest.identifiers.species_names import SpeciesNames
from paleonet.workflows.job_limits import check_name


class SpeciesFile(NamedTuple):
    path: str
    #: What its species may be called, the likeliest first.
    names: list[str]
    #: Whether the user wrote the name out.
    stated: bool = False


def species_file(given: str | os.PathLike[str]) -> SpeciesFile:
    """From `FILE` or `SPECIES=FILE`. Providers add to a name after dots: `Homo_sapiens.GRCh38.pep.all.fa`."""
    text = os.fspath(given)
    name, equals, path = text.partition("=")
    if equals and not os.path.lexists(text):
        return SpeciesFile(path, [name], stated=True)
    if text == "-":
        raise PaleonetError("standard input has no name to give its species: write SPECIES=-")
    stem = Path(re.sub(r"(?i)\.(gz|bgz|bz2|xz|zip)$", "", text)).stem
    return SpeciesFile(text, [stem.rsplit(".", cuts)[0] for cuts in range(stem.count(".") + 1)])


def by_species(files: Iterable[SpeciesFile], *known: Iterable[str], holding: str) -> dict[str, str]:
    """The one path of each species."""
    grouped = all_by_species((file._replace(stated=False) for file in files), *known, holding=holding)
    return {species: path for species, (path,) in grouped.items()}


def all_by_species(files: Iterable[SpeciesFile], *known: Iterable[str], holding: str) -> dict[str, list[str]]:
    """The paths for each species, which is spelled as in the first of the `known` lists that has it.

    Two files whose names only seem to mean one species are refused.
    """
    spellings = [SpeciesNames(names) for names in known]
    paths: dict[str, dict[str, str]] = {}
    guessed: dict[str, str] = {}
    for path, names, stated in files:
        matches = (spelling.likely(name) for spelling in spellings for name in names)
        species = check_name(next(filter(None, matches), names[0]), of="species")
        if not stated and guessed.setdefault(species, path) != path:
            screens = f". For several screens, write {species}=FILE for each" * (holding == "network")
            raise PaleonetError(
                f"{guessed[species]} and {path} would both be the {holding} of {species}: give one for each "
                f"species, as SPECIES=FILE if its name does not tell{screens}"
            )
        paths.setdefault(species, {}).setdefault(os.path.realpath(path), path)
    return {species: list(own.values()) for species, own in paths.items()}


def living_species(species_tree: Tree | None) -> list[str]:
    return [species_tree.label[leaf] for leaf in species_tree.leaves()] if species_tree else []
