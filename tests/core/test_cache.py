import errno
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from matheur.core import compiling, machine
from matheur.core.compiling import cache, sources

DAMAGE = {
    "emptied": lambda data: b"",
    "truncated": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: bytes(len(data)),
    "one bit": lambda data: data[:9] + bytes([data[9] ^ 1]) + data[10:],
}
LOAD = """
from matheur.core import compiling
from matheur.knapsack.kernels.hyperplane import advance
was_compiled = compiling.is_compiled("knapsack")
compiling.load("knapsack")
print(was_compiled, len(advance.stats.cache_hits), len(advance.stats.cache_misses), compiling.__file__)
"""
WARMUP = """
import matheur.structures.top.beside.kernels.code as beside
from matheur.structures.top.kernels import (  # (a comment)
    code as top,
)
def warm():
    total, modules = top.run() + beside.run(), {"low": top.code, "top": top, "beside": beside}
    print(total, *(name for name, module in modules.items() if module.run.stats.cache_misses))
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The folder that a new process would choose, with its cache and its temporary files under `tmp_path`."""
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("MATHEUR_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    monkeypatch.setattr(cache, "_private_root", cache._private_root.__wrapped__)
    monkeypatch.setattr(cache, "cache_folder", cache.cache_folder.__wrapped__)
    monkeypatch.setattr(cache, "write_failures", set())
    return lambda owner="gap.kernels": cache.cache_folder(owner)


@pytest.fixture
def image(tmp_path):
    """A warmed installation, copied to another place with every file's time reset."""
    shutil.copytree(sources.ROOT, tmp_path / "matheur", ignore=shutil.ignore_patterns("__pycache__"))
    compiling.ensure_compiled("knapsack")
    for kept in map(cache.cache_folder, ("knapsack.warmup", *sources.kernel_folders("knapsack.warmup"))):
        shutil.copytree(kept, tmp_path / "cache" / kept.name)
    for path in tmp_path.rglob("*"):
        os.utime(path, (0, 0))
    return tmp_path


def output_in(image, *arguments):
    variables = {**os.environ, "MATHEUR_CACHE": str(image / "cache"), "PYTHONPATH": str(image)}
    return os.fsdecode(subprocess.check_output([sys.executable, *arguments], cwd=image, env=variables))


def loaded(image):
    """In a new process: whether all was compiled, and how many signatures were loaded and how many compiled."""
    *facts, file = output_in(image, "-c", LOAD).split(None, 3)
    assert Path(file.strip()).is_relative_to(image)
    return " ".join(facts)


def kernel_source(imports, value):
    return f"from matheur.core.kernels import kernel\n{imports}\n@kernel\ndef run():\n    return {value}\n"


def test_a_warmed_image_compiles_nothing(image):
    assert loaded(image) == "True 1 0"


def test_a_damaged_kernel_is_built_again_once(image):
    for suffix, damage in (("nbi", "emptied"), ("nbc", "truncated")):
        for file in image.glob(f"cache/knapsack.kernels-*/*.{suffix}"):
            file.write_bytes(DAMAGE[damage](file.read_bytes()))
        assert loaded(image) == "False 0 1"
    assert loaded(image) == "True 1 0"


@pytest.mark.parametrize("damage", [*DAMAGE, "removed"])
@pytest.mark.parametrize("owner", ["gap.kernels", "assignment.kernels"])
@pytest.mark.parametrize("name", ["step.nbi", "step.1.nbc"])
def test_any_damage_is_seen_and_costs_only_that_kernel(folder, owner, name, damage):
    for each in ("step.nbi", "step.1.nbc", "steps.nbi"):
        cache.write(folder(owner) / each, b"some machine code")
    cache.mark_ready("gap.warmup")
    assert cache.is_ready("gap.warmup")
    file = folder(owner) / name
    file.unlink() if damage == "removed" else file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert not cache.is_ready("gap.warmup")
    cache.discard_damaged(owner)
    assert not file.exists() and (folder(owner) / "steps.nbi").exists()


def test_an_edit_recompiles_only_its_folder_and_the_callers(image):
    """A nested package that no list names calls a second folder, whose constant is two imports away."""
    for warmup in image.glob("matheur/*/warmup.py"):
        warmup.unlink()
    files = {
        "structures/top/kernels/code.py": kernel_source("from matheur.low.kernels import code", "code.run() + 10"),
        "low/kernels/code.py": kernel_source("from ..near import NUMBER", "NUMBER"),
        "low/near.py": "from matheur.low.far import NUMBER",
        "low/far.py": "NUMBER = 1",
        "low/far/leftover.txt": "",
        "structures/top/beside/kernels/code.py": kernel_source("", "100"),
        "structures/top/warmup.py": WARMUP,
    }
    for name, text in files.items():
        (image / "matheur" / name).parent.mkdir(parents=True, exist_ok=True)
        (image / "matheur" / name).write_text(text)

    def warmed_after_adding(name, line):
        with open(image / "matheur" / name, "a") as file:
            file.write(f"\n{line}\n")
        return output_in(image, "-m", "matheur", "warmup").splitlines()[0]

    assert warmed_after_adding("low/far.py", "") == "111 low top beside"
    assert warmed_after_adding("low/unused.py", "") == "all kernels are compiled"
    assert warmed_after_adding("low/far.py", "NUMBER = 2") == "112 low top"
    assert warmed_after_adding("structures/top/kernels/code.py", "# edited") == "112 top"


def test_a_full_disk_is_reported_and_leaves_the_cache_unready(folder, monkeypatch, capsys):
    def compile_onto_a_full_disk(package):
        with monkeypatch.context() as disk:
            disk.setattr(Path, "replace", refuse)
            cache.write(folder() / "step.nbi", b"")

    def refuse(*_):
        raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(compiling, "_compiled", set())
    monkeypatch.setattr(compiling, "_compile", compile_onto_a_full_disk)
    compiling.ensure_compiled("gap")
    assert compiling.is_compiled("gap") and not list(folder().iterdir()) and "No space left" in capsys.readouterr().err


def test_another_processor_has_kernels_of_its_own_unless_they_are_generic(folder, monkeypatch):
    folders = []
    for target in ("", "generic"):
        monkeypatch.setenv("NUMBA_CPU_NAME", target)
        for name in ("one", "other"):
            monkeypatch.setattr(machine, "processor_name", lambda name=name: name)
            folders.append(folder())
    assert folders[0] != folders[1] and folders[2] == folders[3]


def test_a_read_only_cache_is_used_through_one_private_copy(folder, tmp_path, monkeypatch):
    cache.write(folder() / "step.nbi", b"an index")
    cache.mark_ready("gap.warmup")
    monkeypatch.setattr(cache, "_is_writable", lambda _: False)
    assert folder() == folder() and cache.is_ready("gap.warmup") and cache.read(folder() / "step.nbi") == b"an index"
    assert list((tmp_path / "temporary").iterdir()) == [folder().parent]


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="temporary files are private on Windows")
def test_a_folder_that_others_may_write_is_not_used(folder, monkeypatch):
    monkeypatch.setattr(cache, "_is_writable", lambda _: False)
    usual = folder().parent
    usual.chmod(0o777)
    assert folder().parent != usual
