"""What the figures and the report read from a comparison."""

from collections.abc import Sequence
from typing import Protocol

import pandas as pd

from matheur.compare.log import Run


class Findings(Protocol):
    @property
    def records(self) -> Sequence[Run]: ...

    @property
    def runs(self) -> pd.DataFrame: ...

    @property
    def gaps(self) -> pd.DataFrame: ...

    @property
    def tables(self) -> dict[str, pd.DataFrame]: ...

    @property
    def verdict(self) -> list[str]: ...
