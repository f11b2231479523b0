"""Compiling the kernels of a first reconstruction ahead of need, in two background processes.

Each part has a lock, held while it compiles, and marks that it has started and is done. The kernels of the
ancestors and of dense networks follow, and nobody waits for those. Without all this, whoever needs a kernel
compiles it.
"""

import gc
import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from paleonet.kernel_cache import cache_folder
from paleonet.progress import Progress

_LONGEST_WAIT = 60


def _sampler() -> None:
    import numpy as np

    from paleonet.engine.core.arcs import Arcs
    from paleonet.engine.methods.consensus.sampling import sample_posterior
    from paleonet.engine.simulation.one_species import simulate_dmc

    # Finding the true arcs is the other part's work.
    none = np.empty(0, np.int32)
    arcs = Arcs(none, none, 0, 0, 0, np.empty((0, 2), np.int64))
    sample_posterior(simulate_dmc(5, p=0.5, p_c=0.5, seed=0).forest, arcs, seed=0, chains=1, sweeps=8)


def _replay() -> None:
    from paleonet.engine.core.arcs import find_arcs
    from paleonet.engine.core.replay import intervals, statistics
    from paleonet.engine.simulation.one_species import simulate_dmc

    grown = simulate_dmc(5, p=0.5, p_c=0.5, seed=0)
    find_arcs(grown.network, grown.forest)
    intervals(grown.network, grown.forest, grown.order)
    statistics(grown.network, grown.forest, grown.order)


def _ancestors() -> None:
    from paleonet.engine.ancestors.inference import infer_ancestors
    from paleonet.engine.phylogeny.reconcile import reconcile
    from paleonet.engine.simulation.several_species import simulate_species

    simulation = simulate_species(proteins=12, families=3, seed=0)
    infer_ancestors(reconcile(simulation.trees), simulation.species)


def _mirroring() -> None:
    import numpy as np

    from paleonet.engine.core.arcs import find_arcs
    from paleonet.engine.methods.consensus.chain import Chain
    from paleonet.engine.methods.consensus.model import build_model
    from paleonet.engine.simulation.one_species import simulate_dmc

    grown = simulate_dmc(5, p=0.5, p_c=0.5, seed=0)
    forest, arcs, random = grown.forest, find_arcs(grown.network, grown.forest), np.random.default_rng(0)
    model = build_model(forest, arcs, topology=1, epochs=False, ages=False, learn_noise=False)
    Chain(model._replace(mirroring=True), forest=forest, arcs=arcs, noise=0.5, random=random).run(1)


_PARTS = {"sampler": _sampler, "replay": _replay}


def compile_ahead() -> None:
    """Start the parts that nobody has started, and return at once."""
    from paleonet.processes import run_in_background

    for part in _PARTS:
        with suppress(OSError):
            _file(part, "started").touch(exist_ok=False)
            run_in_background(__name__, part)


def await_kernels(*, sampler: bool, progress: Progress) -> None:
    """Wait for what is being compiled, rather than compile it a second time."""
    from filelock import FileLock

    for part in ("replay", "sampler") if sampler else ("replay",):
        if _file(part, "started").exists() and not _file(part, "done").exists():
            progress("Compiling, once after installing", 0, 0)
            with suppress(OSError), FileLock(_file(part, "lock"), timeout=_LONGEST_WAIT):
                pass


def _file(part: str, suffix: str) -> Path:
    return cache_folder() / f"{part}-{_edition()}.{suffix}"


@cache
def _edition() -> str:
    engine = Path(__file__).parents[1] / "engine"
    sources = sorted(
        p for folder in ("core", "methods/consensus", "ancestors") for p in engine.glob(f"{folder}/*.py")
    )
    return hashlib.sha256(b"".join([sys.version.encode(), *map(Path.read_bytes, sources)])).hexdigest()[:20]


def _compile(part: str) -> None:
    from filelock import FileLock

    # The compiler makes millions of objects, and this process ends with it.
    gc.disable()
    with FileLock(_file(part, "lock")):
        _PARTS[part]()
        _file(part, "done").touch()


if __name__ == "__main__":
    _compile(sys.argv[1])
    if sys.argv[1] == "sampler":
        if sys.platform != "win32":
            os.nice(19)
        _ancestors()
        _mirroring()
