"""What this machine is, and how many of its cores the process may use."""

import contextlib
import functools
import os
import platform
import re
import subprocess
import sys
from pathlib import Path

_INSTRUCTIONS = re.compile(r"avx|s?sse|fma|f16c|bmi|amx|adx|aes|vaes|gfni|sha|popcnt|movbe|asimd|sve|sme|atomics")


def usable_cores() -> int:
    """The cores that this process may use, under its affinity and its container's CPU quota."""
    return _cores_under(frozenset(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else None)


@functools.cache
def _cores_under(affinity: frozenset[int] | None) -> int:
    """Counted again only when the affinity changes, since reading the quota adds a tenth to a tiny solve."""
    import joblib  # late, since it takes longer to load than matheur does

    return int(joblib.cpu_count())


@functools.cache
def _cpu_facts() -> dict[str, str]:
    """Linux's entry for the first core."""
    try:
        first = Path("/proc/cpuinfo").read_text("utf-8", "replace").partition("\n\n")[0]
    except OSError:
        return {}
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
