"""`--scheduler`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matheur.core.errors import InputError


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A Dask client, or None without an address."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
        from distributed.comm import resolve_address
    except ImportError:
        raise InputError("--scheduler needs Dask; run: pip install 'dask[distributed]'") from None
    try:
        resolve_address(address)  # a client that fails on a malformed one prints a traceback as it is collected
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        yield client
