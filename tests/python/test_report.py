"""The pages, in headless Chromium."""
import os
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from support import cli, problem_file, records, rows, script, summary, wait_for

FLAGS = (
    "--headless --window-size=1400,1500 --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update "
    "--disable-sync --disable-dev-shm-usage"
).split()


class Browser:
    def __init__(self, *flags):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        for flag in (*FLAGS, *flags, *["--no-sandbox"] * (os.geteuid() == 0)):
            options.add_argument(flag)
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)

    def open(self, page):
        self.driver.get(Path(page).resolve().as_uri())
        wait_for(lambda: self.run("document.body.dataset.ready") or self.errors())
        assert (
            self.run("document.body.dataset.ready") and self.run("performance.getEntriesByType('resource').length") == 0
        )

    def errors(self):
        log = self.driver.get_log("browser")
        assert not log, log

    def run(self, expression):
        return self.driver.execute_script(f"return {expression}")

    def find(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def text(self, selector):
        return self.find(selector)[0].text

    def drag(self, target, start, by):
        before = self.text("#selected")
        moves = webdriver.ActionChains(self.driver).move_to_element_with_offset(target, *start).click_and_hold()
        moves.move_by_offset(by[0] // 2, by[1] // 2).move_by_offset(by[0] // 2, by[1] // 2).release().perform()
        wait_for(lambda: self.text("#selected") != before)

    def export(self):
        self.driver.execute_cdp_cmd("Page.setDownloadBehavior", {"behavior": "allow", "downloadPath": os.getcwd()})
        self.find("#export")[0].click()
        wait_for(lambda: Path("selection.csv").exists() and Path("selection.csv").stat().st_size)
        return "selection.csv"


@pytest.fixture(scope="module")
def browser():
    instance = Browser("--enable-unsafe-swiftshader")
    yield instance
    instance.driver.quit()


@pytest.mark.parametrize("n_obj", [2, 3, 6])
def test_a_brush_narrows_every_view_and_the_export(browser, n_obj):
    cli("run", "dtlz2", "--n-obj", n_obj, "--evals", 3000, "--seed", 1, "--out", "run")
    front = records("run/front.csv")
    browser.open("run/report.html")
    assert browser.run("byId('scatter').data[1].type") == ("scattergl" if n_obj == 2 else "scatter3d")
    assert browser.text("#command") == summary("run")["command"] and "Failed evaluations" in browser.text("#course")
    assert browser.text("#design").split()[:2] == ["id", rows(cli("pick", "run").stdout)[1][0]]

    browser.drag(browser.find("#parallel .axis-brush .background")[0], (0, 20), (0, 70))
    low, high = browser.run("byId('parallel').data[0].dimensions[0].constraintrange")
    expected = [row for row in front if low <= float(row["f1"]) <= high]
    assert 0 < len(expected) < len(front) and records(browser.export()) == expected
    assert browser.text("#selected") == f"{len(expected):,} of {len(front):,} selected"
    assert browser.run("byId('scatter').data[1].x.length") == len(expected)

    third = browser.find("#rows tbody tr")[2]
    identity = third.text.split()[0]
    third.click()
    assert identity in {row["id"] for row in expected} and browser.text("#design").split()[1] == identity
    browser.find("#clear")[0].click()
    wait_for(lambda: browser.text("#selected") == f"{len(front):,} of {len(front):,} selected")
    browser.errors()


def test_a_large_front_is_drawn_as_a_stated_subset_and_selected_whole(browser):
    F = np.random.default_rng(1).dirichlet(np.ones(3), 100_000)
    np.savetxt("big.txt", F)
    cli("report", "big.txt")
    browser.open("report.html")
    assert "15,000 of 100,000" in browser.text("#scatter-note") and "2,000 of 100,000" in browser.text("#parallel-note")
    browser.drag(browser.find("#parallel .axis-brush .background")[1], (0, 0), (0, 80))
    low, high = browser.run("byId('parallel').data[0].dimensions[1].constraintrange")
    assert len(records(browser.export())) == ((F[:, 1] >= low) & (F[:, 1] <= high)).sum() > 15_000


def test_names_and_labels_stay_text(browser):
    attack = "</script><img src=x onerror=document.title='hit'><a href='x'>a</a>"
    Path("t.csv").write_text(f'"{attack}",=g,"{attack}2"\n1,2,"{attack}"\n2,-1,=cmd|calc\n')
    cli("report", "t.csv", "--out", "pages/t.html")
    browser.open("pages/t.html")
    assert "hit" not in browser.driver.title and not browser.find("img, svg a") and attack in browser.text("#rows")
    assert rows(Path(browser.export()).read_text()) == [
        [attack, "'=g", f"{attack}2"],
        ["1", "2", attack],
        ["2", "-1", "'=cmd|calc"],
    ]


@pytest.mark.parametrize(
    "answer, code, words",
    [
        ("1, 2, 3.5", 3, "c is 3.5, above 0"),
        ("'nan', 1, 0", 1, "no evaluation succeeded"),
        ("'nan', 1, 1", 3, "c is 1, above 0"),
        ("1, 1, 0", 0, None),
        ("float(line), '-inf', 0", 0, "Infinite values"),
    ],
)
def test_odd_results_are_explained(browser, answer, code, words):
    program = script(f"import sys\nfor line in sys.stdin:\n    print({answer}, flush=True)")
    cli(
        "run",
        problem_file([sys.executable, program], tail="[constraints]\nc = { max = 0 }"),
        "--evals",
        30,
        "--out",
        "run",
        code=code,
    )
    browser.open("run/report.html")
    assert words in browser.text("#alerts") if words else browser.text("#selected") == "1 of 1 selected"


@pytest.mark.parametrize("content, shown", [("a,b\n", "no front to show"), ("a\n2\n1\n", "1 of 1 selected")])
def test_empty_and_one_objective_tables(browser, content, shown):
    cli("report", "-", input=content)
    browser.open("report.html")
    assert shown in browser.text("body")


def test_without_webgl_a_box_in_the_scatter_still_selects():
    cli("run", "dtlz2", "--evals", 2000, "--seed", 1, "--out", "run")
    plain = Browser("--disable-3d-apis")
    try:
        plain.open("run/report.html")
        plain.drag(plain.find("#scatter .nsewdrag")[0], (-150, 0), (120, 100))
        assert "need WebGL" in plain.text("#parallel-note") and 0 < len(records(plain.export())) < len(
            records("run/front.csv")
        )
    finally:
        plain.driver.quit()


def test_the_papers_figures(browser):
    cli("reproduce", "--runs", 1, "--out", "paper", "--preset", "paper-literal")
    browser.open("paper/figures.html")
    assert len(browser.find(".js-plotly-plot")) == 12 + 12 + 8 + 16 and "Preset paper-literal" in browser.text(
        "#summary"
    )
