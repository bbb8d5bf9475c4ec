import json

import pytest
from recording import Decoded


@pytest.fixture
def save(tmp_path):
    def run(content):
        path = tmp_path / "capture"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return run


@pytest.fixture
def decode(drivecheck, save):
    def run(content, *options, drive="bus-stepper", status=0):
        return Decoded(drivecheck("decode", drive, "--file", save(content), "--json", *options, status=status))

    return run


@pytest.fixture
def check(drivecheck, save, tmp_path):
    """Gives results.json, with the cases by id and their verdicts added."""

    def run(content, *options, drive="bus-stepper", status=0):
        drivecheck("check", drive, "--capture", save(content), "--out", "out", *options, status=status)
        results = json.loads((tmp_path / "out" / drive / "results.json").read_text())
        results["by_id"] = {case["id"].removeprefix("capture/"): case for case in results["cases"]}
        results["verdicts"] = {name: case["verdict"] for name, case in results["by_id"].items()}
        results["notes"] = " ".join(note["text"] for note in results.get("line_notes", []))
        return results

    return run
