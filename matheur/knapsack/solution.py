"""A selection of items."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Selection:
    items: tuple[int, ...]
    use: tuple[float, ...]  # of each resource
    labels: tuple[str, ...] | None = None

    def to_json(self) -> dict[str, Any]:
        return {"items": list(self.items)} | ({} if self.labels is None else {"labels": list(self.labels)})
