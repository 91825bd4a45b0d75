import errno
import os

import pytest

from matheur import InputError
from matheur.files import writing
from matheur.files.text import check_writable, write_atomically


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


def close_the_folder(monkeypatch):
    """Permissions would not stop the superuser."""
    refuse = failing(errno.EACCES)
    monkeypatch.setattr(writing, "open", lambda path, mode: (refuse if "x" in mode else open)(path, mode), False)


def mount_the_file(monkeypatch):
    monkeypatch.setattr(os, "replace", failing(errno.EBUSY))


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plan.sol").write_text("the old plan")
    return tmp_path / "plan.sol"


@pytest.mark.parametrize("text", ["short", "a plan that is longer than the old one"])
@pytest.mark.parametrize("obstacle", [close_the_folder, mount_the_file])
def test_a_file_that_no_rename_can_replace_is_written_in_place(plan, monkeypatch, obstacle, text):
    obstacle(monkeypatch)
    write_atomically(plan, text)
    assert plan.read_text() == text and os.listdir(plan.parent) == [plan.name]


@pytest.mark.parametrize("is_in_place", [False, True])
def test_a_write_with_no_room_leaves_the_old_content_whole(plan, monkeypatch, is_in_place):
    resource = pytest.importorskip("resource")
    if is_in_place:
        close_the_folder(monkeypatch)
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, usual[1]))
    try:
        with pytest.raises(InputError, match="File too large"):
            write_atomically(plan, "x" * 200)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert plan.read_text() == "the old plan" and os.listdir(plan.parent) == [plan.name]


def test_the_draft_is_an_ordinary_file_of_the_folder_and_so_has_its_access(tmp_path, monkeypatch):
    drafts, replace = [], os.replace
    monkeypatch.setattr(os, "replace", lambda draft, target: drafts.append(draft) or replace(draft, target))
    check_writable(tmp_path / "a")
    write_atomically(tmp_path / "a", "")
    (tmp_path / "b").touch()
    assert [draft.parent for draft in drafts] == [tmp_path] and sorted(os.listdir(tmp_path)) == ["a", "b"]
    assert (tmp_path / "a").stat().st_mode == (tmp_path / "b").stat().st_mode


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions")
def test_a_private_file_stays_private(plan):
    plan.chmod(0o600)
    write_atomically(plan, "new")
    assert plan.stat().st_mode & 0o777 == 0o600
