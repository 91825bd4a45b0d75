"""`runs.jsonl`: one finished run on each line."""

import json
import math
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from matheur.core.errors import InputError
from matheur.core.result import strict_json

FORMAT_VERSION = 1
NAME = "runs.jsonl"
KILLED = "it was killed from outside"  # how the error of such a run begins
# What the first release wrote for such runs.
_ONCE_KILLED = (*(f"its process ended with status -{n}" for n in (1, 2, 9, 15)), "each worker that tried it was lost")
Run = dict[str, Any]
_NUMBER, _NOTHING = (int, float), type(None)
_FIELDS: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(["problem", "instance", "instance_hash", "solver", "settings", "status"], (str,)),
    **dict.fromkeys(["objective", "bound", "best_known", "seconds"], (*_NUMBER, _NOTHING)),
    **dict.fromkeys(["seed", "workers"], (int,)),
    **dict.fromkeys(["options", "versions", "hardware", "contributions"], (dict,)),
    "time_limit": _NUMBER,
    "maximize": (bool,),
    "trace": (list, _NOTHING),
    "error": (str, _NOTHING),
}


def key(run: Run) -> tuple[str, str, int]:
    return run["instance"], run["solver"], run["seed"]


def was_killed(run: Run) -> bool:
    """Such a run may say nothing of its solver, so it is made again."""
    error = run.get("error") or ""
    return error.startswith(KILLED) or error in _ONCE_KILLED


def read(path: Path) -> list[Run]:
    """A last line that a kill cut short is left out. Damage anywhere else is an error.

    A run that was killed from outside gives way to a later try.
    """
    runs: dict[tuple[str, str, int], Run] = {}
    try:
        with open(path, "rb") as file:
            for number, line in enumerate(file, 1):
                try:
                    run = json.loads(line) if line.strip() else None
                except (ValueError, RecursionError):
                    if not line.endswith(b"\n"):
                        break
                    raise InputError(f"{path}, line {number}: this is not a whole JSON record") from None
                if line.strip():
                    checked = _checked(run, f"{path}, line {number}")
                    if key(checked) not in runs or was_killed(runs[key(checked)]):
                        runs[key(checked)] = checked
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    refuse_mixing(path, runs.values())
    return list(runs.values())


def _checked(run: Any, place: str) -> Run:
    if not isinstance(run, dict) or "format_version" not in run:
        raise InputError(f"{place}: this is not a run")
    if run["format_version"] not in range(1, FORMAT_VERSION + 1):
        raise InputError(f"{place}: format version {run['format_version']!r} needs a newer matheur")
    for name, kinds in _FIELDS.items():
        value = run.get(name, ...)
        if not isinstance(value, kinds) or (isinstance(value, float) and not math.isfinite(value)):
            raise InputError(f"{place}: {name!r} is missing or of the wrong kind")
    for point in run["trace"] or ():
        if not (
            isinstance(point, list)
            and len(point) == 3
            and isinstance(point[0], _NUMBER)
            and isinstance(point[1], _NUMBER)
        ):
            raise InputError(f"{place}: the trace must hold [seconds, objective, source] entries")
    return run


def refuse_mixing(path: Path, runs: Iterable[Run]) -> None:
    """One log is one experiment: a name means one instance or one solver, and all have the same limits."""
    seen: dict[str, Any] = {}
    for run in runs:
        facts = {
            "the problem": run["problem"],
            "the time limit": run["time_limit"],
            "the number of workers": run["workers"],
            f"the content of instance {run['instance']}": run["instance_hash"],
            f"the options of instance {run['instance']}": run["options"],
            f"the settings of solver {run['solver']}": run["settings"],
            "the version of matheur": run["versions"].get("matheur"),
            "the version of HiGHS": run["versions"].get("highspy"),
        }
        for what, value in facts.items():
            if seen.setdefault(what, value) != value:
                change = f"{what} was {seen[what]}, and is now {value}"
                raise InputError(f"{path} holds runs that cannot be mixed with these: {change}. Use another folder")


def mend(path: Path) -> None:
    """Make the file end with a whole line, so that the next run does not run into a torn one."""
    with open(path, "ab+") as file:
        file.seek(0)
        data = file.read()
        last = data[data.rfind(b"\n") + 1 :]
        try:
            json.loads(last)
            file.write(b"\n")
        except (ValueError, RecursionError):
            file.truncate(len(data) - len(last))


def append(path: Path, run: Run) -> None:
    with open(path, "a", encoding="utf-8", newline="\n") as file:
        file.write(strict_json(run) + "\n")
        file.flush()
        os.fsync(file.fileno())
