"""A user's hands and eyes on a report."""
import sys
from pathlib import Path

import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select
from support import ROOT, wait_for

sys.path.append(str(ROOT / "scripts"))
import browsers  # noqa: E402

CATCH_ERRORS = "window.faults = []; addEventListener('error', event => faults.push(event.message))"
AS_THE_PAGE = """
    const script = Object.assign(document.createElement('script'), { text: arguments[0] });
    document.head.appendChild(script).remove();
    return window.answer;
"""


class Browser:
    def __init__(self, name, downloads):
        if name == "firefox" and not browsers.GECKODRIVER.exists():
            pytest.skip("Firefox needs geckodriver; run `make conda-tools`")
        self.name, self.downloads = name, downloads
        self.driver = getattr(browsers, name)(downloads)

    def open(self, page):
        self.driver.get("about:blank")
        self.driver.get(page if str(page).startswith("file:") else Path(page).resolve().as_uri())
        wait_for(lambda: self.run("document.body.dataset.ready") or self.errors())
        assert self.run("performance.getEntriesByType('resource').length") == 0
        self.driver.execute_script(CATCH_ERRORS)

    def errors(self):
        assert not self.run("window.faults") and not (self.name == "chromium" and self.driver.get_log("browser"))

    def run(self, expression):
        """As a script of the page's own, since Firefox hides its constants from the driver's."""
        script = f"try {{ window.answer = [{expression}] }} catch (error) {{ window.answer = [null, String(error)] }}"
        answer, *fault = self.driver.execute_script(AS_THE_PAGE, script)
        assert not fault, fault
        return answer

    def find(self, selector):
        return self.driver.find_elements("css selector", selector)

    def one(self, selector):
        """By its selector, or by the name that a screen reader gives it."""
        return (self.find(selector if selector[0] in "#." else f'[aria-label="{selector}"]') or [None])[0]

    def text(self, selector):
        return self.one(selector).text

    def click(self, selector):
        self.one(selector).click()

    def select(self, selector, text):
        Select(self.one(selector)).select_by_visible_text(text)

    def type(self, label, text):
        field = self.one(label)
        field.send_keys(Keys.END, Keys.BACKSPACE * len(field.get_property("value")), text)

    def keys(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def limits(self, name):
        """As they can be read on the page."""
        sides = [("at least", "-inf"), ("at most", "inf")]
        return [float(self.one(f"{name} {words}").get_property("value") or end) for words, end in sides]

    def card(self):
        return {
            row.text.split("\n")[0].split()[0]: row.find_element("css selector", "td").text
            for row in self.find("#design tr")
        }

    def column(self, place):
        return self.run(f"[...document.querySelectorAll('#rows tbody tr')].map(row => row.cells[{place}].textContent)")

    def drag(self, target, start, by):
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", target)
        moves = ActionChains(self.driver, duration=20).move_to_element_with_offset(target, *start).click_and_hold()
        moves.move_by_offset(by[0] // 2, by[1] // 2).move_by_offset(by[0] // 2, by[1] // 2).release().perform()

    def brush(self, name, start, by):
        self.drag(self.one(f"Limit {name}").find_element("xpath", "../div"), (0, start), (0, by))

    def download(self, button="#export", name="selection.csv"):
        path = self.downloads / name
        self.click(button)
        wait_for(lambda: path.exists() and path.stat().st_size and len(list(self.downloads.iterdir())) == 1)
        return path.replace(name).resolve()

    def address(self):
        wait_for(lambda: self.run("addressIsDue === null"))
        return self.driver.current_url


def opened(name, tmp_path_factory):
    browser = Browser(name, tmp_path_factory.mktemp("downloads"))
    yield browser
    browser.driver.quit()
