"""The largest inputs that matheur takes. Readers check a claimed size before they allocate for it."""

from matheur.core.errors import InputError

MODEL_BYTES = 1 << 30  # an MPS or LP file, unpacked
TEXT_BYTES = 1 << 28  # any other file, unpacked
MATRIX_CELLS = 100_000_000  # agents x tasks, resources x items, or customers x sites
POINTS = 1_000_000  # p-median
STOPS = 10_000  # routing
DEPOTS = 1000
TABLE_CELLS = 20_000_000
WORKERS = 256


def within(what: str, size: float, limit: int) -> None:
    if size > limit:
        raise InputError(f"{what}: {size:,.0f} is over the limit of {limit:,}")
