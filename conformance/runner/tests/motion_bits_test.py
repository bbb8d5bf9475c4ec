"""FDK's motion cases, against a model that breaks one statement of the manual at a time."""

import json

import pytest


@pytest.mark.parametrize("right, wrong, case, verdict", [
    (" and not Command1.EmergencyStop", "", "emergency-stop", "fail"),
    (' paused="Command0.ZeroClamp"', "", "zero-clamp", "fail"),
    ("Command1.ForwardLimit ? 0 : Top", "Top", "limit-bits", "warn"),
    ("Command1.ReverseLimit ? 0 : -Top", "-Top", "limit-bits", "warn"),
    ("Command1.JogForward - Command1.JogReverse", "Command1.JogForward + Command1.JogReverse", "jog", "warn"),
    ("Command1.InvertCommand ? -PerStep : PerStep", "PerStep", "inverted", "warn"),
])
def test_a_broken_bit_is_found(drivecheck, source_dir, tmp_path, right, wrong, case, verdict):
    text = (source_dir / "specs/fdk.xml").read_text(encoding="utf-8")
    assert right in text
    (tmp_path / "broken.xml").write_text(text.replace(right, wrong), encoding="utf-8")
    drivecheck("check", "broken.xml#fdk-single", "--framing", "rtu", "--only", f"motion/{case}",
               "--strict", "--out", "out", status=1)
    cases = json.loads((tmp_path / "out/fdk-single/results.json").read_text())["cases"]
    assert [(one["id"], one["verdict"]) for one in cases] == [(f"motion/{case}", verdict)]
