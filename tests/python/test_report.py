"""What the pages show, in headless Chromium."""
import re
import sys
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pytest
from chains import chain
from pages import opened
from support import ROOT, cli, problem_file, records, rows, run, running, script, status, summary, wait_for, worker


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    yield from opened("chromium", tmp_path_factory)


@pytest.fixture
def browser(started):
    yield started
    started.errors()
    started.driver.get("about:blank")


@pytest.mark.parametrize("n_obj", [2, 3, 6])
def test_a_brush_narrows_every_view_and_the_export(browser, n_obj):
    cli("run", "dtlz2", "--n-obj", n_obj, "--evals", 3000, "--seed", 1, "--out", "run")
    front = records("run/front.csv")
    browser.open("run/report.html")
    assert browser.text("#command") == summary("run")["command"] and "Failed evaluations" in browser.text("#course")
    assert browser.card()["id"] == rows(cli("pick", "run").stdout)[1][0]
    browser.brush("f1", 20, 70)
    low, high = browser.limits("f1")
    expected = [row for row in front if low <= float(row["f1"]) <= high]
    assert 0 < len(expected) < len(front) and records(browser.download()) == expected
    assert browser.one("#scatter").accessible_name.startswith(f"{len(expected):,} designs")
    browser.click("#clear")
    assert browser.text("#selected") == f"{len(front):,} of {len(front):,} selected"


def test_a_large_front_is_drawn_as_a_stated_subset_and_selected_whole(browser):
    F = np.random.default_rng(1).dirichlet(np.ones(3), 100_000).round(12)
    np.savetxt("big.txt", F, fmt="%.12f")
    cli("report", "big.txt")
    browser.open("report.html")
    assert "15,000 of 100,000" in browser.text("#scatter-note") and "2,000 of 100,000" in browser.text("#parallel-note")
    browser.brush("column 2", 0, 80)
    low, high = browser.limits("column 2")
    assert len(records(browser.download())) == ((F[:, 1] >= low) & (F[:, 1] <= high)).sum() > 15_000


@pytest.mark.parametrize(
    "answer, code, words",
    [
        ("1, 2, 3.5", 3, "closest value is 3.5, which is 3.5 above it"),
        ("'nan', 1, 0", 1, "Every evaluation failed"),
        ("'nan', 1, 1", 3, "closest value is 1,"),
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
    assert words in browser.run("document.body.innerText") if words else browser.text("#selected") == "1 of 1 selected"


@pytest.mark.parametrize("content, shown", [("a,b\n", "no front to show"), ("a\n2\n1\n", "1 of 1 selected")])
def test_empty_and_one_objective_tables(browser, content, shown):
    cli("report", "-", input=content)
    browser.open("report.html")
    assert shown in browser.run("document.body.innerText")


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
    assert "R&D <b>" in browser.text("#parallel") and "gap, log" in browser.text("#parallel")
    assert "log scale" in browser.text("#variables") and "Minimize cost. Minimize leak." == browser.text("#aims")
    lean, loose = browser.text("#constraints").split("loose")
    assert "active on" in lean and "not active" in loose
    assert re.search(r"leak\s+gap\s+(100|over 99)%\s+Trustworthy:", browser.text("#drivers"))
    assert "idle" not in browser.text("#drivers") and browser.text("#folder").endswith(f"work/{browser.card()['id']}")

    assert f"All have holes 8 to 9, where {len(failed)} of {len(failed)}" in browser.text("#failures")
    browser.click("#failures button")
    exported = records(browser.download())
    assert [(row["id"], row["message"]) for row in exported] == [(row["id"], row["message"]) for row in failed]
    assert browser.one("#axis-x").get_property("value") == "holes"
    browser.click("#clear")
    for kind in browser.run("[...byId('kinds').querySelectorAll('input:not(:checked)')].map(own => own.id)"):
        browser.click(f"#{kind}")
    exported = records(browser.download())
    assert sorted(int(row["id"]) for row in exported) == list(range(400))
    assert all(
        (row["evaluation_kind"] == "infeasible") == (float(row["lean"]) < 1.5) for row in exported if row["lean"]
    )


def test_axes_are_chosen_and_both_views_have_one_colour_for_a_design(browser):
    Path("t.csv").write_text("a,b,c\n0,9,0\n5,5,1\n9,0,100\n")
    cli("report", "t.csv")
    browser.open("report.html")
    in_scatter = "[...byId('scatter').getContext('2d').getImageData(...scatter.pointOf(2), 1, 1).data].slice(0, 3)"
    in_lines = "[...byId('lines').getContext('2d').getImageData(0, 0, 1300, 3).data]"
    for least in ("", "0.5"):
        browser.type("c at least", least)
        pixels = np.reshape(browser.run(in_lines), (-1, 4))
        assert browser.run(in_scatter) == [201, 194, 42] and (abs(pixels[:, :3] - [201, 194, 42]) < 4).all(axis=1).any()
    browser.click("#choose-axes")
    browser.click("#choices input")
    assert [name.text for name in browser.find("#parallel .name")] == ["b (min)", "c (min)"]
    assert browser.download("#picture", "designs.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "limit, words",
    [
        ('formula = "flow", min = 2', "has met the limit on 'loose'"),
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


def test_a_phone_scrolls_over_the_charts_and_keeps_the_design_in_view(browser):
    Path("t.csv").write_text(f"{'very_long_' * 8}Wärmeleitfähigkeit,mass\n1.25,2\n2,1\n")
    cli("report", "t.csv")
    command = browser.driver.execute_cdp_cmd
    command("Emulation.setDeviceMetricsOverride", dict(width=390, height=700, deviceScaleFactor=2, mobile=True))
    command("Emulation.setTouchEmulationEnabled", dict(enabled=True))
    try:
        browser.open("report.html")
        assert browser.run("document.documentElement.scrollWidth") <= 390
        assert browser.run("byId('design').querySelector('td').getBoundingClientRect().right") < 390
        for chart in ("#scatter", ".track"):
            browser.run(f"document.querySelector('{chart}').scrollIntoView({{ block: 'center' }})")
            box, top = browser.run(f"[document.querySelector('{chart}').getBoundingClientRect().toJSON(), scrollY]")
            x, y = box["x"] + box["width"] / 2, box["y"] + 60
            for kind, points in [("Start", [y]), *(("Move", [y + 15 * n]) for n in range(1, 8)), ("End", [])]:
                command(
                    "Input.dispatchTouchEvent", dict(type=f"touch{kind}", touchPoints=[dict(x=x, y=y) for y in points])
                )
            wait_for(lambda: browser.run("scrollY") < top - 40)
            assert 0 < browser.run("byId('brief').getBoundingClientRect().bottom") <= 700
        assert browser.text("#selected") == "2 of 2 selected" and "mass 2" in browser.text("#brief")
    finally:
        command("Emulation.setTouchEmulationEnabled", dict(enabled=False))
        command("Emulation.clearDeviceMetricsOverride", {})


def test_the_page_follows_a_dark_theme(browser):
    def brightness():
        colours = browser.run("['backgroundColor', 'color'].map(own => getComputedStyle(document.body)[own])")
        return [sum(map(int, re.findall(r"\d+", colour))) / 3 for colour in colours], browser.run("palette()(0)")

    cli("report", "-", input="a,b\n1,2\n2,1\n")
    browser.open("report.html")
    (ground, text), point = brightness()
    features = [{"name": "prefers-color-scheme", "value": "dark"}]
    browser.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
    (dark_ground, dark_text), dark_point = brightness()
    browser.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": []})
    assert max(text, dark_ground) < 60 and min(ground, dark_text) > 200 and point != dark_point


def test_a_live_page_tells_of_an_outage_and_of_a_watcher_that_has_gone(browser):
    run(worker("if os.path.exists(home + '/down'): sys.exit('no licence <b>')"), evals=5)
    Path("down").touch()
    with running("resume", "run", "--evals", 50), running("report", "run", "--watch"):
        wait_for(lambda: status("run")["outage"])
        wait_for(lambda: Path("run/report.html").exists() and "no licence" in Path("run/report.html").read_text())
        page = Path("run/report.html").read_text()
    Path("old.html").write_text(re.sub(r'"written":([\d.]+)', lambda own: f'"written":{float(own[1]) - 7300}', page))
    browser.open("old.html")
    assert re.search("does not work.*no licence <b>", browser.text("#alerts"))
    assert re.search("written 2 hours ago.*has stopped", browser.text("#live"))


@pytest.mark.parametrize("most", [1, -1])
def test_a_page_that_was_made_with_a_limit_names_it_and_counts_truly(browser, most):
    run(worker(), evals=60)
    front = records("run/front.csv")
    kept = [row for row in front if float(row["f"]) <= most]
    cli("report", "run", "--where", f"f <= {most}")
    browser.open("run/report.html")
    assert f"has the {len(kept)} of them that meet 'f <= {most}'" in browser.text("#summary")
    assert f"left out ({len(front) - len(kept)})" in browser.text("#kinds")
    assert f"dominated ({60 - len(front)})" in browser.text("#kinds") and f"f <= {most}" in browser.text("#where")


def test_earlier_results_and_failures_that_were_tried_again_are_counted_apart(browser):
    problem = worker(
        "if x > 4 and not os.path.exists(home + '/mended') or x < -8: print('nan 0', flush=True); continue"
    )
    run(problem, out="old", evals=30)
    run(problem, "--from", "old", evals=30)
    Path("mended").touch()
    cli("resume", "run", "--retry-failed", "--evals", 60)
    table = records("run/evaluations.csv")
    failed = [row["origin"] for row in table if row["status"] == "failed"]
    browser.open("run/report.html")
    assert f"and {30 - failed.count('earlier')} given results" in browser.text("#summary")
    charts = browser.run(
        "[...byId('course').children].map(own => [own.firstChild.textContent, own.lastChild.data[0].y])"
    )
    assert dict(charts)["Failed evaluations"][-1] == failed.count("search") == summary("run")["failures"]
    browser.click("#show-failed")
    assert [row["origin"] for row in records(browser.download()) if row["evaluation_kind"] == "failed"] == failed


def test_runs_are_compared_by_name_on_one_scale(browser):
    def study(evals, names):
        def fun(p):
            return {"cost": p["x"] + p.get("y", 0) / 9, "gain": p["x"] ** 0.5}

        bounds = {name: (0, 1) for name in ("y", "x")[evals > 50 :]}
        return mo.minimize(fun, bounds, objective_names=names, maximize=["gain"], evals=evals, seed=1, out=f"r{evals}")

    short, long = study(30, ["cost", "gain"]), study(90, ["gain", "cost"])
    cli("report", "r30", "r90", "--out", "command.html")
    mo.report({"r30": short, "r90": "r90"}, "python.html")
    joint = np.vstack([short.F, long.F[:, ::-1]]) * [1, -1]
    unbeaten = [not any((other <= own).all() and (other < own).any() for other in joint) for own in joint]
    for page in ("command.html", "python.html"):
        browser.open(page)
        exported = records(browser.download())
        assert [row["run"] for row in exported] == ["r30"] * len(short) + ["r90"] * len(long)
        assert [[float(row["cost"]), -float(row["gain"])] for row in exported] == joint.tolist()
        assert [row["best of all"] == "yes" for row in exported] == unbeaten
        assert {row["y"] for row in exported[len(short) :]} == {""}
        ends = browser.run("byId('progress').querySelector('.small').data.map(own => [own.x.at(-1), own.y.at(-1)])")
        assert [end[0] for end in ends] == [30, 90] and 0.5 < ends[0][1] < ends[1][1] <= 1
        assert f"{100 * ends[0][1]:.4g}%" in browser.text("#standings") and "differ" in browser.text("#runs-note")


def test_runs_with_other_objectives_are_not_compared():
    for name, header in (("a.csv", "cost,mass"), ("b.csv", "cost,time")):
        Path(name).write_text(f"{header}\n1,2\n2,1\n")
    assert "b.csv has cost (min), time (min)" in cli("report", "a.csv", "b.csv", code=2).stderr
    assert "--watch" in cli("report", "a.csv", "--wacth", code=2).stderr and not Path("report.html").exists()
    with pytest.raises(ValueError, match="number of runs"):
        mo.report([], "page.html")


def test_cases_and_curves_are_shown_and_the_page_of_150_evaluations_is_light(browser):
    cli(
        "run",
        ROOT / "examples/transformer/transformer.toml",
        "--evals",
        150,
        "--workers",
        2,
        "--seed",
        1,
        "--out",
        "run",
    )
    browser.open("run/report.html")
    assert Path("run/report.html").stat().st_size < 2e6
    assert [own.text for own in browser.find("#shapes h3")] == ["gain.matched", "gain.bridging"]
    response = np.loadtxt(f"run/work/{browser.card()['id']}/matched/response.txt", skiprows=1)
    drawn = browser.run("(({ x, y }) => [x, y])(byId('shapes').querySelector('.small').data.at(-1))")
    assert np.allclose(np.transpose(drawn), response, rtol=1e-5)

    run(chain(), out="loads", evals=5)
    cli("report", "loads")
    browser.open("loads/report.html")
    x = float(browser.card()["x"])
    case, f, *_ = (line.split() for line in browser.text("#cases").splitlines())
    assert case == ["Case", "cruise", "gust"] and list(map(float, f[1:])) == pytest.approx(
        [x * x, 2.5 * x * x], rel=2e-3
    )


def test_the_papers_figures(browser):
    cli("reproduce", "--runs", 1, "--out", "paper", "--preset", "paper-literal")
    browser.open("paper/figures.html")
    assert len(browser.find(".js-plotly-plot")) == 12 + 12 + 8 + 16 and "Preset paper-literal" in browser.text(
        "#summary"
    )


@pytest.mark.parametrize("x, kind", [(1, "front"), (7, "dominated"), (12, "excluded")])
def test_the_baseline_is_marked_and_each_design_has_its_gain_over_it(browser, x, kind):
    Path(worker()).write_text(Path("problem.toml").read_text() + f"[baseline]\nx = {x}")
    cli("run", "problem.toml", "--evals", 40, "--seed", 1, "--out", "run")
    browser.open("run/report.html")
    browser.find("#rows tbody tr")[0].click()
    least = min(float(row["f"]) for row in records("run/front.csv"))
    size, verdict = re.search(r"([\d.]+)% (\w+) than the baseline", browser.card()["f"]).groups()
    assert float(size) == pytest.approx(100 * (1 - least / x**2), abs=0.5) and verdict == "better"
    browser.click("#to-baseline")
    assert browser.text("#design-title") == f"Baseline, {kind}" and browser.card()["origin"] == "baseline"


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
    assert records(browser.download()) == front and "<b>light</b>" in browser.text("#rows")
    assert all(
        words in browser.run("document.body.innerText")
        for words in ("when section is tube", "1 to 2 of probes", "one of 2 rows")
    )
    browser.find("#rows tbody tr")[0].click()
    assert browser.card()["bore"] == "inactive" and browser.card()["probes"] in ("a", "b", "c")
    browser.brush("bore", 0, 130)
    assert 0 < len(chosen := records(browser.download())) < len(front) and all(row["bore"] for row in chosen)


def test_a_noisy_front_has_error_bars_and_each_value_its_error(browser):
    def fun(x, seed):
        return np.array([x[0], 1 - x[0] + x[1]]) + np.random.default_rng(seed).normal(0, 0.05, 2)

    r = mo.minimize(fun, [(0, 1)] * 2, 2, noisy=True, evals=500, seed=1, out="run")
    browser.open("run/report.html")
    assert "estimates with standard errors" in browser.text("#alerts") and browser.text("#design").count("±") == 2
    assert f"± {r.pick().f_error[0]:.2}" in browser.text("#design") and "repeats" in browser.text("#design")
    assert len(browser.find("#replicates tbody tr")) == min(12, r.pick().repeats)
    assert "single (500)" in browser.text("#kinds") and records(browser.download()) == records("run/front.csv")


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
