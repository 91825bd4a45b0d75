from collections import Counter

from tests.conftest import ROOT


def test_no_folder_of_the_source_has_over_18_modules():
    sizes = Counter(path.parent for path in (ROOT / "matheur").rglob("*.py"))
    assert sizes and {folder: size for folder, size in sizes.items() if size > 18} == {}
