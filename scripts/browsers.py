"""Headless browsers, for the tests and the benchmark of the report."""
from __future__ import annotations

import os
import shutil
from pathlib import Path
from typing import Any

from selenium import webdriver

GECKODRIVER = Path(__file__).resolve().parents[1] / "artifacts" / "conda" / "bin" / "geckodriver"
WIDTH, HEIGHT = 1400, 1800
QUIET_CHROMIUM = (
    "--headless --disable-quic --no-first-run --disable-background-networking --disable-component-update "
    "--disable-sync --disable-dev-shm-usage --disable-3d-apis"
).split()


def chromium(downloads: Path) -> Any:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    for flag in (*QUIET_CHROMIUM, f"--window-size={WIDTH},{HEIGHT}", *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    driver = webdriver.Chrome(service=webdriver.chrome.service.Service(shutil.which("chromedriver")), options=options)
    driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(downloads)})
    return driver


def firefox(downloads: Path) -> Any:
    """Debian has no geckodriver, so that is conda-forge's."""
    options = webdriver.FirefoxOptions()
    options.binary_location = shutil.which("firefox-esr") or ""
    for flag in ("--headless", f"--width={WIDTH}", f"--height={HEIGHT}"):
        options.add_argument(flag)
    settings = {
        "browser.download.folderList": 2,
        "browser.download.dir": str(downloads),
        "browser.download.alwaysOpenPanel": False,
        "services.settings.server": "data:,#remote-settings-dummy/v1",
    }
    for name, value in settings.items():
        options.set_preference(name, value)
    service = webdriver.firefox.service.Service(str(GECKODRIVER), log_path=os.devnull)
    return webdriver.Firefox(service=service, options=options)
