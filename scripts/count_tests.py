"""Sums the reports of xunit and pytest in a folder. A missing report counts as a failure."""
import sys
from pathlib import Path
from xml.etree import ElementTree


def dotnet(report: Path) -> tuple[int, int]:
    counters = next(ElementTree.parse(report).iterfind(".//{*}Counters")).attrib
    return int(counters["passed"]), int(counters["total"]) - int(counters["passed"])


def pytest(report: Path) -> tuple[int, int]:
    suite = next(ElementTree.parse(report).iter("testsuite")).attrib
    failed = int(suite["failures"]) + int(suite["errors"])
    return int(suite["tests"]) - int(suite["skipped"]) - failed, failed


reports = {Path(sys.argv[1], "dotnet.trx"): dotnet, Path(sys.argv[1], "pytest.xml"): pytest}
passed, failed = map(sum, zip(*(read(path) if path.exists() else (0, 1) for path, read in reports.items())))
print(f"{passed} passed, {failed} failed")
sys.exit(1 if failed or not passed else 0)
