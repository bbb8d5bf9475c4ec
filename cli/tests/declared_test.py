"""Protocols that a spec declares, through every command."""

import json
import os
import re
import select
import subprocess
import tty
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[2] / "specs/examples"
IDS = sorted(path.stem for path in EXAMPLES.glob("*.xml"))


def spec(name):
    return EXAMPLES / f"{name}.xml"


def cases_of(drivecheck, tmp_path, name, *options, status=0):
    drivecheck("check", spec(name), "--strict", "--out", "out", *options, status=status)
    return json.loads((tmp_path / "out" / name / "results.json").read_text())["cases"]


@pytest.mark.parametrize("name", IDS)
def test_an_example_passes_and_can_be_fuzzed(drivecheck, tmp_path, name):
    passed = [case for case in cases_of(drivecheck, tmp_path, name) if case["verdict"] == "pass"]
    assert len(passed) >= 15
    assert all(case.get("frames") for case in passed), "a case that sends nothing cannot fail"
    drivecheck("fuzz", spec(name), "--cases", 150, "--out", "fuzzed")


# These three only show that the vocabulary reaches further, and have few commands.
@pytest.mark.parametrize("name", sorted(set(IDS) - {"lx16a", "pololu-smc", "vesc"}))
def test_fifteen_cases_of_an_example_catch_a_fault(drivecheck, tmp_path, name):
    swept = drivecheck("faults", spec(name), "--verbose", status=None).stdout
    caught = dict(re.findall(r"^    (\S+) +(\S+/\S+)", swept.split("  Survivors:")[0], re.M))
    catching = set(caught.values())
    # The sweep stops at a fault's first finding. A whole run may have more.
    for fault in caught if len(catching) < 15 else ():
        cases = cases_of(drivecheck, tmp_path, name, "--fault", fault, status=None)
        catching |= {case["id"] for case in cases if case["verdict"] == "fail"}
    assert len(catching) >= 15, catching


@pytest.mark.parametrize("name, request_, frame", [
    ("mks-servo", "command Run 0 320 2", "FA 01 F6 01 40 02 34"),
    ("dynamixel2", "read Position", "FF FF FD 00 01 07 00 02 84 00 04 00 1D 15"),
    ("myactuator-can", "read Angle", "141#9200000000000000"),
    ("odrive-can", "command ReadEstimates", "009#R"),
])
def test_encode_gives_the_printed_frame(drivecheck, name, request_, frame):
    assert drivecheck("encode", spec(name), *request_.split()).stdout.strip() == frame


def test_decode_takes_can_frames_and_shows_raw_values(drivecheck):
    frames = "141#9200000000000000", "241#92000000A08C0000"
    assert "36000 (360 deg)" in drivecheck("decode", spec("myactuator-can"), *frames).stdout
    reply = json.loads(drivecheck("decode", spec("myactuator-can"), *frames, "--json").stdout.splitlines()[1])
    assert (reply["values"][0]["raw"], reply["values"][0]["value"]) == (36000, 360)
    assert "Velocity = -2" in drivecheck("decode", spec("odrive-can"), "009#R", "009#0000C03F000000C0").stdout


def test_decode_fails_on_a_bad_check(drivecheck):
    assert "should be 2B" in drivecheck("decode", spec("mks-servo"), "FA 01 30 2C", status=1).stdout


def test_a_capture_with_cyclic_messages_and_another_node(drivecheck, tmp_path):
    frames = ["001#0000000001000000", "009#R", "001#0000000001000000", "7FF#01", "009#0000C03F000000C0"]
    (tmp_path / "bus.log").write_text("".join(f"({at}.0) can0 {frame}\n" for at, frame in enumerate(frames)))
    done = drivecheck("decode", spec("odrive-can"), "--file", "bus.log", "--json")
    events = [json.loads(line) for line in done.stdout.splitlines()]
    assert [event.get("answers") for event in events if event["event"] == "frame"] == [None, None, None, 2]


@pytest.mark.parametrize("name, setting, value", [
    ("roboclaw", "Battery", "240"), ("huanyang", "Address", "1"), ("myactuator-can", "Voltage", "480"),
    ("odrive-can", "Velocity", "0"), ("pololu-smc", "Voltage", "12000")])
def test_a_simulator_on_a_terminal_is_read_and_checked(drivecheck, program, tmp_path, name, setting, value):
    with subprocess.Popen([program, "sim", spec(name), "--pty", tmp_path / "port"], stdout=subprocess.PIPE) as sim:
        try:
            sim.stdout.readline()
            link = ["--port", tmp_path / "port", "--timeout", 3000]
            assert f"{setting}={value}" in drivecheck("read", spec(name), setting, "--raw", *link).stdout.splitlines()
            drivecheck("check", spec(name), "--only", f"registers/{setting}/read", "--out", "out", *link)
        finally:
            sim.kill()


@pytest.mark.parametrize("old, new, said", [
    ('<check kind="sum"/></frame>', '<check kind="sum" over="code..nothing"/></frame>', "must name parts of its frame"),
    ('name="Stop" code="0xF7"', 'name="Stop" code="0x30"', "ReadEncoder"),
])
def test_lint_explains_a_bad_layout_with_its_line(drivecheck, tmp_path, old, new, said):
    text = spec("mks-servo").read_text()
    (tmp_path / "bad.xml").write_text(text.replace(old, new, 1))
    line = text[: text.index(old)].count("\n") + 1
    output = drivecheck("lint", "bad.xml", status=1).stdout
    assert f"bad.xml:{line}: " in output and said in output


def test_the_generated_codecs_make_the_printed_frames(drivecheck, tmp_path):
    for name in IDS:
        drivecheck("generate", spec(name), "--out", ".")
    sources = "".join(f'#include "{path.name}"\n' for path in sorted(tmp_path.glob("*_test.cpp")))
    (tmp_path / "all.cpp").write_text(sources + """
        namespace drivecheck {
        using wire::Reason;
        static_assert(mks_servo::encode(mks_servo::Run::Request{.Speed = 3001}).fault().reason == Reason::out_of_range);
        constexpr wire::Frame refusal{0xFB, 0x01, 0xF7, 0x00, 0xF3}, spoilt{0xFB, 0x01, 0xF7, 0x01, 0xF3};
        static_assert(mks_servo::parse<mks_servo::Stop::Reply>(refusal).fault().reason == Reason::refused);
        static_assert(mks_servo::parse<mks_servo::Stop::Reply>(spoilt).fault().reason == Reason::bad_check);
        static_assert(mks_servo::parse<mks_servo::Stop::Reply>(spoilt.view().first(3)).fault().reason == Reason::truncated);
        static_assert(mks_servo::parse<mks_servo::Run::Reply>(refusal).fault().reason == Reason::wrong_code);
        constexpr wire::Frame wrong_command{0x01, 0x00, 0xEE, 0x6B};
        static_assert(zdt::parse<zdt::Stop::Reply>(wrong_command).fault().error == 0xEE);
        }""")
    strict = "-std=c++20 -fno-exceptions -fno-rtti -Wall -Wextra -Wconversion -Wshadow -Werror -I.".split()
    built = subprocess.run([os.environ.get("CXX", "g++"), *strict, "all.cpp", "-lgtest_main", "-lgtest"],
                           cwd=tmp_path, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    ran = subprocess.run([tmp_path / "a.out"], capture_output=True, text=True)
    assert ran.returncode == 0 and f"from {len(IDS)} test suites" in ran.stdout, ran.stdout


def test_the_motion_suite_follows_from_a_declared_protocol(drivecheck):
    said = drivecheck("check", spec("tmcl"), "--only", "motion/", "--fault", "move-too-far", "--out", "out", status=1)
    assert "motion/relative" in said.stdout and "distance error" in said.stdout


def test_scan_watch_and_a_second_reply(drivecheck, program, tmp_path):
    serve = [program, "sim", spec("mks-servo"), "--unit", "3", "--pty", tmp_path / "port"]
    with subprocess.Popen(serve, stdout=subprocess.PIPE) as sim:
        try:
            sim.stdout.readline()
            link = ["--port", tmp_path / "port", "--timeout", 1000]
            assert "--unit 3" in drivecheck("scan", spec("mks-servo"), "--units", "2..3", "--baud", 38400, *link).stdout
            assert "Turns" in drivecheck("watch", spec("mks-servo"), "Turns", "--unit", 3, "--count", 2, *link).stdout
            with open(tmp_path / "port", "r+b", buffering=0) as port:
                tty.setraw(port)
                port.write(bytes.fromhex("FA 03 F6 00 00 00 F3"))
                heard = b""
                while len(heard) < 10 and select.select([port], [], [], 30)[0]:
                    heard += port.read(10)
            assert heard == bytes.fromhex("FB 03 F6 01 F5  FB 03 F6 02 F6")
        finally:
            sim.kill()
