"""The manual's pages, and the running of their samples."""
import re
import sys

from support import ROOT, call, script

TUTORIALS = sorted((ROOT / "docs/tutorials").glob("*.md"))
INSIDE = ROOT / "docs/inside.md"
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
END_OF_OUTPUT = "-- end of a sample --"


def blocks(page):
    return re.findall(r"```(\w*)\n(.*?)```", page.read_text(), flags=re.S)


def samples(page, language):
    return [text for own, text in blocks(page) if own == language]


def outputs(page, language, python=sys.executable, **more):
    """Runs a page's samples in one language. For each that an output follows: what it printed, and that output."""
    mark = f"print({END_OF_OUTPUT!r})\n" if language == "python" else f"echo {END_OF_OUTPUT!r}\n"
    program = mark.join(samples(page, language))
    said = call(*([python, script(program)] if language == "python" else ["sh", "-ec", program]), **more).stdout
    every = [*blocks(page), ("", "")]
    following = [later for (own, _), later in zip(every, every[1:]) if own == language]
    pairs = zip(said.split(f"{END_OF_OUTPUT}\n"), following)
    return [(printed, shown) for printed, (kind, shown) in pairs if kind == "output"]


def assert_prints_what_it_shows(page, language, **more):
    for printed, shown in outputs(page, language, **more):
        assert printed == shown
