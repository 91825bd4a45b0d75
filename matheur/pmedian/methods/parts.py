"""Which parts of the default method run."""

from typing import NamedTuple


class HybridParts(NamedTuple):
    """Those beside the compiled search."""

    bound: bool
    highs: bool
