"""`drivecheck drives`, `show` and `vectors`, and what a changed spec does to `check`."""

import json
import re

import pytest

DRIVES = "agemotion bus-stepper fdk-dual fdk-single iss-r shuoke-m4505 shuoke-m4505s shuoke-m6505".split()


def test_drives_lists_all_eight(drivecheck):
    assert drivecheck("drives", "--ids").stdout.split() == DRIVES
    assert re.search(r"^iss-r +rtu +57600 8N1 +\d+ registers", drivecheck("drives").stdout, re.MULTILINE)


@pytest.mark.parametrize("drive", DRIVES)
def test_show_gives_every_listed_name_in_full(drivecheck, drive):
    tables = drivecheck("show", drive).stdout.split("\nErrors\n")[0]
    names = re.findall(r"^  0x[0-9A-F]+ +(\w+)", tables, re.MULTILINE)
    assert len(names) > 20
    assert re.findall(r"^\w+$", drivecheck("show", drive, *names).stdout, re.MULTILINE) == names


def test_show_prints_what_the_spec_says(drivecheck, demo):
    assert re.search(r"0x0000 +PeakCurrent +u16 +rw +1..5600 +2700 +mA +power", drivecheck("show", demo()).stdout)
    assert re.search(r"bit 7 +Done", drivecheck("show", demo(), "4").stdout)
    assert "* low-first" in drivecheck("show", "shuoke-m4505", "--assume", "byte-order=low-first").stdout
    assert "did you mean 'Status'?" in drivecheck("show", demo(), "Staus", status=2).stderr


def test_a_copy_of_a_built_in_spec_works_by_path(drivecheck, tmp_path):
    (tmp_path / "copy.xml").write_text(drivecheck("show", "fdk-dual", "--xml").stdout, encoding="utf-8")
    assert drivecheck("vectors", "copy.xml#fdk-dual").stdout == drivecheck("vectors", "fdk-dual").stdout
    assert "choose one, as in copy.xml#fdk-" in drivecheck("encode", "copy.xml", "read", "1", status=2).stderr
    assert "did you mean 'fdk-dual'?" in drivecheck("show", "copy.xml#fdk-duel", status=2).stderr


def test_the_golden_vectors_hold(drivecheck, source_dir):
    """After a change that is meant: build/drivecheck vectors --out specs/golden"""
    golden = source_dir / "specs/golden"
    assert sorted(path.stem for path in golden.iterdir()) == DRIVES
    drivecheck("vectors", "--check", golden)


def test_a_change_on_the_wire_is_shown_against_the_vectors(drivecheck, demo, tmp_path):
    drivecheck("vectors", demo(), "--out", "golden")
    saved = tmp_path / "golden/demo.txt"
    saved.write_bytes(saved.read_text().replace("\n", "\r\n").encode("utf-16"))
    drivecheck("vectors", demo(), "--check", "golden")

    def differences(*change):
        return drivecheck("vectors", demo(change), "--check", "golden", status=1).stdout

    assert re.search(
        r"demo.txt:\d+: changed: rtu write Distance=2147483647\n"
        r"  was 01 10 00 02 00 02 04 7F FF FF FF .*\n"
        r"  now 01 10 00 02 00 02 04 FF FF 7F FF .*\n"
        r"                           \^     \^ ",
        differences("high-first", "low-first"),
    )
    assert "changed: values Status" in differences('bits="7"', 'bits="6"')
    assert "changed: values PeakCurrent" in differences('unit="mA"', 'unit="mA" scale="10"')
    renamed = differences('name="Distance"', 'name="Travel"')
    assert "removed: rtu read Distance" in renamed and "added: rtu read Travel" in renamed


@pytest.mark.parametrize(
    "text, message",
    [
        ("drivecheck wire vectors, format 2\n", "demo.txt:1: the vectors have format 2"),
        ("drivecheck wire vectors, format 1\nrtu read", "demo.txt:2: a vector is 'MEANING | BYTES'"),
        ("", "not a file of wire vectors"),
    ],
)
def test_unreadable_vectors_are_bad_input(drivecheck, demo, tmp_path, text, message):
    (tmp_path / "demo.txt").write_text(text)
    assert message in drivecheck("vectors", demo(), "--check", ".", status=2).stderr


@pytest.mark.parametrize(
    "drive, old, new, named",
    [
        ("agemotion", 'address="0x0040"', 'address="0x0140"', "byte 2 (address): the manual prints 00, the spec gives 01"),
        ("iss-r", 'word-order="high-first"', 'word-order="low-first"', "the manual prints 00 00 27 10, the spec gives 27 10 00 00"),
        ("agemotion", "KV * 60000", "KV * 30000", "bytes 0-1 (VelSet): the manual prints 00 C0, the spec gives 01 80"),
    ],
    ids=["address", "word order", "scale"],
)
def test_one_change_in_a_spec_turns_check_red(drivecheck, source_dir, tmp_path, drive, old, new, named):
    text = (source_dir / f"specs/{drive}.xml").read_text(encoding="utf-8")
    check = ["check", "spec.xml", "--only", "examples/", "--out", "out"]
    (tmp_path / "spec.xml").write_text(text, encoding="utf-8")
    drivecheck(*check)
    assert old in text
    (tmp_path / "spec.xml").write_text(text.replace(old, new), encoding="utf-8")
    drivecheck(*check, status=1)
    cases = json.loads((tmp_path / "out" / drive / "results.json").read_text(encoding="utf-8"))["cases"]
    assert any(named in case["observed"] for case in cases if case["verdict"] == "fail")


def test_a_float_is_shown_as_its_number_everywhere(drivecheck, source_dir, tmp_path):
    spec = source_dir / "conformance/runner/tests/whole-slave.xml"
    assert re.search(r"Gain +float32 +rw +-100\.\.100 +1\.5 ", drivecheck("show", spec).stdout)
    assert re.search(r"range +-100\.\.100\n", drivecheck("show", spec, "Gain").stdout)

    drivecheck("check", spec, "--only", "registers/Gain/bounds", "--out", "out")
    (results,) = tmp_path.glob("out/*/results.json")
    assert json.loads(results.read_text())["cases"][0]["rule"] == "Gain takes both ends of -100..100."

    # IEEE 754 has BF C0 00 00 for -1.5.
    line = drivecheck("decode", spec, "--json", "11 10 00 01 00 02 04 BF C0 00 00 43 4B").stdout
    assert json.loads(line)["values"] == [{"name": "Gain", "address": 1, "raw": 0xBFC00000, "value": -1.5}]
