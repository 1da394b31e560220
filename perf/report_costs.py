"""How soon a page of 15,000 points can be used, and how closely it follows a brush, in each browser.

Usage: report_costs.py BINARY
"""
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

import browsers
import numpy as np
from selenium.webdriver import ActionChains

POINTS, VARIABLES, LOADS, MOVES = 15_000, 9, 5, 20

# From each move of the pointer until the frame after the one that shows it.
TIMER = """
window.delays = [];
addEventListener('pointermove', event => {
  const twoFrames = then => requestAnimationFrame(() => requestAnimationFrame(then));
  if (event.buttons) twoFrames(() => delays.push(performance.now() - event.timeStamp));
}, { capture: true });
"""


def write_page(binary: str, folder: Path, objectives: int) -> Path:
    rng = np.random.default_rng(1)
    table = np.hstack([rng.dirichlet(np.ones(objectives), POINTS), rng.random((POINTS, VARIABLES))])
    names = [*(f"f{d}" for d in range(objectives)), *(f"x{k}" for k in range(VARIABLES))]
    np.savetxt(folder / "t.csv", table, delimiter=",", header=",".join(names), comments="", fmt="%.17g")
    words = [binary, "report", "t.csv", "--objectives", ",".join(names[:objectives])]
    subprocess.run(words, cwd=folder, check=True, capture_output=True)
    return folder / "report.html"


def seconds_to_open(driver: Any, page: Path) -> float:
    driver.get("about:blank")
    began = time.perf_counter()
    driver.get(page.as_uri())
    driver.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
    assert driver.execute_script("return document.body.dataset.usable")
    return time.perf_counter() - began


def delays_of_a_brush(driver: Any) -> list[float]:
    driver.execute_script(TIMER)
    track = driver.find_elements("css selector", ".track")[3]
    moves = ActionChains(driver, duration=0).move_to_element_with_offset(track, 0, -120).click_and_hold()
    for _ in range(MOVES):
        moves.move_by_offset(0, 12).pause(0.3)
    moves.release().perform()
    return list(driver.execute_script("return delays"))


print("| Browser | Objectives | Usable after | A brush is followed within | At worst |\n|---|---|---|---|---|")
for make in (browsers.chromium, browsers.firefox):
    with tempfile.TemporaryDirectory() as scratch, make(Path(scratch)) as browser:
        for count in (2, 3):
            written = write_page(str(Path(sys.argv[1]).resolve()), Path(scratch), count)
            opening = median(seconds_to_open(browser, written) for _ in range(LOADS))
            delays = delays_of_a_brush(browser)
            following = f"{median(delays):.0f} ms | {max(delays):.0f} ms"
            print(f"| {make.__name__.title()} | {count} | {opening:.2f} s | {following} |")
