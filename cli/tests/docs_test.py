"""The docs against the program: their tables, their commands and their links."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


def rows_under(heading):
    table = (ROOT / "docs/safety.md").read_text().split(f"| `{heading}` |")[1].split("\n\n")[0]
    return [[cell.strip(" `") for cell in row.split("|")[1:-1]] for row in table.splitlines()[2:]]


def listed_in_help(drivecheck, option):
    usage = " ".join(drivecheck("check", "--help").stdout.split())
    return set(re.search(rf"{option} [A-Z]+,\.\.\. [^:]*: (.*?) --", usage)[1].split(", "))


@pytest.mark.parametrize("option, given", [("--allow", []), ("--bench", ["--allow", "all"])])
def test_each_option_of_the_safety_page_lets_out_its_frame(drivecheck, option, given):
    rows = rows_under(option)
    assert {row[0] for row in rows} == listed_in_help(drivecheck, option)
    for item, _, where, frame, _ in rows:
        if frame == "Only reads":
            continue
        drive, case = where.split()
        command = ["check", drive, "--port", "unused", "--dry-run", "--only", case, *given]
        assert frame not in drivecheck(*command).stdout, item
        assert frame in drivecheck(*command, option, item).stdout, item
        if item in ("free-shaft", "limit-switches"):
            given = [*given, option, item]


def test_the_generated_tables_are_current(program):
    tool = runpy.run_path(str(ROOT / "cli/doc_tables.py"))
    marked = [page for page in PAGES if tool["TABLE"].search(page.read_text())]
    assert len(marked) >= 2
    for page in marked:
        assert tool["refreshed"](program, page.read_text()) == page.read_text(), "run ./run docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_options_exist(drivecheck, page):
    text = page.read_text()
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", one).lower().replace(" ", "-") for one in headings]
    for line in re.findall(r"^(?:\$ )?drivecheck ([a-z].*)", text, re.M):
        command, *words = shlex.split(line, comments=True)
        usage = drivecheck(command, "--help").stdout
        assert all(f"{word} " in usage for word in words if word.startswith("--")), line
