"""The case page of a continental grid: its figure data, and how quickly it answers in Chromium.

python -m benchmarks.page [EDGES.csv]

The result is made up, with 200 channels of 3,600 samples and 300 frames of states. The network
is a lattice of 9,312 nodes unless a file is given. Times stand beside those of a 24-node page.
"""

import shutil
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from time import perf_counter

import django
from django.conf import settings
from playwright.sync_api import Page, sync_playwright

from frontend.report import HERE
from frontend.result import result_view
from solver import Network
from solver.formats import read_network
from solver.layout import layout
from tests.frontend.factory import lattice, made_up_result
from tests.frontend.site import Site

MOST_MEGABYTES = 3
PAINTED = "() => new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
FRAMES = 10


def measure(network: Network, sensors: int, page: Page) -> dict[str, float]:
    result = made_up_result(network, sensors=sensors, samples=3600, frames=300)
    figures: dict[str, float] = {}

    def timed(name: str, action: Callable[[], object], repeats: int = 1) -> None:
        start = perf_counter()
        for _ in range(repeats):
            action()
            page.evaluate(PAINTED)
        figures[f"{name} (s)"] = (perf_counter() - start) / repeats

    start = perf_counter()
    positions = layout(network)
    figures["Layout, once in the worker (s)"] = perf_counter() - start
    timed("Build the view", lambda: result_view(result, network, positions, detail_url="/"))
    for name, url in [("Figure data (MB)", "/"), ("Figure data in the report (MB)", "")]:
        figures[name] = len(result_view(result, network, positions, detail_url=url).data) / 1e6
    with Site() as site:
        url = site.add_result(result, network, positions)
        timed("Load and draw", lambda: _load(page, url))
        figures["SVG elements"] = page.locator("svg *").count()
        timed("Step the time slider", lambda: page.press(".player input", "ArrowRight"), FRAMES)
        timed("Choose a candidate", lambda: page.check("[value='0-1']"))
        timed("Zoom to the source", lambda: page.click("[data-zoom=source]"))
        timed("Zoom in time, with detail", lambda: _zoom_in_time(page))
    return figures


def _load(page: Page, url: str) -> None:
    page.goto(url)
    page.wait_for_selector("[data-plot=spectrum] .js-line")


def _zoom_in_time(page: Page) -> None:
    plot = "document.querySelector('[data-plot=fit]')"
    page.evaluate(f"() => {{ Plotly.relayout({plot}, {{'xaxis.range': [20, 25]}}) }}")
    page.wait_for_function(f"() => {plot}.data[0].x0 > 19")


def main() -> int:
    engine = "django.template.backends.django.DjangoTemplates"
    settings.configure(
        STATIC_URL="/static/", TEMPLATES=[{"BACKEND": engine, "DIRS": [HERE / "templates"]}]
    )
    django.setup()
    network = read_network(Path(sys.argv[1])) if sys.argv[1:] else lattice(97, 96)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        small, large = (
            measure(one, sensors, browser.new_page(viewport={"width": 1440, "height": 900}))
            for one, sensors in [(lattice(), 8), (replace(network, coordinates=None), 200)]
        )
    print(f"| | 24 nodes | {network.size:,} nodes | Ratio |\n|---|---|---|---|")
    for name, value in large.items():
        print(f"| {name} | {small[name]:.4g} | {value:.4g} | {value / small[name]:.1f} |")
    return int(large["Figure data (MB)"] > MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
