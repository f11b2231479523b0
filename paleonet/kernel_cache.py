"""Numba's `njit`, with a cache that can neither go stale nor stop a command.

Numba's own looks only at a kernel's file, so it misses a change in a kernel or constant from another, and it
lies in the installation, which may be read-only. It also fails on a full disk, and runs damaged machine code,
which no setting prevents. Ours is in the user's cache, under a digest of the whole engine, and has checksums.
Whatever goes wrong with it, even a change in Numba's private names, the kernel is just compiled again.
"""

import gzip
import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from platformdirs import user_cache_path

_PACKAGE = Path(__file__).parent


def njit(given: Callable[..., Any] | str | None = None, /, *, cache: bool = False, **options: Any) -> Any:
    """`given` is the function, or the only signature to compile it for."""

    def decorate(function: Callable[..., Any]) -> Any:
        kernel: Any = numba.njit(**options)(function)
        # The values that a closure holds are compiled in, and are not in its source.
        if cache and not function.__closure__:
            kernel._cache = _Cache(function)
        if isinstance(given, str) and kernel is not function:
            kernel.compile(given)
            kernel.disable_compile()
        return kernel

    return decorate(given) if callable(given) else decorate


@cache
def _folders(module: str) -> list[Path]:
    """In order of preference. If none can be written, each process compiles for itself.

    The engine is read as each `module` is imported, since it may be upgraded while this process runs.
    """
    sources = hashlib.sha256(b"".join(map(Path.read_bytes, sorted(_PACKAGE.glob("engine/**/*.py")))))
    edition = _digest(sys.version, numba.__version__, np.__version__, sources.digest())
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    first = Path(chosen, "paleonet") if chosen else user_cache_path("paleonet") / "kernels"
    return [first / edition, _PACKAGE / "__pycache__" / edition]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


class _Cache:
    """What a kernel asks of its cache. There is a file for each signature and kind of processor."""

    cache_path = None

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"
        self._folders = _folders(function.__module__)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):
            context.refresh()
            for file in self._files(signature, context):
                with suppress(Exception):
                    parts = pickle.loads(gzip.decompress(file.read_bytes()))
                    return numba.core.compiler.CompileResult._rebuild(context, *parts)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with suppress(Exception):
            # Such code holds addresses in this process.
            if result.library.has_dynamic_globals:
                return
            content = gzip.compress(numba.core.serialize.dumps(result._reduce()), compresslevel=1)
            for file in self._files(signature, result.target_context):
                with suppress(OSError):
                    file.parent.mkdir(parents=True, exist_ok=True)
                    file.write_bytes(content)
                    return

    def _files(self, signature: Any, context: Any) -> list[Path]:
        name = _digest(self._name, str(signature), context.codegen().magic_tuple())
        return [folder / f"{name}.gz" for folder in self._folders]
