"""A selection of items."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Selection:
    """The chosen `items` by position from 0, their `labels` or None, and each resource's `use`."""

    items: tuple[int, ...]
    use: tuple[float, ...]
    labels: tuple[str, ...] | None = None

    def to_json(self) -> dict[str, Any]:
        return {"items": list(self.items)} | ({} if self.labels is None else {"labels": list(self.labels)})
