"""What this machine is, and how many of its cores the process may use."""

import contextlib
import functools
import math
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_INSTRUCTIONS = re.compile(r"avx|s?sse|fma|f16c|bmi|amx|adx|aes|vaes|gfni|sha|popcnt|movbe|asimd|sve|sme|atomics")


def usable_cores(root: Path = Path("/")) -> int:
    """The cores that this process may use, under its affinity and the quotas of its control groups."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min([cores, *_whole_quotas(root)]))


@functools.cache
def _whole_quotas(root: Path) -> tuple[int, ...]:
    """Read once, since that takes as long as a tiny solve."""
    return tuple(map(math.ceil, _quotas(root)))


def _text(path: Path | str) -> str:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read()
    except OSError:
        return ""


def _quotas(root: Path) -> Iterator[float]:
    """In cores, for the process's own groups and all that enclose them. A container may show only the innermost."""
    groups = [("", "/"), ("cpu", "/"), *re.findall(r"^\d+:([^:\n]*):(.*)", _text(root / "proc/self/cgroup"), re.M)]
    for controllers, path in groups:
        if controllers and "cpu" not in controllers.split(","):
            continue
        own = PurePosixPath(path.lstrip("/"))
        for mount in {controllers, "cpu", "cpu,cpuacct"} if controllers else {"", "unified"}:
            for folder in (root / "sys/fs/cgroup" / mount / group for group in (own, *own.parents)):
                names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
                with contextlib.suppress(ValueError):  # "max", or no such file
                    quota, period = map(int, " ".join(_text(folder / name) for name in names).split())
                    if quota > 0 and period > 0:
                        yield quota / period


@functools.cache
def _cpu_facts() -> dict[str, str]:
    """Linux's entry for the first core."""
    first = _text("/proc/cpuinfo").partition("\n\n")[0]
    return dict(re.findall(r"^([^:\n]+?)\s*: *(.*)", first, re.M))


@functools.cache
def processor_name() -> str:
    if sys.platform == "darwin":
        with contextlib.suppress(OSError, subprocess.SubprocessError):
            return subprocess.check_output(["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"], text=True).strip()
    return _cpu_facts().get("model name") or platform.processor() or platform.machine()


def compiling_target() -> list[str]:
    """What tells apart processors for which Numba compiles anew, found without loading Numba."""
    name, features = (os.environ.get(f"NUMBA_CPU_{part}", "") for part in ("NAME", "FEATURES"))
    if name == "generic" or (name and features):
        return [platform.machine(), name, features]
    facts = _cpu_facts()
    model = [facts.get(key, "") for key in ("vendor_id", "cpu family", "model", "CPU implementer", "CPU part")]
    instructions = filter(_INSTRUCTIONS.match, (facts.get("flags") or facts.get("Features", "")).split())
    return [platform.machine(), processor_name(), name, features, *model, *sorted(instructions)]
