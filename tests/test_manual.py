"""Every snippet of the docs, every example and every model runs, in a scratch copy of the project's samples."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

import matheur
from matheur.cli import main
from tests.conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    for folder in ("instances", "models"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_snippets_of_a_page_run_and_its_links_lead_somewhere(page, scratch):
    text, names = page.read_text("utf-8"), {"__name__": "snippet"}
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "python":
            exec(code, names)
        for command in re.findall(r"(?:^|/bin/)matheur (.*)", code, re.MULTILINE) if language != "python" else ():
            assert main(shlex.split(command, comments=True)) == 0, command
    for link in re.findall(r"\]\(([^)#:]+)[)#]", text):
        assert (page.parent / link).exists(), link


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.py")), ids=lambda path: path.name)
def test_an_example_runs(example, tmp_path):
    finished = subprocess.run([sys.executable, example], cwd=tmp_path, capture_output=True, text=True)
    assert finished.returncode == 0 and finished.stdout, finished.stderr
    assert "raised" not in finished.stdout


@pytest.mark.parametrize("model", sorted((ROOT / "models").glob("*.py")), ids=lambda path: path.name)
def test_a_model_is_solved(model):
    assert matheur.check(model, matheur.solve(model, callback=lambda _: True))


@pytest.mark.parametrize("package", ["", "compare", "gap", "knapsack", "pmedian", "routing"])
def test_the_docs_name_all_that_is_public(package):
    module = getattr(matheur, package) if package else matheur
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    assert [name for name in module.__all__ if not getattr(module, name) or not re.search(rf"\b{name}\b", manual)] == []
