"""check --capture."""

import subprocess

import pytest
from recording import CURRENT, READ, TALK, WRITE, Tcp, marked, mbap, modbus_tcp, pcap, rtu, spaced

GOOD = marked(("Tx", READ), ("Rx", CURRENT))
PASSED = {"read/PeakCurrent": "pass", "value/PeakCurrent": "pass"}


def test_a_clean_capture_conforms_and_is_marked_as_one(check, tmp_path):
    results = check(pcap(Tcp().talk(modbus_tcp(TALK * 3))))
    assert results["verdicts"] == {**PASSED, "write/SpeedLow": "pass"}
    assert (results["target"], results["link"]["framing"]) == ("capture", "Modbus TCP")
    case = results["by_id"]["read/PeakCurrent"]
    assert case["observed"] == "at packet 2, a normal reply (of 3 recorded: 3 pass)"
    assert [frame["hex"] for frame in case["frames"]] == [spaced(frame) for frame in modbus_tcp(TALK[:2])]
    assert "Recorded traffic was judged" in (tmp_path / "out/bus-stepper/report.html").read_text()


@pytest.mark.parametrize(
    "ask, answer, case, observed",
    [
        (READ, CURRENT[:-2] + b"\x41\xbf", "read/PeakCurrent", "its bytes are swapped"),
        (READ, CURRENT[:5], "read/PeakCurrent", "stops after 5 of 7 bytes"),
        (READ, rtu("01 03 04 0a 8c 00 00"), "read/PeakCurrent", "malformed"),
        (READ, rtu("02 03 02 0a 8c"), "read/PeakCurrent", "comes from unit 2"),
        (READ, rtu("01 83 02"), "read/PeakCurrent", "error 0x02"),
        (WRITE, rtu("01 06 00 40 06 41"), "write/SpeedLow", "malformed"),
        (rtu("01 03 70 00 00 01"), rtu("01 83 01"), "refuse/address", "error 0x01"),
        (READ[:-1] + b"\x0b", CURRENT, "refuse/check", "a normal reply"),
        (rtu("00 06 00 40 06 40"), WRITE, "broadcast/SpeedLow", "a normal reply"),
    ],
)
def test_one_wrong_answer_is_one_failure(check, ask, answer, case, observed):
    results = check(GOOD + marked(("Tx", ask), ("Rx", answer)) + GOOD, status=1)
    assert [name for name, verdict in results["verdicts"].items() if verdict != "pass"] == [case]
    failure = results["by_id"][case]
    assert failure["observed"].startswith("at line 4, ") and observed in failure["observed"]
    assert [frame["hex"] for frame in failure["frames"]] == [spaced(ask), spaced(answer)]


def test_a_value_that_changes_unwritten_is_a_warning_as_a_panel_may_have_set_it(check):
    results = check(GOOD + marked(("Tx", READ), ("Rx", rtu("01 03 02 17 70"))))
    assert results["verdicts"]["read-back/PeakCurrent"] == "warn"


def test_right_refusals_pass(check):
    log = marked(
        ("Tx", rtu("01 03 70 00 00 01")), ("Rx", rtu("01 83 02")),
        ("Tx", rtu("01 41 00")), ("Rx", rtu("01 c1 01")),
        ("Tx", READ[:-1] + b"\x0b"),
        ("Tx", rtu("00 06 00 40 06 40")),
        ("Tx", rtu("09 03 00 00 00 01")),
    )  # fmt: skip
    refused = ["refuse/address", "refuse/function", "refuse/check", "broadcast/SpeedLow"]
    assert check(log + GOOD)["verdicts"] == {**PASSED, **dict.fromkeys(refused, "pass")}


def test_a_drive_that_answers_a_bad_check_is_held_to_that(check):
    ask = rtu("01 03 21 09 00 01")
    good = marked(("Tx", ask), ("Rx", rtu("01 03 02 00 01")))
    bad = ask[:-1] + bytes([ask[-1] ^ 1])
    assert check(marked(("Tx", bad), ("Rx", rtu("01 83 05"))) + good, drive="iss-r")["verdicts"]["refuse/check"] == "pass"
    assert check(marked(("Tx", bad)) + good, drive="iss-r", status=1)["verdicts"]["refuse/check"] == "fail"


@pytest.mark.parametrize(
    "log, verdict",
    [
        (marked(("Tx", WRITE)) + GOOD, "fail"),
        (marked(("Tx", WRITE, 0), ("Tx", READ, 1), ("Rx", CURRENT, 1.01)), "fail"),
        (marked(("Tx", WRITE, 0), ("Tx", READ, 0.05), ("Rx", CURRENT, 0.06)), "warn"),
        (GOOD + marked(("Tx", WRITE)), "inconclusive"),
        (GOOD + marked(("Tx", WRITE), ("Rx", WRITE[:4])), "inconclusive"),
        (marked(("Tx", WRITE)) + "Rx: 01 06 ?? 40 06 40 8A 4E\n" + GOOD, "inconclusive"),
        (marked(*zip(["Tx", "Rx", "Tx"], [rtu("01 06 00 12 00 c0")] * 2 + [WRITE])) + GOOD, "inconclusive"),
    ],
    ids=["lost", "timed out", "impatient", "log ends", "log ends within", "spoilt", "new baud rate"],
)
def test_silence_is_the_drives_fault_only_if_nothing_else_explains_it(check, log, verdict):
    assert check(log, status=int(verdict == "fail"))["verdicts"]["write/SpeedLow"] == verdict


def test_what_follows_a_change_of_address_or_mode_is_not_held_against_the_drive(check):
    ask, answer = rtu("01 28 00"), rtu("01 28 04 00 00 01 00")
    good = marked(("Tx", ask), ("Rx", answer))
    for change, after in [
        (rtu("01 22 01 02"), marked(("Tx", ask), ("Tx", rtu("02 28 00")))),
        (rtu("01 49 01 01"), marked(("Tx", ask), ("Rx", rtu("01 28 04 00 00 01 00 00")))),
    ]:
        check(good + after, drive="shuoke-m4505s", status=1)
        results = check(marked(("Tx", change), ("Rx", change)) + good + after, drive="shuoke-m4505s")
        assert "1 pass, 1 inconclusive" in results["by_id"]["command/GetMaxSpeed"]["observed"]


def test_a_listener_may_have_misheard_the_request(check):
    assert check(READ + CURRENT + READ[:-1] + b"\x0b" + CURRENT)["verdicts"]["refuse/check"] == "inconclusive"


def test_a_packet_that_the_capture_lost_is_no_failure(check):
    packets = Tcp().talk(modbus_tcp(TALK + TALK[:2]))
    results = check(pcap(packets[:3] + packets[4:]))
    assert results["verdicts"]["write/SpeedLow"] == "inconclusive"
    assert "At packet 4, the capture lacks 12 bytes" in results["notes"]


def test_a_gateways_timeout_is_the_drives_silence(check):
    results = check(pcap(Tcp().talk(modbus_tcp([READ, CURRENT, WRITE, rtu("01 86 0b")]))), status=1)
    assert "silence, which the gateway reports" in results["by_id"]["write/SpeedLow"]["observed"]


def test_the_line_is_blamed_for_strays_and_echoes(check):
    log = marked(("Tx", READ), ("Rx", READ + b"\0" + CURRENT)) * 2
    results = check(log)
    assert results["verdicts"] == PASSED
    assert "bias resistors" in results["notes"] and "2 echoes" in results["notes"]
    check(log, "--strict", status=1)


@pytest.mark.parametrize("value, verdict", [("06 40", "pass"), ("06 41", "warn")])
def test_read_back(check, value, verdict):
    results = check(WRITE * 2 + rtu("01 03 00 40 00 01") + rtu("01 03 02 " + value))
    assert results["verdicts"]["read-back/SpeedLow"] == verdict


def test_a_reply_to_nothing_warns_unless_it_starts_the_capture(check):
    assert check(marked(("Rx", CURRENT)) + GOOD)["verdicts"] == PASSED
    assert check(GOOD + marked(("Rx", CURRENT)))["verdicts"]["unasked"] == "warn"


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"nothing but words\n",
        bytes(range(256)),
        marked(("Tx", READ), ("Tx", READ)),
        marked(("Rx", CURRENT), ("Rx", CURRENT)),
        marked(("Tx", rtu("00 06 00 40 06 40"))) * 2,
        rtu("05 03 00 00 00 01") + rtu("05 03 02 0a 8c"),
        rtu("01 03 70 00 00 01") + rtu("01 03 02 0a 8c"),
        rtu("01 03 70 00 00 01") + rtu("01 83 02"),
        pcap(Tcp().talk([mbap(1, READ), mbap(1, rtu("01 83 0b"))])),
        pcap(Tcp(server=("10.0.0.7", 80)).talk([b"GET / HTTP/1.1\r\n\r\n"])),
    ],
    ids="empty words noise requests replies broadcasts other-unit other-model refusals gateway web".split(),
)
def test_a_capture_without_the_drives_traffic_never_passes(check, content):
    assert set(check(content, status=2)["verdicts"].values()) <= {"inconclusive"}


def test_the_unit_that_answers_is_suggested(check):
    content = rtu("05 03 00 00 00 01") + rtu("05 03 02 0a 8c")
    assert "with --unit: 5." in check(content, status=2)["notes"]
    assert check(content, "--unit", 5)["verdicts"] == PASSED


def test_only_and_options_that_do_not_go_with_a_capture(check, drivecheck, save):
    assert check(GOOD, "--only", "capture/value")["verdicts"] == {"value/PeakCurrent": "pass"}
    assert "needs a DRIVE" in drivecheck("check", "--capture", save(GOOD), status=2).stderr
    assert "sends nothing" in drivecheck("check", "bus-stepper", "--capture", save(GOOD), "--dry-run", status=2).stderr


@pytest.mark.parametrize("kind", ["raw", "log", "pcap"])
def test_memory_does_not_grow_with_the_capture(program, save, kind):
    def peak_kib(count):
        frames = TALK * count
        content = pcap(Tcp().talk(modbus_tcp(frames))) if kind == "pcap" else b"".join(frames)
        command = [program, "check", "bus-stepper", "--capture", "-", "--out", save(b"").parent / "out"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as child:
            child.stdin.write(spaced(content).encode() if kind == "log" else content)
            child.stdin.flush()
            with open(f"/proc/{child.pid}/status") as status:
                peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
        assert child.returncode == 0
        return peak

    # Keeping 16 bytes of each frame would add more than this.
    assert peak_kib(26_000) - peak_kib(8_000) < 1000


@pytest.mark.parametrize("traffic, case", [
    ([("Tx", READ), ("Rx", rtu("01 03 02 17 70"))], "read-back/PeakCurrent"),
    ([("Tx", rtu("02 03 00 00 00 01")), ("Rx", rtu("02 03 02 0a 8c"))], "other-unit"),
    ([("Tx", READ), ("Rx", CURRENT), ("Rx", CURRENT)], "unasked"),
])
def test_what_company_could_explain_fails_only_a_drive_that_is_alone(check, traffic, case):
    frames = [("Tx", READ), ("Rx", CURRENT), *traffic]
    log = "".join(f"[{at * 0.02:.3f}] {side}: {spaced(frame)}\n" for at, (side, frame) in enumerate(frames))
    assert "fail" not in check(log)["verdicts"].values()
    assert check(log, "--bench", "alone", status=1)["verdicts"][case] == "fail"
