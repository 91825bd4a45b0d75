"""Random instances."""

import numpy as np

from matheur.core import limits
from matheur.core.options import check_range
from matheur.routing.instance import Instance

_SIDE = 1000
_SERVICE = 30
_DAY = 5000  # enough to reach any corner from the centre and come back


def generate(
    customers: int, *, route_size: float = 10, windows: bool = False, duration: bool = False, seed: int = 0
) -> Instance:
    """Return a random `Instance` of so many `customers` round a depot. The same `seed` gives the same one.

    route_size: about how many customers fill a vehicle.
    windows, duration: add service times, with time windows or a limit on duration. Each customer can be served alone.
    """
    check_range("customers", customers, 1, limits.STOPS, whole=True)
    check_range("route_size", route_size, 1, 1e9)
    check_range("seed", seed, 0, whole=True)
    rng = np.random.default_rng(seed)
    points = np.vstack([[_SIDE // 2] * 2, rng.integers(_SIDE + 1, size=(customers, 2))])
    away = np.ceil(np.hypot(*(points - points[0]).T))
    middle, half = rng.uniform(away, _DAY - away - _SERVICE), rng.uniform(100, 500, len(points))
    times = np.column_stack([middle - half, middle + half]).round().clip(0, _DAY)
    times[0] = 0, _DAY
    return Instance(
        np.append(0, rng.integers(1, 20, customers)),
        max(20, round(10 * route_size)),
        points=points,
        distance="tenth" if windows else "round",
        service=_SERVICE if windows or duration else 0,
        windows=times if windows else None,
        max_duration=2 * _SIDE if duration else None,
    )
