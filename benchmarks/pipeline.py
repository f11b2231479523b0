"""DIP's networks from files to answers, as whole commands, beside another installation.

Usage: python -m benchmarks.pipeline [embedded] [neo4j] [--against PYTHON] [--only PART ...]
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace
from functools import partial
from statistics import median

from benchmarks.stores import (
    Steps,
    command,
    compare_job,
    new_store,
    options,
    print_ratios,
    run_job,
    warm_up,
)
from paleonet.cypher.model import HISTORY, new_prefix
from paleonet.cypher.store import Store
from paleonet.reading.user_queries import ask
from tests.real_data import FOLDER

DIP = FOLDER.absolute() / "dip"
NETWORK, TREES = DIP / "Scere20150429.csv.gz", DIP.parent / "trees" / "families.nhx"
YEAST: Steps = {
    "ingest network": ("ingest", "network", NETWORK, "--species", "Scere"),
    "ingest trees": ("ingest", "trees", TREES),
    "reconstruct": ("reconstruct", "Scere", "--name", "yeast"),
    "query hubs": ("query", "hubs", "-p", "history=yeast", "-p", "step=200"),
}
THREE_SPECIES: Steps = {
    "ingest yeast": YEAST["ingest network"],
    "ingest fly": ("ingest", "network", DIP / "Dmela20150429.csv.gz", "--species", "Dmela"),
    "ingest worm": ("ingest", "network", DIP / "Celeg20160731.txt.gz", "--species", "Celeg", "--taxon", 6239),
    "ingest trees": ("ingest", "trees", TREES, "--species-tree", TREES.with_name("species.nwk")),
    "reconstruct --all": ("reconstruct", "--all"),
    "ancestors": ("ancestors",),
    "compare": ("compare", "Scere-consensus", "Dmela-consensus", "Celeg-consensus"),
}
#: Changes that all the stored labels, and then all the probabilities, must follow.
REFRESH: Steps = {
    "ingest id map": ("ingest", "trees", "--id-map", DIP / "names.tsv.gz"),
    "ancestors again": ("ancestors",),
}


def seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def compiling(server: str, python: str | None) -> dict[str, float]:
    """What the yeast job takes beyond its usual time when no kernel is compiled."""
    with tempfile.TemporaryDirectory() as cache:
        first = run_job(server, YEAST, python=python, NUMBA_CACHE_DIR=cache)
        second = run_job(server, YEAST, python=python, NUMBA_CACHE_DIR=cache)
    return {
        "added to reconstruct, s": first.steps["reconstruct"].seconds - second.steps["reconstruct"].seconds,
        "added to the whole job, s": first.seconds - second.seconds,
    }


def query_times(server: str) -> dict[str, float]:
    """With ten histories stored. The queries about one protein ask of today's biggest hub."""
    with new_store(server) as folder:
        for words in YEAST.values():
            command(folder, *words)
        with closing(Store(folder.path)) as store:
            history = store.bundle(store.require(HISTORY, "yeast"))
            with store.writing() as writer:
                for number in range(9):
                    writer.publish([replace(history, name=f"copy{number}", prefix=new_prefix())])
            today = {"history": "yeast", "step": history.properties["duplications"]}
            hub = ask(store, "hubs", today).records()[0]["name"]
            partner = ask(store, "partners", today | {"protein": hub}).records()[0]["partner"]
            queries = {
                "ancestry": {"history": "yeast", "protein": hub},
                "partners": today | {"protein": hub},
                "interaction": {"history": "yeast", "a": hub, "b": partner},
                "timeline": {"history": "yeast", "family": hub},
                "snapshot": today,
            }
            return {
                f"{name}, ms": 1000 * median(seconds(partial(ask, store, name, given)) for _ in range(7))
                for name, given in queries.items()
            }


def main() -> None:
    chosen = options(__doc__, ["yeast", "species", "refresh", "first", "queries"])
    if not NETWORK.exists():
        sys.exit(f"{NETWORK} not found: set PALEONET_TEST_DATA to the folder of the real data")
    warm_up(chosen.servers, chosen.against)
    for server in chosen.servers:
        if "yeast" in chosen.only:
            compare_job("yeast", server, YEAST, chosen.against)
        if "species" in chosen.only:
            compare_job("three species", server, THREE_SPECIES, chosen.against)
        if "refresh" in chosen.only:
            done = run_job(server, THREE_SPECIES | REFRESH).steps
            print_ratios(
                f"in that full store, {server}", {f"{n}, s": done[n].seconds for n in REFRESH}, {}, ""
            )
            print()
        if "queries" in chosen.only:
            print_ratios(f"queries, {server}", query_times(server), {}, "")
            print()
    if "first" in chosen.only:
        other = compiling(chosen.servers[0], chosen.against) if chosen.against else {}
        print_ratios("the first consensus", compiling(chosen.servers[0], None), other, "other")
    ask_help = partial(subprocess.check_output, [sys.executable, "-m", "paleonet", "--help"])
    print(f"\npaleonet --help: {median(seconds(ask_help) for _ in range(7)):.2f} s")


if __name__ == "__main__":
    main()
