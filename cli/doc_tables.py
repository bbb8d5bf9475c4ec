#!/usr/bin/python3
"""Writes the tables that the program can print into the docs. Usage: doc_tables.py PROGRAM"""

import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
# The comment before a table names the command, and the headings of the columns to keep.
TABLE = re.compile(r"^(<!-- generated from: drivecheck (.*?); columns: (.*?) -->\n\n)(?:\|.*\n)*", re.M)


def table(program: str, command: str, headings: list[str]) -> str:
    printed = subprocess.run([program, *command.split()], check=True, capture_output=True, text=True).stdout
    rows = [re.split(r" {2,}", line) for line in printed.splitlines()]
    if rows[0][0].isupper():
        columns = [rows[0].index(heading.upper()) for heading in headings]
        rows = [[row[column] for column in columns] for row in rows[1:]]
    rows = [headings, *([f"`{name}`", *rest] for name, *rest in rows)]
    lines = [f"| {' | '.join(row)} |\n" for row in rows]
    return lines[0] + "|---" * len(headings) + "|\n" + "".join(lines[1:])


def refreshed(program: str, text: str) -> str:
    return TABLE.sub(lambda found: found[1] + table(program, found[2], found[3].split(", ")), text)


if __name__ == "__main__":
    for page in PAGES:
        page.write_text(refreshed(sys.argv[1], page.read_text()))
