"""How the sampler's inner functions are compiled, and their random numbers.

They allocate nothing, so Numba need not count references. That, and doing without NumPy's generators,
shortens both the first compilation and each sweep.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from paleonet.kernel_cache import njit

#: The state of a SplitMix64 generator (Steele, Lea and Flood 2014): an array of one number.
Stream = NDArray[np.uint64]

_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER_OPTIONS: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}
#: For functions called from Python.
outer = njit(cache=True, nogil=True, **_OPTIONS)
#: For functions called only from compiled code, which are cached as part of their caller.
inner = njit(**_INNER_OPTIONS)


@inner
def uniform(stream: Stream) -> float:
    """Strictly between 0 and 1."""
    bits = stream[0] = stream[0] + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 4503599627370496.0


@inner
def exponential(stream: Stream) -> float:
    return -math.log(uniform(stream))


@inner
def normal(stream: Stream) -> float:
    return math.sqrt(2 * exponential(stream)) * math.cos(2 * math.pi * uniform(stream))


@inner
def gamma(stream: Stream, shape: float) -> float:
    """For a shape of 1 or more (Marsaglia and Tsang 2000)."""
    mode = shape - 1 / 3
    while True:
        x = normal(stream)
        root = 1 + x / math.sqrt(9 * mode)
        cube = root * root * root
        if cube > 0 and -exponential(stream) < x * x / 2 + mode * (1 - cube + math.log(cube)):
            return mode * cube
