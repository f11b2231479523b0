"""A copy of the package's root with two small kernels stands in for an installation."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import paleonet

CALLER = """
from paleonet.engine.called import step
from paleonet.engine.plain import SCALE
from paleonet.kernel_cache import njit

@njit(cache=True)
def total():
    return SCALE * step()
"""
CALLED = "from paleonet.kernel_cache import njit\n@njit\ndef step():\n    return {}\n"
RUN = "from paleonet.engine.caller import total; print(total(), sum(total.stats.cache_hits.values()))"
COMPILED, LOADED = ["10", "0"], ["10", "1"]


@pytest.fixture
def run(tmp_path):
    """Gives the kernel's result in a new process, and whether it came from the cache."""
    engine = tmp_path / "paleonet" / "engine"
    engine.mkdir(parents=True)
    for file in Path(paleonet.__file__).parent.glob("*.py"):
        shutil.copy(file, engine.parent)
    (engine / "caller.py").write_text(CALLER)
    # Nobody can make a folder under a file, so this is as good as a read-only installation.
    for folder in engine, engine.parent:
        (folder / "__pycache__").touch()

    def run(step=1, scale=10, *, first="", cache=tmp_path / "cache", chosen=""):
        (engine / "called.py").write_text(CALLED.format(step))
        (engine / "plain.py").write_text(f"SCALE = {scale}")
        places = {"NUMBA_CACHE_DIR": chosen, "XDG_CACHE_HOME": cache, "HOME": cache, "PYTHONPATH": ""}
        words = [sys.executable, "-B", "-c", first + RUN]
        return subprocess.check_output(words, cwd=tmp_path, env=os.environ | places, text=True).split()

    return run


def test_a_kernel_is_compiled_again_when_what_it_uses_changes(run):
    assert run() == COMPILED
    assert run(first="import numba; ") == LOADED
    assert run(step=2) == ["20", "0"]
    assert run(step=2, scale=100) == ["200", "0"]


def test_a_damaged_kernel_is_replaced(run, tmp_path):
    run(chosen=tmp_path / "chosen")
    (file,) = (tmp_path / "chosen").rglob("*.gz")
    whole = file.read_bytes()
    middle = len(whole) // 2
    for damaged in b"", whole[:middle], whole[:middle] + bytes(8) + whole[middle + 8 :]:
        file.write_bytes(damaged)
        assert run(chosen=tmp_path / "chosen") == COMPILED
    assert run(chosen=tmp_path / "chosen") == LOADED


@pytest.mark.skipif(sys.platform == "win32", reason="needs to limit the size of files")
def test_a_full_disk_only_costs_time(run):
    assert run(first="import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)); ") == COMPILED
    assert [run(), run()] == [COMPILED, LOADED]


def test_with_a_read_only_cache_the_installation_serves_or_else_nothing(run, tmp_path):
    read_only = tmp_path / "paleonet" / "errors.py"
    assert run(cache=read_only) == COMPILED
    (tmp_path / "paleonet" / "__pycache__").unlink()
    assert [run(cache=read_only), run(cache=read_only)] == [COMPILED, LOADED]
