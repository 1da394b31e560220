"""A user's jobs on the report, with real clicks, drags and keys, in Chromium and in Firefox."""
import contextlib
import time
from pathlib import Path

import numpy as np
import pytest
from pages import opened
from selenium.common import WebDriverException
from selenium.webdriver import ActionChains, Keys
from support import cli, records, rows, run, running, wait_for, worker

SHELF = """
[variables]
depth = { min = 1, max = 9 }
span = { min = 1, max = 4 }
wood = { choices = ["oak", "pine", "ash"] }
[objectives]
mass = { minimize = 'depth * if(wood == "pine", 0.07, 0.12) + 0.01 * span' }
stiffness = { maximize = 'depth ^ 0.5 * if(wood == "pine", 1, 1.3) * 1000 * (1 - (span - 2) ^ 2 / 10)' }
"""


@pytest.fixture(scope="module", params=["chromium", "firefox"])
def started(request, tmp_path_factory):
    yield from opened(request.param, tmp_path_factory)


@pytest.fixture
def browser(started):
    yield started
    started.errors()
    started.driver.get("about:blank")


@pytest.fixture(scope="module")
def shelf_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("shelf")
    (folder / "shelf.toml").write_text(SHELF)
    cli("run", "shelf.toml", "--evals", 300, "--seed", 1, "--out", "run", cwd=folder)
    return folder / "run"


@pytest.fixture
def front(browser, shelf_run):
    browser.open(shelf_run / "report.html")
    return records(shelf_run / "front.csv")


def within(table, name, limits):
    return [row for row in table if limits[0] <= float(row[name]) <= limits[1]]


def table_page(browser, text, *flags):
    Path("t.csv").write_text(text)
    cli("report", "t.csv", *flags)
    browser.open("report.html")


def test_a_typed_limit_gives_the_rows_and_the_design_that_pick_gives(browser, front, shelf_run):
    browser.find("#rows td:first-child")[-1].click()
    browser.type("mass at most", "0.6")
    expected = within(front, "mass", (0, 0.6))
    assert 2 < len(expected) < len(front) and records(browser.download()) == expected
    assert browser.text("#selected") == f"{len(expected)} of {len(front)} selected"
    assert browser.card()["id"] == rows(cli("pick", shelf_run, "--where", "mass <= 0.6").stdout)[1][0]
    browser.type("mass at most", "0,6")
    assert "Not applied" in browser.text("#limits") and records(browser.download()) == front
    browser.type("mass at most", "-1")
    assert browser.text("#design-title") == "No design is within the limits"


def test_a_brush_can_be_read_and_an_open_end_stays_open(browser, front, shelf_run):
    browser.brush("span", 0, -140)
    limits = browser.limits("span")
    assert np.isfinite(limits[0]) and limits[1] == np.inf
    assert records(browser.download()) == within(front, "span", limits)
    browser.click("#show-dominated")
    wanted = within(records(shelf_run / "evaluations.csv"), "span", limits)
    found = records(browser.download())
    assert max(float(row["span"]) for row in found) > max(float(row["span"]) for row in front)
    assert {row["id"] for row in found} <= {row["id"] for row in wanted} and len(found) > 0.9 * len(wanted)


def test_a_box_leaves_limits_that_are_listed_and_can_be_removed(browser, front):
    browser.select("#axis-x", "depth")
    browser.drag(browser.one("#scatter"), (-200, -150), (400, 250))
    browser.select("#axis-x", "mass")
    expected = within(within(front, "depth", browser.limits("depth")), "stiffness", browser.limits("stiffness"))
    assert 0 < len(expected) < len(front) and records(browser.download()) == expected
    browser.click("Remove the limit on depth")
    browser.click("Remove the limit on stiffness")
    assert browser.text("#selected") == f"{len(front)} of {len(front)} selected"


def test_a_click_on_a_point_chooses_it(browser, front):
    lightest = min(front, key=lambda row: float(row["mass"]))
    x, y = browser.run("scatter.frame.at(0, 0)")
    canvas = browser.one("#scatter")
    offset = (x - canvas.size["width"] / 2 - 3, y - canvas.size["height"] / 2 + 3)
    ActionChains(browser.driver).move_to_element_with_offset(canvas, *map(round, offset)).click().perform()
    assert browser.card()["id"] == lightest["id"] and browser.card()["wood"] == lightest["wood"]


def test_a_reload_the_address_and_a_saved_copy_all_give_the_same_page(browser, front):
    def seen():
        texts = [browser.text(part) for part in ("#selected", "#design", "#pins", "#rows", "#tracks", "#legend")]
        return texts, browser.limits("mass"), browser.run("byId('scatter').toDataURL()")

    pinned = []
    for place in range(5):
        browser.find("#rows td:first-child")[place].click()
        browser.click("#pin")
        pinned.append(browser.card()["id"])
    browser.type("mass at least", "0.2")
    browser.select("#new-limit", "wood")
    browser.click("#add-limit")
    browser.keys(Keys.SPACE)
    browser.select("#axis-z", "depth")
    browser.select("#axis-colour", "span")
    browser.click("#log-y")
    browser.drag(browser.one("#scatter"), (0, 0), (60, 20))
    browser.find("#rows th button")[2].click()
    before, address = seen(), browser.address()
    assert records(browser.download("#export-pins", "pinned.csv")) == [
        next(row for row in front if row["id"] == own) for own in pinned
    ]
    assert {row["wood"] for row in records(browser.download())} <= {"pine", "ash"}
    copy = browser.download("#save", "decision.html")
    for page in (address, copy):
        browser.open(page)
        assert seen() == before


def test_the_keyboard_alone_limits_sorts_chooses_pins_and_exports(browser, front):
    def tab_to(test):
        for _ in range(120):
            browser.keys(Keys.TAB)
            if browser.run(f"document.activeElement.matches('{test}')"):
                return
        pytest.fail(f"the Tab key never reaches {test}")

    tab_to('[aria-label="mass at most"]')
    browser.keys(*[Keys.DOWN] * 10)
    expected = within(front, "mass", browser.limits("mass"))
    tab_to("#scatter")
    knee = float(browser.card()["mass"])
    browser.keys(Keys.RIGHT)
    assert len(expected) < len(front) and float(browser.card()["mass"]) > knee
    tab_to("#rows th:nth-child(3) button")
    browser.keys(Keys.ENTER)
    assert browser.run("document.activeElement.parentNode.getAttribute('aria-sort')") == "descending"
    tab_to("#rows tbody tr")
    browser.keys(Keys.HOME, Keys.DOWN)
    stiffest = sorted(expected, key=lambda row: -float(row["stiffness"]))
    assert browser.column(0) == [row["id"] for row in stiffest[:100]] and browser.card()["id"] == stiffest[1]["id"]
    browser.one("#pin").send_keys(Keys.ENTER)
    assert f"design {stiffest[1]['id']}" in browser.text("#pins") and browser.run("document.activeElement.id") == "pin"


def test_every_control_has_a_name(browser, front):
    browser.click("#choose-axes")
    controls = [
        own for own in browser.find("button, input, select, canvas[tabindex], [role=img]") if own.is_displayed()
    ]
    assert len(controls) > 30 and [own.get_attribute("outerHTML") for own in controls if not own.accessible_name] == []


def test_numbers_have_the_digits_that_tell_rows_apart(browser):
    lines = [
        "part,cost,life,drift",
        "007,1250371,4990.000012345,0",
        "008,1250372,4990.000012344,NA",
        "9,1250390.5,4000.123456789,1e-3",
    ]
    table_page(browser, "\n".join([*lines, "10,1250391,3000,25"]), "--objectives", "cost,life")
    assert [browser.column(place)[:3] for place in range(4)] == [
        ["1250371", "1250372", "1250390.5"],
        ["4990.000012345", "4990.000012344", "4000"],
        ["007", "008", "9"],
        ["0", "NA", "1e-3"],
    ]
    assert {"1250375", "4500"} <= {tick.text for tick in browser.find(".tick")}
    browser.select("#axis-y", "drift")
    browser.click("#log-y")
    assert "1 have no value" in browser.text("#scatter-note") and "a place for 0" in browser.text("#scatter-note")
    assert browser.run("[...view.scaleOf('drift').places].map(place => Math.round(100 * place))") == [0, None, 9, 100]
    assert [row["part"] for row in records(browser.download())] == ["007", "008", "9", "10"]


def test_names_and_labels_stay_text_in_the_page_the_address_and_the_export(browser):
    attack = "</script><img src=x onerror=document.title='hit'>&#%=<a href='x'>a</a>"
    table_page(browser, f'"{attack}",=g,__proto__\n1,2,"{attack}"\n2,-1,=cmd|calc\n3,-2,other\n')
    browser.type(f"{attack} at most", "2")
    browser.click("#add-limit")
    browser.click("#pin")
    browser.open(browser.address() + "&min.%3Cimg%20src%3Dx%3E=1&x=%3Cb%3E&turn=no&pin=99")
    assert "hit" not in browser.driver.title and not browser.find("img, main a, main b")
    assert attack in browser.text("#rows") and "a limit on <img src=x>" in browser.text("#strangers")
    assert "does not hold 1 of" in browser.text("#pins-note")
    expected = [[attack, "'=g", "__proto__"], ["1", "2", attack], ["2", "-1", "'=cmd|calc"]]
    assert rows(browser.download().read_text()) == expected


def test_a_watched_page_gets_new_results_and_keeps_the_users_work(browser):
    def has_more_than(evaluations):
        time.sleep(0.2)
        # In the middle of a reload there is no page to ask.
        with contextlib.suppress(WebDriverException, AssertionError, TypeError):
            return browser.run(f"document.body.dataset.ready && run.evaluations > {evaluations}")

    run(worker("time.sleep(0.1)"), evals=20)
    with running("resume", "run", "--evals", 5000), running("report", "run", "--watch") as watcher:
        wait_for(Path("run/report.html").exists)
        browser.open("run/report.html")
        assert "updates itself" in browser.text("#live")
        browser.click("#pause")
        browser.type("f at most", "3")
        browser.click("#pin")
        browser.find("#rows th button")[2].click()
        first, pinned, focused = browser.run("[run.evaluations, state.pin, document.activeElement.id]")
        browser.click("#pause")
        wait_for(lambda: has_more_than(first))
        browser.click("#pause")
        assert browser.limits("f")[1] == 3 and f"design {pinned[0]}" in browser.text("#pins")
        assert browser.one(f"#{focused}").text.endswith("▲") and watcher.poll() is None
        browser.driver.get("about:blank")
