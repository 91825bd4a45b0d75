import shutil

import pytest

from matheur.compare import Comparison
from tests.compare.logs import run

NASTY = ["<script>window.hacked=1</script>", "=1+1", r"$\input{x}$ & 5%_|"]


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    instances = [*NASTY, "a", "b", "c"]  # enough for a p-value
    runs = [run(i, s, 100 + place + k, seed=k) for i in instances for place, s in enumerate(NASTY) for k in range(3)]
    return Comparison(runs, {}).write(tmp_path_factory.mktemp("report"))


def test_names_stay_text_in_every_format(page):
    tables = page.parent / "tables"
    assert "<script" not in page.read_text("utf-8") and "<script>" not in (tables / "summary.md").read_text()
    assert "\n'=1+1," in (tables / "summary.csv").read_text()
    assert r"\$\textbackslash{}input\{x\}\$ \& 5\%\_\textbar{}" in (tables / "summary.tex").read_text()


@pytest.mark.parametrize("width", [1280, 360])
def test_the_page_works_offline_in_a_browser(page, width):
    api = pytest.importorskip("playwright.sync_api", reason="install the `browser` extra")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if chromium is None:
        pytest.skip("Chromium is not on the PATH")
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        tab, requests = browser.new_page(viewport={"width": width, "height": 800}, offline=True), []
        tab.on("request", lambda request: requests.append(request.url))
        tab.goto(page.as_uri())
        assert tab.inner_text("#verdict p").startswith(f"{NASTY[0]} has the smallest mean gap")
        assert tab.evaluate("window.hacked") is None and requests == [page.as_uri()]
        assert tab.evaluate("document.images.length > 4 && [...document.images].every(i => i.naturalWidth > 0)")
        assert tab.evaluate("document.documentElement.scrollWidth") <= width
        lines_of_each_p_value = "[...document.querySelectorAll('.whole')].map(p => p.getClientRects().length)"
        assert tab.evaluate(lines_of_each_p_value) == [1, 1]
        browser.close()
