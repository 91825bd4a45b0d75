import pytest

from matheur.core.compiling.sources import ROOT, kernel_folders, packages_to_compile, sources_of

FOLDERS = sorted(".".join(folder.relative_to(ROOT).parts) for folder in ROOT.rglob("kernels"))


def test_the_sources_are_those_that_a_parser_finds():
    graph = pytest.importorskip("grimp").build_graph("matheur", cache_dir=None)
    for name in [*FOLDERS, *(f"{package}.warmup" for package in packages_to_compile())]:
        own = {f"matheur.{name}", *graph.find_children(f"matheur.{name}")}
        found = {f"matheur.{module}".removesuffix(".__init__") for module in sources_of(name)}
        assert found == own.union(*map(graph.find_upstream_modules, own))


def test_some_warmup_reaches_each_folder_of_kernels():
    assert {folder for package in packages_to_compile() for folder in kernel_folders(f"{package}.warmup")} == {*FOLDERS}
