"""`drivecheck encode` and `decode`. Expected bytes come from the manuals, their CRC loop and pymodbus."""

import json
import re
import xml.etree.ElementTree as xml

import pytest
import recording
from pymodbus_peer import ascii_frame, needs_pymodbus

READ = "01 03 00 00 00 01 84 0A"
VALUE = "01 03 02 0A 8C BF 41"


def rtu(text):
    return recording.spaced(recording.rtu(text))


@pytest.fixture
def decode(drivecheck):
    def run(*arguments, status=0):
        output = drivecheck("decode", *arguments, "--json", status=status).stdout
        return [json.loads(line) for line in output.splitlines()]

    return run


@pytest.mark.parametrize(
    "arguments, frame",
    [
        ("bus-stepper read PeakCurrent", READ),
        ("bus-stepper read 0 --unit 7", rtu("07 03 0000 0001")),
        ("bus-stepper write Distance=80000", "01 10 00 44 00 02 04 38 80 00 01 3B 24"),
        ("agemotion write VelSet=60rpm", rtu("01 06 0040 00C0")),
        ("agemotion write velset=60rpm --given TResolution=153600", rtu("01 06 0040 0180")),
        ("agemotion write Control=Free+Pause --function 0x10", rtu("01 10 0000 0001 02 000C")),
        ("agemotion write Position=-2 --words 2", rtu("01 10 0020 0002 04 FFFFFFFE")),
        ("iss-r write 0x2320=10000", rtu("01 10 2320 0002 04 00002710")),
        ("shuoke-m4505 command Move -2", rtu("01 31 04 FFFFFFFE")),
        ("shuoke-m4505 command 0x31 258 --assume byte-order=low-first", rtu("01 31 04 02010000")),
        ("shuoke-m4505 command Move 258 --framing can", "01 31 04 00 00 01 02 00"),
        ("shuoke-m4505 command Move 258 --framing plc --plc-base 0x100", rtu("01 10 0131 0002 04 00000102")),
        ("shuoke-m4505 command SetAddress 2 --framing ascii --text", ":0122010226"),
        ("shuoke-m4505s command GetSpeed --fixed-length", rtu("01 36 00 0000000000")),
    ],
)
def test_encode_prints_only_the_frame(drivecheck, arguments, frame):
    done = drivecheck("encode", *arguments.split())
    assert (done.stdout, done.stderr) == (frame + "\n", "")


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("bus-stepper write PeakCurrent=65537", "65537 is outside"),
        ("agemotion write CurrentLow=29", "29 is outside 30..100"),
        ("agemotion write VelSet=60.1rpm", "no whole number of steps"),
        ("agemotion write Current=1", "read-only"),
        ("agemotion read Positon", "did you mean 'Position'?"),
        ("agemotoin read Position", "did you mean 'agemotion'?"),
        ("agemotion read Position --unit 248", "outside the addresses of agemotion, 1..247"),
        ("agemotion read Position --framing can", "no can framing"),
        ("agemotion read Position --framing rut", "did you mean 'rtu'?"),
        ("agemotion read Position --text", "--text needs --framing ascii"),
        ("agemotion write VelSet=60rpm --given TResolution=0", "0 is outside"),
        ("agemotion write VelSet=60rpm --given Resolution=5", "did you mean 'TResolution'?"),
        ("shuoke-m4505 command Move", "needs a value"),
        ("shuoke-m4505 command Move 1 --assume byte-order=low", "did you mean 'low-first'?"),
        ("shuoke-m4505 command Move 1 --assume byteorder=low-first", "did you mean 'byte-order'?"),
        ("shuoke-m4505 command Move 1 --assume byte-order", "takes QUESTION=READING"),
    ],
)
def test_encode_refuses_what_the_spec_does_not_allow(drivecheck, arguments, message):
    done = drivecheck("encode", *arguments.split(), status=2)
    assert done.stdout == ""
    assert message in done.stderr


@pytest.mark.parametrize(
    "pasted",
    [
        ["010300000001840a"],
        ["0x01,0x03,0x00,0x00,0x00,0x01,0x84,0x0A"],
        ["[01][03][00][00][00][01][84][0A]"],
        ["01H 03H 00H 00H 00H 01H 84H 0AH"],
        ["01-03-00-00-00-01-84-0A\r\n"],
        READ.split(),
    ],
)
def test_decode_takes_hex_as_it_is_pasted(drivecheck, pasted):
    assert drivecheck("decode", "bus-stepper", *pasted).stdout == "1   request unit 1: read PeakCurrent\n"


def test_decode_names_a_reply_by_its_request(decode):
    request, reply, stray = decode("bus-stepper", READ, VALUE, VALUE)
    assert (request["direction"], reply["direction"], reply["answers"]) == ("request", "reply", 1)
    assert reply["values"] == [{"name": "PeakCurrent", "address": 0, "raw": 2700, "value": 2700, "unit": "mA"}]
    assert "answers" not in stray
    assert stray["values"] == [{"name": None, "raw": 2700}]


def test_decode_tells_requests_from_replies(decode):
    write, broadcast = rtu("01 06 0000 0064"), rtu("00 06 0000 0064")
    frames = [READ, READ, VALUE, write, write, write, rtu("01 86 02"), broadcast, broadcast]
    heard = decode("bus-stepper", *frames)
    assert [frame.get("answers") for frame in heard] == [None, None, 2, None, 4, None, 6, None, None]
    assert heard[6]["error"]["code"] == 2
    assert heard[8]["direction"] == "request"


@pytest.mark.parametrize(
    "frames, reason",
    [
        (["01 03 00 00 00 01 0A 84"], "check"),
        (["01 03 00 00"], "truncated"),
        ([rtu("01 41 0000")], "function"),
        ([READ, rtu("01 03 04 0001 0002")], "format"),
    ],
)
def test_a_bad_frame_is_named_and_decoding_goes_on(decode, frames, reason):
    *_, bad, request, reply = decode("bus-stepper", *frames, READ, VALUE, status=1)
    assert not bad["ok"]
    assert bad["faults"][0]["reason"] == reason
    assert request["ok"] and reply["meaning"] == "PeakCurrent = 2700 mA"


def test_a_reply_from_another_unit_is_bad(decode):
    assert not decode("bus-stepper", READ, rtu("02 03 02 0A8C"), status=1)[1]["ok"]


def test_a_cut_frame_is_given_no_meaning(decode):
    assert decode("bus-stepper", "01 03 00", status=1)[0]["meaning"] == "not decoded"


def test_a_sound_frame_that_the_spec_forbids_is_a_note(drivecheck):
    frame = rtu("01 06 0013 001D")
    assert "note (range): CurrentLow: 29 is outside" in drivecheck("decode", "agemotion", frame).stdout
    drivecheck("decode", "agemotion", frame, "--strict", status=1)


def test_text_that_is_no_frame_is_bad_input(drivecheck):
    assert "frame 2: 'zz' is not hex" in drivecheck("decode", "iss-r", READ, "01 zz", status=2).stderr


def test_scales_follow_the_traffic_of_each_unit_unless_given(decode):
    frames = [rtu("01 03 0028 0002"), rtu("01 03 04 00025800"), rtu("01 06 0040 00C0"), rtu("02 06 0040 00C0")]
    speeds = lambda heard: [frame["values"][0]["value"] for frame in heard[2:]]
    assert speeds(decode("agemotion", *frames)) == [30, 60]
    assert speeds(decode("agemotion", *frames, "--given", "TResolution=38400")) == [120, 120]


def test_fields_composites_and_bytes_are_shown(drivecheck, decode):
    fields = decode("agemotion", rtu("01 06 0000 000C"))[0]["values"][0]["fields"]
    assert {name for name, value in fields.items() if value} == {"Free", "Pause"}
    whole = decode("bus-stepper", "01 10 00 44 00 02 04 38 80 00 01 3B 24")[0]["values"][-1]
    assert (whole["name"], whole["raw"]) == ("Distance", 80000)
    assert re.search(r"6 +84 0A +CRC", drivecheck("decode", "bus-stepper", READ, "--bytes").stdout)


def test_a_string_from_a_device_stays_text(decode, demo):
    spec = demo(("</registers>", '<register name="Text" address="9" type="string" words="2"/></registers>'))
    reply = decode(spec, rtu("01 03 0009 0002"), rtu("01 03 04 22 5C 1B FF"))[1]
    assert reply["values"][0]["text"] == '"\\\\x1B\\xFF'


@needs_pymodbus
def test_modbus_ascii_agrees_with_pymodbus(drivecheck, decode, demo):
    spec = demo(("<line ", '<line framings="rtu ascii" '))
    exchanges = [
        ("read Distance", "03 0002 0002", "03 04 FFFE 1DC0", "Distance = -123456 pulse"),
        ("write PeakCurrent=2.7A", "06 0000 0A8C", "06 0000 0A8C", "ok"),
        ("write Distance=80000", "10 0002 0002 04 0001 3880", "10 0002 0002", "ok"),
    ]
    for means, request, reply, meaning in exchanges:
        ours = bytes.fromhex(drivecheck("encode", spec, means, "--framing", "ascii", "--unit", 17).stdout)
        assert ours == ascii_frame(17, bytes.fromhex(request), request=True)
        theirs = ascii_frame(17, bytes.fromhex(reply), request=False).decode()
        assert decode(spec, ours.decode(), theirs)[1]["meaning"] == meaning
    assert "LRC" in decode(spec, ":110300020002E9", status=1)[0]["faults"][0]["message"]


@needs_pymodbus
def test_fdk_speaks_modbus_ascii(drivecheck):
    body = bytes.fromhex(drivecheck("encode", "fdk-single", "read", "BlockPosition").stdout)[:-2]
    ours = drivecheck("encode", "fdk-single", "read", "BlockPosition", "--framing", "ascii").stdout
    assert bytes.fromhex(ours) == ascii_frame(body[0], body[1:], request=True)


def test_every_shuoke_command_in_every_framing_that_carries_it(drivecheck, decode, source_dir):
    """Which framings carry what is read from the XML here, and the values from the golden vectors."""
    spec = xml.parse(source_dir / "specs/shuoke.xml").getroot()
    wanted = set()
    for group in spec.iter("commands"):
        for command in group.iter("command"):
            for framing in {**group.attrib, **command.attrib}.get("framings", "rtu ascii can plc").split():
                if framing != "plc" or command.find("plc") is not None:
                    wanted.add((framing, command.get("name")))
    assert len({command.get("code") for command in spec.iter("command")}) == 64

    done = set()
    for path in source_dir.glob("specs/golden/shuoke-*.txt"):
        pattern = r"^(rtu|ascii|can|plc) command (\w+)(.*?)(?: ->(.*?))? \| (.*) \| (.*)$"
        vectors = {found[:2]: found[2:] for found in re.findall(pattern, path.read_text(), re.MULTILINE)}
        for (framing, name), (values, results, request, reply) in vectors.items():
            if (framing, name) in done:
                continue
            done.add((framing, name))
            options = ["--framing", framing]
            text = ["--text"] if framing == "ascii" else []
            encoded = drivecheck("encode", path.stem, "command", name, *values.split(), *options, *text)
            assert encoded.stdout.strip() == request.replace("\\r\\n", "")
            heard = decode(path.stem, request, *([] if reply == "no reply" else [reply]), *options)
            for frame, meant in zip(heard, [values, results]):
                assert frame["command"] == name
                seen = [f"{v['name']}={v.get('raw', v.get('bytes', '').replace(' ', ''))}" for v in frame["values"]]
                assert seen == meant.split()
    assert done == wanted
