"""The source files that kernels are made from, found by reading their imports. Nothing is imported.

Modules are named as from inside matheur: `routing.kernels.plan`.
"""

import functools
import re
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parents[2]
# Parsing with `ast` would add a fifth of a second to each process's first solve. A match in a comment does no harm.
_FROM = re.compile(rb"from (?:matheur\b\.?|(\.+))([\w.]*) import (\((?:#.*|[^)#])*\)|.*)")
_IMPORT = re.compile(rb"import matheur\.([\w.]+)")


def packages_to_compile() -> list[str]:
    """All that have a `warmup` module, at any depth."""
    return sorted(".".join(file.parent.relative_to(ROOT).parts) for file in ROOT.rglob("warmup.py"))


@functools.cache
def sources_of(name: str) -> dict[str, bytes]:
    """The text of a module, or of all the modules of a folder, and of all that they import, however indirectly."""
    waiting = [f"{name}.{file.stem}" for file in ROOT.joinpath(*name.split(".")).glob("*.py")] or [name]
    found = {}
    while waiting:
        if (module := waiting.pop()) not in found:
            found[module], imported = _read(module)
            waiting += imported
    return {module: text for module, text in sorted(found.items()) if text}


def kernel_folders(name: str) -> list[str]:
    """The folders of kernels among a module's sources."""
    return sorted({module.rpartition(".")[0] for module in sources_of(name) if "kernels" in module.split(".")[:-1]})


@functools.cache
def _read(module: str) -> tuple[bytes, list[str]]:
    """A module's text, and the modules that it imports."""
    try:
        text = ROOT.joinpath(module.replace(".", "/") + ".py").read_bytes()
    except FileNotFoundError:
        return b"", []
    return text, list(_imports(module, text))


def _imports(module: str, text: bytes) -> Iterator[str]:
    """A package's `__init__` counts only where a name comes from it, or each kernel would rest on a whole problem."""
    for dots, path, names in [*_FROM.findall(text), *((b"", path, b"*") for path in _IMPORT.findall(text))]:
        parts = [*module.split(".")[: -len(dots)], *filter(None, path.decode().split("."))]
        if (members := _members(*parts)) is None:
            yield ".".join(parts)
            continue
        for name in re.findall(r"[\w*]+", re.sub(r"#.*|\bas \w+", "", names.decode())):
            yield ".".join([*parts, members.get(name, "__init__")])


@functools.cache
def _members(*parts: str) -> dict[str, str] | None:
    """The module that each name in a package's folder stands for, or None if this is no package.

    As in Python, a file wins over a leftover folder of the same name.
    """
    folder = ROOT.joinpath(*parts)
    if not folder.is_dir() or folder.with_suffix(".py").is_file():
        return None
    inner = {path.name: f"{path.name}.__init__" for path in folder.iterdir()}
    return inner | {name[:-3]: name[:-3] for name in inner if name.endswith(".py")}
