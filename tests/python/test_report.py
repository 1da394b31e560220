"""The pages, in headless Chromium."""
import os
import shutil
import sys
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from support import cli, problem_file, records, rows, run, running, script, summary, wait_for, worker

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
    assert browser.run("byId('scatter').data[4].type") == "scatter"
    assert browser.text("#command") == summary("run")["command"] and "Failed evaluations" in browser.text("#course")
    assert browser.text("#design").split()[:2] == ["id", rows(cli("pick", "run").stdout)[1][0]]

    browser.drag(browser.find("#parallel .track")[0], (0, 20), (0, 70))
    low, high = browser.run("selection.brushes.get(objectives[0])")
    expected = [row for row in front if low <= float(row["f1"]) <= high]
    assert 0 < len(expected) < len(front) and records(browser.export()) == expected
    assert browser.text("#selected") == f"{len(expected):,} of {len(front):,} selected"
    assert browser.run("byId('scatter').data[4].x.length") == len(expected)

    third = browser.find("#rows tbody tr")[2]
    identity = third.text.split()[0]
    third.click()
    assert identity in {row["id"] for row in expected} and browser.text("#design").split()[1] == identity
    browser.find("#clear")[0].click()
    wait_for(lambda: browser.text("#selected") == f"{len(front):,} of {len(front):,} selected")
    browser.errors()


def test_a_large_front_is_drawn_as_a_stated_subset_and_selected_whole(browser):
    F = np.random.default_rng(1).dirichlet(np.ones(3), 100_000)
    F = F.round(12)
    np.savetxt("big.txt", F, fmt="%.12f")
    cli("report", "big.txt")
    browser.open("report.html")
    assert "15,000 of 100,000" in browser.text("#scatter-note") and "2,000 of 100,000" in browser.text("#parallel-note")
    browser.drag(browser.find("#parallel .track")[1], (0, 0), (0, 80))
    low, high = browser.run("selection.brushes.get(objectives[1])")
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


def test_without_webgl_all_but_the_third_axis_works():
    cli("run", "dtlz2", "--evals", 2000, "--seed", 1, "--out", "run")
    plain = Browser("--disable-3d-apis")
    try:
        plain.open("run/report.html")
        plain.drag(plain.find("#scatter .nsewdrag")[0], (-300, -150), (300, 250))
        assert 0 < len(records(plain.export())) < len(records("run/front.csv"))
        plain.drag(plain.find("#parallel .track")[2], (0, 20), (0, 70))
        Select(plain.find("#axis-z")[0]).select_by_visible_text("f3")
        assert "needs WebGL" in plain.text("#scatter-note")
    finally:
        plain.driver.quit()


def test_a_third_axis_loads_the_charts_that_need_webgl(browser):
    cli("run", "dtlz2", "--evals", 500, "--seed", 1, "--out", "run")
    browser.open("run/report.html")
    assert browser.find("#webgl-charts")
    Select(browser.find("#axis-z")[0]).select_by_visible_text("f3")
    wait_for(lambda: browser.find("#scatter .gl-container canvas"))
    Select(browser.find("#axis-z")[0]).select_by_visible_text("none")
    wait_for(lambda: browser.find("#scatter .nsewdrag"))
    browser.drag(browser.find("#scatter .nsewdrag")[0], (-300, -150), (300, 250))
    browser.errors()


PLATE = """
command = ["sh", "-c", "test {holes} -lt 8 || { echo mesh of {holes} holes failed; exit 3; }; echo {gap}"]
protocol = "args"
[variables]
gap = { min = 0.001, max = 1, log = true }
"R&D <b>" = { min = 1, max = 2 }
holes = { min = 0, max = 9, integer = true }
idle = { min = 0, max = 1 }
[outputs]
flow = {}
[objectives]
cost = { minimize = "1 / flow + 500 * `R&D <b>`" }
leak = { minimize = "flow" }
[constraints]
lean = { formula = "flow * 0 + `R&D <b>`", min = 1.5 }
loose = { formula = "flow", max = 50 }
"""


def open_plate(browser, text=PLATE, code=0):
    Path("p.toml").write_text("retries = 0" + text)
    cli("run", "p.toml", "--evals", 400, "--seed", 1, "--out", "run", code=code)
    browser.open("run/report.html")
    return records("run/evaluations.csv")


def test_a_runs_page_explains_it(browser):
    table = open_plate(browser)
    failed = [row for row in table if row["status"] == "failed"]
    assert browser.run("webGl") is None and browser.run("byId('scatter').layout.xaxis.type") == "linear"
    assert "R&D <b>" in browser.text("#parallel") and "gap, log" in browser.text("#parallel")
    assert "log scale" in browser.text("#variables") and "Minimize cost. Minimize leak." == browser.text("#aims")
    lean, loose = browser.text("#constraints").split("loose")
    assert "active on" in lean and "not active" in loose
    assert browser.text("#failures").count("holes failed") == 1 and f"\n{len(failed)} " in browser.text("#failures")
    assert browser.text("#drivers").split("leak")[1].split()[:3] == ["gap", "100%", "Trustworthy:"]
    assert (
        "idle" not in browser.text("#drivers")
        and browser.text("#folder").split()[-1] == f"work/{browser.text('#design').split()[1]}"
    )

    for kind in ("dominated", "infeasible", "failed"):
        browser.find(f"#show-{kind}")[0].click()
    exported = records(browser.export())
    assert sorted(int(row["id"]) for row in exported) == list(range(400))
    assert [row["id"] for row in exported if row["evaluation_kind"] == "failed"] == [row["id"] for row in failed]
    assert all(
        (row["evaluation_kind"] == "infeasible") == (float(row["lean"]) < 1.5) for row in exported if row["lean"]
    )
    assert browser.run("scatter.x.name") == "holes" and min(browser.run("byId('scatter').data[1].x")) == 8
    Select(browser.find("#axis-y")[0]).select_by_visible_text("gap")
    assert browser.run("byId('scatter').layout.yaxis.type") == "log"
    browser.find("#log-y")[0].click()
    assert browser.run("byId('scatter').layout.yaxis.type") == "linear"
    browser.errors()


def test_designs_are_pinned_and_axes_chosen(browser):
    cli("run", "zdt1", "--n-var", 3, "--evals", 3000, "--seed", 1, "--out", "run")
    browser.open("run/report.html")
    assert "on its lower bound" in browser.text("#variables").split("x2")[1] and "Only the front" in browser.text(
        "#drivers-note"
    )
    ids = []
    for place in range(4):
        browser.find("#rows tbody tr")[place].click()
        ids.append(browser.text("#design").split()[1])
        browser.find("#pin")[0].click()
    assert browser.text("#pins tbody tr").split() == ["id", *ids[:3]]
    browser.find("#front summary")[0].click()
    browser.find("#choices input")[0].click()
    assert [name.text for name in browser.find("#parallel .name")] == ["f2 (min)", "x1", "x2", "x3"]
    browser.errors()


@pytest.mark.parametrize(
    "limit, words",
    [
        ('formula = "flow", min = 2', "has met the limit on loose."),
        ('formula = "flow * 0 + `R&D <b>`", max = 1.2', "never all at once"),
    ],
)
def test_a_run_with_nothing_feasible_shows_what_stands_in_the_way(browser, limit, words):
    open_plate(browser, PLATE.replace('formula = "flow", max = 50', limit), code=3)
    assert words in browser.text("#obstacle") and len(browser.find("#violations .js-plotly-plot")) == 2


def test_the_page_of_a_million_evaluations_is_small_and_says_so(browser):
    cli("run", "dtlz2", "--evals", 1e6, "--seed", 1, "--out", "run")
    browser.open("run/report.html")
    assert Path(
        "run/report.html"
    ).stat().st_size < 15e6 and f"of {summary('run')['front_size']:,} front rows" in browser.text("#alerts")


def test_long_names_leave_the_values_in_view_in_a_narrow_window(browser):
    Path("t.csv").write_text(f"{'very_long_' * 30},mass\n1.25,2\n2,1\n")
    cli("report", "t.csv")
    browser.driver.set_window_size(500, 900)
    try:
        browser.open("report.html")
        assert browser.run("document.documentElement.scrollWidth <= innerWidth")
        assert browser.run("byId('design').querySelector('td').getBoundingClientRect().right < innerWidth")
    finally:
        browser.driver.set_window_size(1400, 1500)


def test_a_watched_page_reloads_itself(browser):
    run(worker("time.sleep(0.1)"), evals=3)
    with running("resume", "run", "--evals", 5000):
        wait_for(lambda: len(records("run/evaluations.csv")) > 3)
        with running("report", "run", "--watch"):
            wait_for(Path("run/report.html").exists)
            browser.open("run/report.html")
            first = browser.run("data.run.evaluations")
            assert "still going" in browser.text("#summary") and "updates itself" in browser.text("#live")
            wait_for(lambda: browser.run(f"typeof data === 'object' && data.run.evaluations > {first}"))
    browser.driver.get("about:blank")


def test_the_papers_figures(browser):
    cli("reproduce", "--runs", 1, "--out", "paper", "--preset", "paper-literal")
    browser.open("paper/figures.html")
    assert len(browser.find(".js-plotly-plot")) == 12 + 12 + 8 + 16 and "Preset paper-literal" in browser.text(
        "#summary"
    )


@pytest.mark.parametrize("x, kind", [(1, "front"), (7, "dominated"), (12, "infeasible")])
def test_the_baseline_is_marked(browser, x, kind):
    Path(worker()).write_text(Path("problem.toml").read_text() + f"[baseline]\nx = {x}")
    cli("run", "problem.toml", "--evals", 40, "--seed", 1, "--out", "run")
    browser.open("run/report.html")
    assert browser.run("byId('scatter').data.find(trace => trace.name === 'baseline').x") == [x * x]
    browser.run("choose(data.baseline)")
    assert (
        browser.text("#design-title").lower().startswith("baseline") and kind in browser.text("#design-title").lower()
    )
    browser.errors()


def test_what_is_inactive_is_shown_as_such_and_left_out_by_a_brush(browser):
    Path("beams.csv").write_text("name,area\n<b>light</b>,1\nheavy,2\n")
    Path("p.toml").write_text(
        """
        [variables]
        section = { choices = ["rod", "tube"] }
        bore = { min = 1, max = 20, when = { section = "tube" }, default = 0 }
        probes = { subset = ["a", "b", "c"], size = [1, 2] }
        beam = { table = "beams.csv" }
        [objectives]
        f = { minimize = "bore + count(probes) + beam.area" }
        g = { maximize = "bore + count(probes) + beam.area" }
        """
    )
    cli("run", "p.toml", "--evals", 200, "--seed", 1, "--out", "run")
    front = records("run/front.csv")
    browser.open("run/report.html")
    assert records(browser.export()) == front and "<b>light</b>" in browser.text("#rows")
    assert all(words in browser.text("body") for words in ("when section is tube", "1 to 2 of probes", "one of 2 rows"))
    browser.find("#rows tbody tr")[0].click()
    assert "bore inactive" in browser.text("#design")
    Path("selection.csv").unlink()
    browser.drag(browser.find("#parallel .track")[3], (0, 0), (0, 130))
    assert 0 < len(chosen := records(browser.export())) < len(front) and all(row["bore"] for row in chosen)
    browser.errors()


def test_a_noisy_front_has_error_bars_and_each_value_its_error(browser):
    def fun(x, seed):
        return np.array([x[0], 1 - x[0] + x[1]]) + np.random.default_rng(seed).normal(0, 0.05, 2)

    r = mo.minimize(fun, [(0, 1)] * 2, 2, noisy=True, evals=500, seed=1, out="run")
    browser.open("run/report.html")
    assert "estimates with standard errors" in browser.text("#alerts") and browser.text("#design").count("±") == 2
    assert f"± {r.pick().f_error[0]:.2}" in browser.text("#design") and "repeats" in browser.text("#design")
    assert len(browser.find("#scatter .errorbar")) == len(r) and records(browser.export()) == records("run/front.csv")
    browser.errors()


def test_what_if_follows_the_chosen_design_and_shows_the_limits(browser):
    def panel(p):
        return {"mass": p["t"] + (p["<b>"] == "<i>x"), "sag": (2 - p["t"]) ** 2, "heat": 3 * p["t"]}

    bounds = {"t": (0, 2), "<b>": mo.Choice(["<i>x", "y"])}
    names = dict(objective_names=["mass", "sag"], constraints={"heat": (None, 5)})
    mo.minimize(panel, bounds, evals=50, seed=1, **names).report("page.html")
    browser.open("page.html")
    assert browser.run("byId('slices').layout.shapes.map(line => [line.yref, line.y0])") == [["y3", 5]]
    assert "<i>x" in browser.text("#slices") and "so more are" in browser.text("#outlook")
    first = browser.find("#rows tbody tr")[0]
    wanted = first.text.split()[0]
    first.click()
    wait_for(lambda: browser.text("#what-if-design") == f"Design {wanted}")
    browser.errors()
