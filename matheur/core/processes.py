"""Starting child processes without `multiprocessing`, which would import the user's script again."""

import os
import subprocess
import sys
from collections.abc import Mapping
from typing import Any


def python_process(
    module: str, function: str = "main", variables: Mapping[str, str] | None = None, **popen: Any
) -> subprocess.Popen[bytes]:
    """Run `module.function()` in a new Python that finds the same packages, and that Ctrl-C does not reach."""
    code = f"import sys; sys.path[:] = sys.argv[1:]; import {module}; {module}.{function}()"
    paths = [os.path.abspath(path) for path in sys.path if isinstance(path, str)]
    python, venv = _interpreter()
    return subprocess.Popen(
        [python, "-c", code, *paths],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", **venv, **(variables or {})},
        start_new_session=os.name == "posix",
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        **popen,
    )


def _interpreter() -> tuple[str, dict[str, str]]:
    """The program to start, and the variable that puts it in our virtual environment.

    On Windows, that environment's `python.exe` is a launcher, and suspending it would leave its child at work.
    `multiprocessing` goes round it in the same way.
    """
    base = getattr(sys, "_base_executable", sys.executable)
    if os.name == "nt" and base != sys.executable:
        return base, {"__PYVENV_LAUNCHER__": sys.executable}
    return sys.executable, {}
