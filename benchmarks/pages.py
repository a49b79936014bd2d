"""How the site's page of 8,000 fields answers in Chromium, against one of a tenth of the size.

python -m benchmarks.pages CORPUS
"""

import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser, sync_playwright

from xdm_lsp.cli.main import main as run

_ROUNDS = 5
_TIMED = """async () => {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const timed = async (act) => {
    const start = performance.now();
    act();
    await painted();
    return performance.now() - start;
  };
  const enter = (id, value) => timed(() => {
    document.getElementById(id).value = value;
    document.getElementById(id).dispatchEvent(new Event("input", { bubbles: true }));
  });
  const slowest = async (items, act) => {
    const times = [];
    for (const item of items) times.push(await act(item));
    return Math.max(...times);
  };
  const type = (count) => enter("filter", "name".slice(0, count));
  const jump = (part) => timed(() => scrollTo(0, document.body.scrollHeight * part));
  await painted();
  return {
    "Opening, until all of it has loaded": performance.now(),
    "A key in the filter, the slowest": await slowest([1, 2, 3, 4, 3, 2, 1, 0], type),
    "Showing the types of another format": await enter("target", "Java"),
    "Jumping to another part, the slowest": await slowest([0.5, 1, 0.2], jump),
  };
}"""


def _times(browser: Browser, path: Path) -> dict[str, float]:
    with browser.new_page(viewport={"width": 1280, "height": 900}) as page:
        page.goto(path.as_uri())
        return dict(page.evaluate(_TIMED))


def main() -> None:
    with tempfile.TemporaryDirectory() as site, sync_playwright() as driver:
        assert run(["docs", sys.argv[1], "--out", site]) == 0
        rows = {path: path.read_bytes().count(b'<tr id="field:') for path in Path(site, "resources").iterdir()}
        large = max(rows, key=rows.__getitem__)
        small = min(rows, key=lambda path: abs(rows[path] - rows[large] / 10))
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        rounds = [(_times(browser, small), _times(browser, large)) for _ in range(_ROUNDS)]
    print(f"| Work | {rows[small]:,} fields (ms) | {rows[large]:,} fields (ms) | Growth |\n| --- | --: | --: | --: |")
    for name in rounds[0][0]:
        few, many = (median(times[name] for times in side) for side in zip(*rounds, strict=True))
        print(f"| {name} | {few:.0f} | {many:.0f} | {many / few:.1f} |")


if __name__ == "__main__":
    main()
