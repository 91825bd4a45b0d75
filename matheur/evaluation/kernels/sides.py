"""What a row costs, and how far it is broken, at a given activity."""

from typing import Any, TypeAlias

from matheur.core.kernels import inline

Record: TypeAlias = Any  # one element of a structured array

SLACK = 1e-7  # by which a row may be off; a tenth of what the checker allows
# Between its soft and its hard sides a row pays its prices. Every record of a row begins with these.
SIDES = [(name, "f8") for name in ("soft_lower", "soft_upper", "price_below", "price_above", "lower", "upper")]


@inline
def penalty(row: Record, activity: float) -> float:
    below, above = max(row.soft_lower - activity, 0.0), max(activity - row.soft_upper, 0.0)
    return row.price_below * below + row.price_above * above


@inline
def excess(row: Record, activity: float) -> float:
    """Beyond the hard sides, or 0."""
    beyond = max(row.lower - activity, activity - row.upper)
    return beyond if beyond > SLACK else 0.0
