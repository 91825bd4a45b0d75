"""What the user asks of a reader beyond the file."""

from typing import Any, NamedTuple

from matheur.core.errors import require

_P_MISSING = "the number of sites to open is missing: give -p N, or p=N in Python"


class Request(NamedTuple):
    p: int | None = None
    distance: str | None = None
    capacity: float | None = None
    split: bool = False
    max_distance: float | None = None

    def refuse_rounding(self) -> None:
        require(
            self.distance in (None, "exact"), "the input gives its own distances, so a distance rule does not apply"
        )

    def rules(self, **own: Any) -> dict[str, Any]:
        """Keywords for an Instance: the file's `own`, and in their place any that the user gave."""
        given = {"p": self.p, "capacities": self.capacity, "max_distance": self.max_distance}
        rules = own | {name: value for name, value in given.items() if value is not None} | {"split": self.split}
        require(rules.get("p") is not None or rules.get("fixed_costs") is not None, _P_MISSING)
        return rules
