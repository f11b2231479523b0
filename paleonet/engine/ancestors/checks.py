"""Whether a fit can be trusted."""

from typing import NamedTuple


class Check(NamedTuple):
    name: str
    passed: bool
    #: What was found, in plain words; if it failed, also what to try.
    message: str
