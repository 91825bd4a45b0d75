"""`--scheduler`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from matheur.core.errors import InputError, MatheurError

_CLOSING_SECONDS = 1.0  # a client that has lost its scheduler would wait far longer, and the outputs with it


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A Dask client, or None without an address."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client, Security
        from distributed.comm import resolve_address
    except ImportError:
        raise InputError("--scheduler needs Dask; run: pip install 'dask[distributed]'") from None
    for name in ("distributed", "distributed.client"):  # they log a traceback for each call that is cut off
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        # A client that fails in any other way than by a time-out prints a traceback as it is collected.
        scheme = resolve_address(address).partition("://")[0]
        if scheme in ("tls", "wss") and Security().get_connection_args("client")["ssl_context"] is None:
            raise ValueError("Dask's configuration has no TLS certificates")
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, FutureWarning) as error:  # the warning is raised for a scheme that Dask has dropped
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None
    try:
        yield client
    except Exception as error:
        if client.status == "running" or isinstance(error, MatheurError):
            raise
        raise MatheurError(f"the Dask scheduler at {address} was lost") from None
    finally:
        with suppress(Exception):
            client.close(timeout=_CLOSING_SECONDS)
