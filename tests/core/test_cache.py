import os
import tempfile

import pytest

from matheur.core import cache, machine


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The folder that a new process would choose, with its cache and its temporary files under `tmp_path`."""
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("MATHEUR_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    monkeypatch.setattr(cache, "_private_root", cache._private_root.__wrapped__)
    return lambda: cache.cache_folder.__wrapped__("gap")


def test_another_processor_has_kernels_of_its_own_unless_they_are_generic(folder, monkeypatch):
    folders = []
    for target in ("", "generic"):
        monkeypatch.setenv("NUMBA_CPU_NAME", target)
        for name in ("one", "other"):
            monkeypatch.setattr(machine, "processor_name", lambda name=name: name)
            folders.append(folder())
    assert folders[0] != folders[1] and folders[2] == folders[3]


def test_a_read_only_cache_is_used_through_one_private_copy(folder, tmp_path, monkeypatch):
    (folder() / "ready").touch()
    monkeypatch.setattr(cache, "_is_writable", lambda _: False)
    assert folder() == folder() and (folder() / "ready").exists()
    assert list((tmp_path / "temporary").iterdir()) == [folder().parent]


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="temporary files are private on Windows")
def test_a_folder_that_others_may_write_is_not_used(folder, monkeypatch):
    monkeypatch.setattr(cache, "_is_writable", lambda _: False)
    usual = folder().parent
    usual.chmod(0o777)
    assert folder().parent != usual
