"""Human-sized jobs from files to answers, beside another installation: a simulated one, which is also set
against a tenth of its size, and the real interactomes of human and mouse.

Usage: python -m benchmarks.human [embedded] [neo4j] [--against PYTHON] [--only PART ...] [--proteins N]
"""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

from benchmarks.scaling import SIZES
from benchmarks.stores import Steps, compare_job, measures, options, print_ratios, run_job, warm_up
from paleonet.engine.core.history import History
from paleonet.engine.simulation.one_species import simulate_dmc
from paleonet.user_files.tables import delimited
from tests.real_data import FOLDER

HUMAN = FOLDER.absolute() / "human"
REAL: Steps = {
    "ingest human": ("ingest", "network", HUMAN / "HuRI.tsv.gz", "--species", "Hsapi"),
    "ingest mouse": ("ingest", "network", HUMAN / "mouse_biogrid.tsv.gz", "--species", "Mmusc"),
    "ingest trees": ("ingest", "trees", HUMAN / "amniotes.nhx.gz", "--species-tree", HUMAN / "species.nwk"),
    "reconstruct": ("reconstruct", "Hsapi", "--name", "human"),
    "ancestors": ("ancestors",),
}


def simulated(folder: Path, proteins: int, p: float) -> Steps:
    grown = simulate_dmc(proteins, p=p, p_c=0.5, seed=0)
    names = grown.network.proteins
    edges = [(names[a], names[b]) for a, b in grown.network.edges.tolist()]
    (folder / "edges.tsv").write_text(delimited(("a", "b"), edges, delimiter="\t"))
    (folder / "trees.nwk").write_text(
        History(grown.network, grown.forest, grown.order, method="", seed=0).newick()
    )
    return {
        "ingest network": ("ingest", "network", folder / "edges.tsv", "--species", "human"),
        "ingest trees": ("ingest", "trees", folder / "trees.nwk"),
        # The trees' lengths are the true times, which real trees do not give.
        "reconstruct": ("reconstruct", "human", "--name", "h", "--no-ages"),
        "query snapshot": ("query", "snapshot", "-p", "history=h", "-p", "age=0"),
    }


def main() -> None:
    chosen = options(__doc__, ["simulated", "real"], proteins=SIZES[1][0])
    if "real" in chosen.only and not HUMAN.exists():
        sys.exit(f"{HUMAN} not found: set PALEONET_TEST_DATA, or add --only simulated")
    warm_up(chosen.servers, chosen.against)
    for server in chosen.servers:
        if "simulated" in chosen.only:
            with tempfile.TemporaryDirectory() as folder:
                tenth = run_job(server, simulated(Path(folder), chosen.proteins // 10, SIZES[0][1]))
                whole, _ = compare_job(
                    "simulated", server, simulated(Path(folder), chosen.proteins, SIZES[1][1]), chosen.against
                )
            interactions = len(whole.steps["query snapshot"].result)
            print_ratios(f"{interactions:,} interactions", measures(whole), measures(tenth), "a tenth")
            print(flush=True)
        if "real" in chosen.only:
            compare_job("human and mouse", server, REAL, chosen.against)


if __name__ == "__main__":
    main()
