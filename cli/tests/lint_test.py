"""`drivecheck lint` and the XSD."""

import subprocess

import pytest

END = "</spec>"  # On line 27 of the small spec.
STATUS = '<register name="Status"'  # On line 15.


def added(xml):
    return (END, xml + END)


def register(attributes):
    return (STATUS, f"<register {attributes}/>{STATUS}")


def steps(xml):
    return added(f'<procedure id="p">{xml}</procedure>')


def axis(xml):
    return added(f'<motion><axis position="Distance" turn="200">{xml}</axis></motion>')


def erratum(attributes):
    return ('means="read PeakCurrent"/>', f'means="read PeakCurrent"><erratum reason="r" {attributes}/></request>')


# Both the schema and lint can see these.
MALFORMED = [
    (('default="2700"', 'defualt="2700"'), "9: error: unknown attribute 'defualt' on <register>; did you mean 'default'?"),
    (("<field name", "<feild name"), "16: error: unknown element 'feild' in <register>; did you mean 'field'?"),
    (('type="i32"', 'type="int32"'), "14: error: 'type' is 'int32', but must be one of u8, u16,"),
    (('class="power"', 'class="pwer"'), "did you mean 'power'?"),
    (('address="4"', 'address="four"'), "15: error: 'address' is 'four', but must be a whole number in 0..65535"),
    (("1..5600", "1-5600"), "9: error: 'range' is '1-5600', but must be a range from low to high"),
    (('unit="1"', 'gap="5"'), "5: error: 'gap' is '5', but must be a time"),
    (('name="Distance"', 'name="Dist ance"'), "14: error: the name 'Dist ance' must be a letter followed by"),
    (('id="read-current"', 'id="Read/Current"'), "22: error: 'id' is 'Read/Current', but must be lower-case"),
    ((' bits="7"', ""), "17: error: <field> needs 'bits'"),
    (("</registers>", "stray</registers>"), "19: error: <registers> holds text"),
]

MISTAKEN = [
    (('address="4"', 'address="3"'), "15: error: Status at 0x0003 overlaps Distance at 0x0002 (line 14) [overlap]"),
    (('unit="pulse"', 'affects="position"'), '14: error: affects="position" needs the class motion [affects]'),
    (('unit="pulse"', 'affects="speed" from="0"'), "14: error: 'from' goes with affects=\"distance\" [affects]"),
    (('unit="pulse"', 'affects="distance" turn="Steps"'), "14: error: there is no register, setting or constant 'Steps'"),
    (('bits="7"', 'bits="0..1"'), "17: error: the field Done overlaps Overcurrent (line 16) [overlap]"),
    (('default="2700"', 'default="0"'), "9: error: the default 0 of PeakCurrent is outside 1..5600 [default]"),
    (('default="0"', 'default="2"'), "10: error: the default 2 of Direction is not one of its values [default]"),
    (('unit="1"', 'unit="250"'), "5: error: the default unit 250 is outside 1..247 [default]"),
    (("1..5600", "-1..5600"), "9: error: the range -1..5600 of PeakCurrent does not fit u16 (0..65535) [type]"),
    (('code="1"', 'code="65536"'), "the value 65536 (Reverse) of Direction does not fit u16 (0..65535) [type]"),
    (('bits="7"', 'bits="7" range="0..2"'), "17: error: the range 0..2 of Done does not fit its bits (0..1) [type]"),
    (("0x03 0x06 0x10", "0x03 0x06"), "14: error: Distance cannot be written whole with the drive's functions [reach]"),
    (('unit="pulse"', 'together="pair"'), '14: error: no other register has together="pair" [reach]'),
    (added('<composite name="C" low="PeakCurrent" high="Status"/>'), "27: error: the halves of C, PeakCurrent and Status, are not adjacent"),
    (('unit="pulse"', 'unit="mm" scale="1/Directon"'), "14: error: there is no register, setting or constant 'Directon'; did you mean 'Direction'? [formula]"),
    (added('<safety moving="not Status.Dune"/>'), "27: error: Status has no field 'Dune'; did you mean 'Done'? [formula]"),
    (('unit="pulse"', 'derived="Distance + 1"'), "14: error: Distance is derived from registers that form a circle [cycle]"),
    (steps('<send means="write Distanse=1"/>'), "27: error: demo has no register 'Distanse'; did you mean 'Distance'? [steps]"),
    (steps('<send means="write Distance={start + 1}"/>'), "no register, setting or constant 'start'"),
    (steps('<expect that="x"/><remember name="x" value="1"/>'), "no register, setting or constant 'x'"),
    (axis('<relative><send means="write Distanse={MoveDistance}"/></relative>'), "27: error: demo has no register 'Distanse'; did you mean 'Distance'? [steps]"),
    (axis('<prepare><send means="write Direction=Sideways"/></prepare>'), "'Sideways' is not a value of Direction"),
    (axis('<case id="c" title="t"><moves to="1"><send means="read Stat"/></moves></case>'), "demo has no register 'Stat'"),
    (axis('<relative><send means="write Distance={MoveDistance"/></relative>'), "a { is not closed"),
    (steps('<send means="read Status" reply="any"/>'), "demo has no register 'any'"),
    (steps('<send means="read Status" reply="error Nope"/>'), "demo has no error 'Nope'"),
    (("84 0A", "84 0B"), "23: error: request: byte 7 (CRC): the manual prints 0B, the spec gives 0A [example]"),
    (("84 0A", "0A 84"), "23: error: request: bytes 6-7 (CRC): the manual prints 0A 84, the spec gives 84 0A (the two bytes are merely swapped)"),
    (('1..5600" default="2700', "1..2000"), "24: error: reply: PeakCurrent: 2700 is outside 1..2000 [example]"),
    (erratum('bytes="01 03 00 00 00 01 84 0A"'), "23: error: request: the erratum is not needed"),
    (added('<conversion id="c" register="PeakCurrent" value="1A" raw="100"/>'), "27: error: 1A is raw 1000, not 100"),
    (register('name="distance" address="9"'), "15: error: the name 'distance' is already used on line 14 [structure]"),
    (register('name="X" address="9" mirrors="Directio"'), "15: error: there is no register 'Directio'; did you mean 'Direction'?"),
    (register('name="X" address="9" at-most="Nothing"'), "there is no register 'Nothing'"),
    (register('name="X" address="9" enum="modes"'), "there is no <enum> with the id 'modes'"),
    (register('name="X" address="9" limit="slow"'), "there is no <rate-limit> with the id 'slow'"),
    (register('name="X" address="0xFFFF" type="u32"'), "'X' reaches past the last address"),
    (register('name="X" address="9" models="dmeo"'), "'dmeo' is not the id of a <drive>; did you mean 'demo'?"),
    (register('name="X" address="9" when="a=b"'), "'a=b' is not QUESTION=READING"),
    (('bits="7"', 'bits="16"'), "17: error: 'bits' is '16', but must be like 7 or 0..3, within 0..15"),
]


def validate(source_dir, *paths):
    command = ["xmllint", "--noout", "--schema", source_dir / "specs/drivecheck.xsd", *paths]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def test_shipped_specs_and_the_documented_one_are_clean(drivecheck, demo, source_dir, tmp_path):
    paths = [*source_dir.glob("specs/*.xml"), *source_dir.glob("specs/examples/*.xml"), tmp_path / demo()]
    assert drivecheck("lint", *paths).stdout.count(": no problems") == len(paths) > 5
    validated = validate(source_dir, *paths)
    assert validated.returncode == 0, validated.stderr


@pytest.mark.parametrize("change, message", MALFORMED + MISTAKEN)
def test_a_mistake_is_named_with_its_line(drivecheck, demo, change, message):
    output = drivecheck("lint", demo(change), status=1).stdout
    assert output.startswith("demo.xml:")
    assert message in output


@pytest.mark.parametrize("change", [change for change, _ in MALFORMED] + [('format="1"', 'format="2"')])
def test_the_schema_refuses_a_malformed_spec(demo, source_dir, tmp_path, change):
    assert "fails to validate" in validate(source_dir, tmp_path / demo(change)).stderr


def test_remembered_names_and_computed_values_are_accepted(drivecheck, demo):
    procedure = steps('<remember name="x" value="Distance"/><send means="write Distance={x + 1}"/>')
    drivecheck("lint", demo(procedure))


def test_every_model_and_reading_is_examined(drivecheck, demo):
    more = added(
        '<drive id="big"/><question id="q" default="a" title="?">'
        '<reading id="a" title="A"/><reading id="b" title="B"/></question>'
    )
    hidden = register('name="X" address="3" models="big" when="q=b"')
    output = drivecheck("lint", demo(more, hidden), status=1).stdout
    assert "overlaps Distance at 0x0002 (line 14) (with big, q=b) [overlap]\ndemo.xml: 1 problem\n" in output
    drivecheck("lint", "demo.xml#demo")


@pytest.mark.parametrize(
    "change, message",
    [
        (('format="1"', 'format="2"'), "demo.xml:2: the spec has format 2, and this drivecheck reads up to format 1"),
        (("<spec", '<!DOCTYPE spec [<!ENTITY a "b">]><spec'), "demo.xml:2: a spec may not have a DTD"),
        (("</registers>", "</register>"), "demo.xml:19: not well-formed XML"),
        ((END, END + "<spec/>"), "demo.xml:27: not well-formed XML: something stands outside the root"),
        (('baud="9600"', 'baud="1" baud="2"'), "demo.xml:5: the attribute 'baud' is given twice"),
        (added("<a>" * 40 + "</a>" * 40), "demo.xml:27: elements are nested more than 32 deep"),
        (('<drive id="demo" name="Demo stepper"/>', ""), "a spec needs a <drive id name/>"),
    ],
)
def test_a_file_that_cannot_be_read_is_bad_input(drivecheck, demo, change, message):
    assert message in drivecheck("lint", demo(change), status=2).stderr


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "gbk"])
@pytest.mark.parametrize("declared", ["UTF-8", "GB2312"])
def test_encodings_load_alike(drivecheck, demo_text, tmp_path, declared, encoding, line_end):
    text = demo_text.replace('name="Status"', 'name="Status" label="状态"')
    (tmp_path / "plain.xml").write_bytes(text.encode())
    saved = text.replace("UTF-8", declared).replace("\n", line_end)
    (tmp_path / "saved.xml").write_bytes(saved.encode(encoding))
    shown = drivecheck("show", "saved.xml").stdout
    assert "状态" in shown
    assert shown == drivecheck("show", "plain.xml").stdout
    (tmp_path / "saved.xml").write_bytes(saved.replace('bits="7"', 'bit="7"').encode(encoding))
    assert "saved.xml:17: error: unknown attribute 'bit'" in drivecheck("lint", "saved.xml", status=1).stdout


def test_a_declared_code_page_is_used(drivecheck, demo_text, tmp_path):
    text = demo_text.replace("UTF-8", "windows-1252").replace('"pulse"', '"µm"')
    (tmp_path / "western.xml").write_bytes(text.encode("cp1252"))
    assert "µm" in drivecheck("show", "western.xml", "Distance").stdout


@pytest.mark.parametrize("label", ["µm/°C", "Ω", "ток", "état", "סטטוס"])
def test_utf8_that_would_also_be_gbk_stays_utf8(drivecheck, demo, label):
    assert label in drivecheck("show", demo(('name="Status"', f'name="Status" label="{label}"'))).stdout
