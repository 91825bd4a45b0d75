import errno
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from matheur.core import cache, compiling, machine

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


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The folder that a new process would choose, with its cache and its temporary files under `tmp_path`."""
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("MATHEUR_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    monkeypatch.setattr(cache, "_private_root", cache._private_root.__wrapped__)
    monkeypatch.setattr(cache, "cache_folder", cache.cache_folder.__wrapped__)
    monkeypatch.setattr(cache, "write_failures", set())
    return lambda package="gap": cache.cache_folder(package)


@pytest.fixture
def image(tmp_path):
    """A warmed installation, copied to another place with every file's time reset."""
    shutil.copytree(cache._ROOT, tmp_path / "matheur", ignore=shutil.ignore_patterns("__pycache__"))
    compiling.ensure_compiled("knapsack")
    for kept in map(cache.cache_folder, ("knapsack", *cache._SHARED)):
        shutil.copytree(kept, tmp_path / "cache" / kept.name)
    for path in tmp_path.rglob("*"):
        os.utime(path, (0, 0))
    return tmp_path


def loaded(image):
    """In a new process: whether all was compiled, and how many signatures were loaded and how many compiled."""
    variables = {**os.environ, "MATHEUR_CACHE": str(image / "cache"), "PYTHONPATH": str(image)}
    *facts, file = subprocess.check_output([sys.executable, "-c", LOAD], cwd=image, env=variables).split(None, 3)
    assert Path(os.fsdecode(file.strip())).is_relative_to(image)
    return b" ".join(facts).decode()


def test_a_warmed_image_compiles_nothing(image):
    assert loaded(image) == "True 1 0"


def test_a_damaged_kernel_is_built_again_once(image):
    for suffix, damage in (("nbi", "emptied"), ("nbc", "truncated")):
        for file in image.glob(f"cache/knapsack-*/*.{suffix}"):
            file.write_bytes(DAMAGE[damage](file.read_bytes()))
        assert loaded(image) == "False 0 1"
    assert loaded(image) == "True 1 0"


@pytest.mark.parametrize("damage", [*DAMAGE, "removed"])
@pytest.mark.parametrize("owner", ["gap", "assignment"])
@pytest.mark.parametrize("name", ["step.nbi", "step.1.nbc"])
def test_any_damage_is_seen_and_costs_only_that_kernel(folder, owner, name, damage):
    for each in ("step.nbi", "step.1.nbc", "steps.nbi"):
        cache.write(folder(owner) / each, b"some machine code")
    cache.mark_ready("gap")
    assert cache.is_ready("gap")
    file = folder(owner) / name
    file.unlink() if damage == "removed" else file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert not cache.is_ready("gap")
    cache.discard_damaged("gap")
    assert not file.exists() and (folder(owner) / "steps.nbi").exists()


@pytest.mark.parametrize(
    ("source", "matters"),
    [("gap/kernels/moves.py", True), ("assignment/data.py", True), ("gap/warmup.py", True), ("gap/formats.py", False)],
)
def test_a_change_to_what_kernels_are_made_from_gives_a_new_folder(image, monkeypatch, source, matters):
    before = cache._folder_name("gap")
    monkeypatch.setattr(cache, "_ROOT", image / "matheur")
    with open(image / "matheur" / source, "a") as file:
        file.write("LIMIT = 2")
    assert (cache._folder_name("gap") != before) == matters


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
    cache.mark_ready("gap")
    monkeypatch.setattr(cache, "_is_writable", lambda _: False)
    assert folder() == folder() and cache.is_ready("gap") and cache.read(folder() / "step.nbi") == b"an index"
    assert list((tmp_path / "temporary").iterdir()) == [folder().parent]


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="temporary files are private on Windows")
def test_a_folder_that_others_may_write_is_not_used(folder, monkeypatch):
    monkeypatch.setattr(cache, "_is_writable", lambda _: False)
    usual = folder().parent
    usual.chmod(0o777)
    assert folder().parent != usual
