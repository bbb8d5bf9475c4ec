"""The source's layers."""

import graphlib
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_no_part_above_the_codecs_includes_one_that_includes_it():
    needs = {}
    for folder in ("cli", "conformance", "fuzz", "reports"):
        for path in (ROOT / folder).rglob("*.[ch]pp"):
            part = path.relative_to(ROOT).with_suffix("").as_posix()
            needs.setdefault(part, set()).update(set(re.findall(r'#include "(.*)\.hpp"', path.read_text())) - {part})
    assert "conformance/session/gate" in needs["conformance/session/bus"]
    graphlib.TopologicalSorter(needs).prepare()  # It raises an error that names a cycle.
