#include "conformance/import/import.hpp"

#include <gmock/gmock.h>
#include <unistd.h>
#include <zip.h>

#include <filesystem>
#include <map>

#include "codecs/spec/lint.hpp"
#include "codecs/spec/load.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/support/file.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::importer {
namespace {

using testing::HasSubstr;

/// One line for each register of the spec, which must be lint-clean; or the refusal.
std::string facts_of(const std::string& table, const Settings& settings = {}) {
  std::string xml;
  try {
    xml = import_table(table, "t.csv", settings).xml;
  } catch (const InputError& error) {
    return error.what();
  }
  const spec::SpecFile file(xml, "t.xml");
  EXPECT_TRUE(spec::lint(file, "", spec::spec_passes()).empty()) << xml;
  const spec::DrivePtr drive = file.load();
  std::vector<std::string> lines;
  for (const spec::Register& reg : drive->registers) {
    std::string line = std::to_string(reg.address) + " " + std::string(spec::to_word(reg.type)) +
                       " " + std::string(spec::to_word(reg.access));
    if (reg.space != Space::holding) line.insert(0, std::string(spec::to_word(reg.space)) + " ");
    if (const auto& range = reg.domain.range)
      line += " " + reg.text_of(range->min) + ".." + reg.text_of(range->max);
    for (const spec::NamedValue& value : reg.domain.values)
      line += " " + spec::to_string(value.code) + ":" + value.name;
    if (reg.default_value) line += " =" + reg.text_of(*reg.default_value);
    if (!reg.scales.empty())
      line +=
          " " + spec::to_string(*spec::in_unit(*drive, reg, reg.raw_of(1))) + reg.scales[0].measure;
    if (reg.is_number() && reg.size > 2 && reg.order == spec::Order::low_first)
      line += " low-first";
    if (reg.writable_only_stopped) line += " stopped";
    lines.push_back(line);
  }
  return join(lines, "\n");
}

std::string one_row(const std::string& column, const std::string& cell,
                    const Settings& settings = {}) {
  return facts_of("Address;Type;Access;" + column + "\n0x1;int32;R;" + cell + "\n", settings);
}

std::string remarks_on(const std::string& table, const Settings& settings = {}) {
  std::string text;
  for (const Remark& remark : import_table(table, "t.csv", settings).remarks) {
    text += std::to_string(remark.origin.line) + ": " + remark.text + "\n";
  }
  return text;
}

std::string sample(const std::string& name) {
  return read_file(DRIVECHECK_SOURCE_DIR "/conformance/import/samples/" + name, max_table_size);
}

/// A workbook whose sheets, named S1, S2 and so on, have this XML inside <worksheet>.
std::string workbook_of(const std::vector<std::string>& sheets) {
  std::map<std::string, std::string> parts;
  std::string index;
  std::string links;
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    const std::string name = "S" + std::to_string(i + 1);
    index += replace_all("<sheet name='@' r:id='@'/>", "@", name);
    links += replace_all("<Relationship Id='@' Target='/xl/@.xml'/>", "@", name);
    parts["xl/" + name + ".xml"] = "<worksheet>" + sheets[i] + "</worksheet>";
  }
  parts["xl/workbook.xml"] = "<workbook><sheets>" + index + "</sheets></workbook>";
  parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + links + "</Relationships>";
  const std::string path = testing::TempDir() + "workbook-" + std::to_string(::getpid());
  zip_t* archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  for (const auto& [name, xml] : parts) {
    const zip_int64_t added = zip_file_add(
        archive, name.c_str(), zip_source_buffer(archive, xml.data(), xml.size(), 0), 0);
    zip_set_file_compression(archive, static_cast<zip_uint64_t>(added), ZIP_CM_DEFLATE, 1);
  }
  zip_close(archive);
  std::string bytes = read_file(path, max_table_size);
  std::filesystem::remove(path);
  return bytes;
}

/// Rows of cells that are parted by commas; "_" is an empty one.
std::string sheet_data(const std::vector<std::string>& rows) {
  std::string xml = "<sheetData>";
  for (const std::string& row : rows) {
    xml += "<row>";
    for (const std::string_view cell : split(row, ",")) {
      xml +=
          cell == "_" ? "<c/>" : "<c t='inlineStr'><is><t>" + std::string(cell) + "</t></is></c>";
    }
    xml += "</row>";
  }
  return xml + "</sheetData>";
}

TEST(Import, ThreeSpellingsOfOneTableAgree) {
  for (const std::string name : {"table-en.csv", "table-plc-utf16.txt", "table-zh-gbk.csv"}) {
    EXPECT_EQ(facts_of(sample(name)),
              "16 u16 rw 1..56 =20 0.1A\n17 i16 rw -3000..3000 =0 1rpm\n"
              "18 i32 rw -1000000..1000000 =0 1pulse\n32 u16 r 1V")
        << name;
  }
}

TEST(Import, FindsTheSeparatorAndTheHeadings) {
  for (const std::string table :
       {"sep=;\r\nTYPE;r/w;ADDR\r\n\r\nint16;RW;2109H\r\n",
        "| Address | Type | Access |\n|---|---|---|\n| 0x2109 | short | R/W |\n",
        "Register  Data type  Access\n16#2109   INT        read/write",
        "地址 类型 属性\n0x2109 Int16 读写\n", "Address (hex),Type,Access\r2109,s16,rw\r",
        "Address,PLC,Type,Access\n2109,48458,i16,W/W"}) {
    EXPECT_EQ(facts_of(table), "8457 i16 rw") << table;
  }
}

TEST(Import, ReadsRangesAndUnits) {
  for (const std::string range :
       {"-5..-2", "-5～-2", "-5 to -2", "(-5-----2)", "-5--2", "[-5,-2]", "−5 ~ −2 (slow)"}) {
    EXPECT_EQ(one_row("Range", range), "1 i32 r -5..-2") << range;
  }
  for (const std::string unit : {"0.1A", "0,1 A", "x0.1 A", "A/10", "1/10 A", "A x 0.1"}) {
    EXPECT_EQ(one_row("Unit", unit), "1 i32 r 0.1A") << unit;
  }
  EXPECT_EQ(one_row("Unit", "H(0000----00FF)"), "1 i32 r 0..255");
  EXPECT_EQ(one_row("Unit", "1/min"), "1 i32 r 11/min");
  EXPECT_EQ(one_row("Range", "±1,000,000"), "1 i32 r -1000000..1000000");
  EXPECT_EQ(one_row("Range", "0..100K"), "1 i32 r");
  EXPECT_EQ(one_row("Range", "= 0: off = 2: 正转"), "1 i32 r 0:Off 2:Value2");
  EXPECT_EQ(one_row("Min;Max", "(3000);1E+06"), "1 i32 r -3000..1000000");
  EXPECT_EQ(one_row("Min;Max;Unit", "-3.000;1.000.000;0.1A"), "1 i32 r -3000..1000000 0.1A");
  EXPECT_EQ(one_row("Range;Unit", "0.5..5.6;0.1A"), "1 i32 r 5..56 0.1A");
}

TEST(Import, AnAmbiguityNamesTheOptionThatSettlesIt) {
  const std::string bare = "Address,Name,Access\n1012,Start,RW\n";
  EXPECT_EQ(facts_of(bare),
            "t.csv:2: the address '1012' may be hex or decimal; give --addresses hex or "
            "--addresses decimal");
  EXPECT_EQ(facts_of(bare, {.addresses = Addresses::decimal}), "1012 u16 rw");
  EXPECT_EQ(facts_of(bare + "12AE,Command,R\n"), "4114 u16 rw\n4782 u16 r");
  EXPECT_THAT(one_row("Default", "3,000"),
              HasSubstr("t.csv:2: '3,000' may have decimals or thousands; give --decimal"));
  EXPECT_EQ(one_row("Default", "3,000", {.decimal = Decimal::point}), "1 i32 r =3000");
  EXPECT_THAT(one_row("Default;Unit", "2.0;0.1A"),
              HasSubstr("give --values raw or --values scaled"));
  EXPECT_EQ(one_row("Default;Unit", "2.0;0.1A", {.values = Values::scaled}), "1 i32 r =20 0.1A");
  const std::string packed = "Address,Type,Access\n2320h,Int32,RW\n2321h,Uint16,RW\n";
  EXPECT_THAT(facts_of(packed),
              HasSubstr("t.csv:3: address 0x2321 is inside the 2-word register on line 2"));
  EXPECT_EQ(facts_of(packed, {.addressing = spec::Addressing::parameter}),
            "8992 i32 rw\n8993 u16 rw");
}

TEST(Import, TheSamplesGiveTheirRegisters) {
  EXPECT_EQ(facts_of(sample("table-spans.csv")),
            "16 i32 rw -2000000..2000000 1pulse\n18 u16 rw 0..3000 1rpm\n32 u32 r 1s");
  EXPECT_EQ(facts_of(sample("table-length-signed.csv")),
            "16 i32 rw\n18 i16 rw\n19 u16 rw\n32 u32 r");
  EXPECT_EQ(facts_of(sample("table-write-stopped.csv")),
            "16 u16 rw 1..256 stopped\n17 u16 rw 0..3000\n32 u16 r");
  EXPECT_THAT(import_table(sample("table-write-stopped.csv"), "t").xml,
              testing::Not(HasSubstr("saved")));
  EXPECT_THAT(import_table(sample("table-zh-gbk.csv"), "t").xml, HasSubstr("saved=\"true\""));
  EXPECT_EQ(facts_of(sample("table-word-pairs.csv")), "16 i32 rw\n18 u16 rw");
  EXPECT_EQ(facts_of(sample("table-workbook.xlsx")),
            "26 u16 rw 1..56 =20 0.1A\n28 i32 rw -1000000..1000000 =0 1pulse\n32 u16 r 1V");
  EXPECT_EQ(facts_of(sample("table-mixed-spaces.csv")),
            "0 u16 rw\n1 i16 rw\ninput 0 u16 r\ncoil 0 bool rw\ndiscrete 0 bool r");
}

TEST(Import, ReadsEverySpace) {
  const std::string all = "4 u16 rw\ninput 4 u16 r\ncoil 4 bool rw\ndiscrete 4 bool r";
  for (const std::string table :
       {"Address,Type,Access\n00005,bool,RW\n10005,bool,R\n30005,u16,R\n40005,u16,RW",
        "Address,Type,Access\n5,bit,RW\n100005,bit,R\n300005,word,R\n400005,word,RW",
        "Address,Function code\n0x4,01/05/15\n0x4,02\n0x4,04\n0x4,03/06",
        "Address,Register type,Access\n0x4,Coil,RW\n0x4,DI,R\n0x4,Input,R\n0x4,Holding,RW",
        ("Coils\nAddress,Access\n0x4,RW\nDiscrete inputs\n0x4,R\nInput registers\n0x4,R\n"
         "Holding registers\n0x4,RW")}) {
    EXPECT_EQ(facts_of(table), all) << table;
  }
  EXPECT_EQ(facts_of("Address,Type\n00001-00002,bool\n30001-30002,int32\n"),
            "input 0 i32 r\ncoil 0 bool r\ncoil 1 bool r");
  EXPECT_THAT(facts_of("Address,Access\n30001,RW\n"),
              HasSubstr("input register cannot be written"));
  EXPECT_THAT(facts_of("Address,Type\n0x1,bool\n"), HasSubstr("may be a coil or a whole register"));
}

TEST(Import, ReadsFloats) {
  EXPECT_EQ(facts_of("Address;Type;Access;Range;Default;Unit\n0x0;REAL;RW;-0.5~12.25;1.5;Hz\n"
                     "0x2;float32 (CDAB);RW;0~1;2\n0x4;double;R;0~1\n"),
            "0 float32 rw -0.5..12.25 =1.5 1Hz low-first\n2 float32 rw 0..1 low-first\n"
            "4 u64 r low-first");
}

TEST(Import, ReadsAddressesAndSpans) {
  const auto at = [](const std::string& cell) {
    return facts_of("Address;Access\n" + cell + ";R\n");
  };
  for (const std::string cell :
       {"0x10-0x11", "0x10 ~ 0x11", "10h..11h", "0x0010-11", "0x10/0x11", "0x10, 0x11",
        "40017-40018", "400017-18", "4x0017 to 4x0018", "Pr0.01 (0x10-0x11)"}) {
    EXPECT_EQ(at(cell), "16 u32 r") << cell;
  }
  for (const std::string cell :
       {"Pr0.01 (0x0010)", "0x10 (Pr0.01)", "16 (0x10)", "40017 / 0x10", "F0-01 [0010H]"})
    EXPECT_EQ(at(cell), "16 u16 r") << cell;
  for (const std::string cell :
       {"0x11-0x10", "0x10/0x20", "0x10.3", "0x10-0x12", "0x10+n", "40000"})
    EXPECT_THAT(at(cell), HasSubstr("t.csv:2: ")) << cell;
  EXPECT_EQ(facts_of("Address,Type\n0x10-0x13,int32\n0x20,uint16[2]\n"),
            "16 i32 r\n18 i32 r\n32 u16 r\n33 u16 r");
  EXPECT_EQ(facts_of("Register,Access\n17,R\n", {.addresses = Addresses::one_based}), "16 u16 r");
  EXPECT_THAT(facts_of("Address (dec),Access\n40017,R\n"), HasSubstr("give --addresses plc or"));
}

TEST(Import, TwoAddressColumnsMustAgree) {
  for (const std::string table :
       {"Register,Address,Access\n17,16,R\n", "Address,Hex,Access\n17,0x10,R\n",
        "Dec,Hex,Access\n16,10,R\n", "Address,,Access\nHex,Dec,\n10,16,R\n",
        "Register address,Modbus address,Access\n40017,0x10,R\n"}) {
    EXPECT_EQ(facts_of(table), "16 u16 r") << table;
  }
  const std::string table = "Address,Offset,Access\n0x100,4,R\n";
  EXPECT_THAT(facts_of(table), HasSubstr("--column 'Offset=ignore'"));
  EXPECT_EQ(facts_of(table, {.columns = {{"offset", Column::ignore}}}), "256 u16 r");
  EXPECT_THAT(facts_of("Hex,PLC,Access\n0,40001,R\n1,40002,R\n4,40003,R\n"),
              HasSubstr("t.csv:4: its addresses '4' and '40003' disagree"));
  EXPECT_THAT(facts_of("Axis 2, base 0x100\nOffset,Access\n0x1,R\n"),
              HasSubstr("gives a base address"));
}

TEST(Import, ReadsWidthsAndSigns) {
  for (const std::string table :
       {"Size (bytes),Sign\n0x1,4,signed", "Length,Type\n0x1,4,DINT", "Width,Type\n0x1,32,signed",
        "Length,Type\n0x1,2 words,int", "数据长度,符号\n0x1,4字节,有", "Name\n0x1,Position (int32)",
        "Name,Тип\n0x1,a,int32_t", "Type\n0x1,32-bit signed integer",
        "Type,Byte order\n0x1,S32,ABCD"}) {
    EXPECT_EQ(facts_of("Address," + table), "1 i32 r") << table;
  }
  EXPECT_EQ(facts_of("Address,Size\n0x1,2\n0x2,4\n"), "1 u16 r\n2 u32 r");
  EXPECT_EQ(facts_of("Address,Type\n0x1,uint32 (CDAB)\n0x3,long\n"),
            "1 u32 r low-first\n3 i32 r low-first");
  EXPECT_EQ(facts_of("Address,Range\n0x1,0~1000000\n"), "1 u32 r 0..1000000");
  const std::string even = "Address,Size\n0x0,2\n0x2,2\n";
  EXPECT_THAT(facts_of(even), HasSubstr("give --column 'Size=words', --column 'Size=bytes'"));
  EXPECT_EQ(facts_of(even, {.columns = {{"Size", Column::bytes}}}), "0 u16 r\n2 u16 r");
  const std::string c_types = "Address,Type\n0x0,short\n0x2,int\n";
  EXPECT_THAT(facts_of(c_types), HasSubstr("--read-as 'int=int16' or 'int=int32'"));
  EXPECT_EQ(facts_of(c_types, {.read_as = {{"INT", "int32"}}}), "0 i16 r\n2 i32 r");
  for (const std::string table : {"Type,Signed\n0x1,uint16,Y", "Type,Words\n0x1,int32,1",
                                  "Type,Byte order\n0x1,int32,DCBA", "Type\n0x1,int8"}) {
    EXPECT_THAT(facts_of("Address," + table), HasSubstr("t.csv:2: ")) << table;
  }
}

TEST(Import, AColumnThatMattersIsUnderstoodOrStopsTheImport) {
  for (const std::string column :
       {"Bit\n0x1,R,3", "Page\n0x1,R,2", "Unsigned\n0x1,R,N", "Kind\n0x1,R,Coil",
        "Word swap\n0x1,R,yes", "Function code\n0x1,R,65"}) {
    const std::string table = "Address,Access," + column;
    const std::string heading = column.substr(0, column.find('\n'));
    EXPECT_THAT(facts_of(table), HasSubstr("--column '" + heading + "=ignore'"));
    EXPECT_EQ(facts_of(table, {.columns = {{heading, Column::ignore}}}), "1 u16 r");
  }
  EXPECT_EQ(facts_of("Address,Access,Group\n0x1,R,Motor\n"), "1 u16 r");
  EXPECT_EQ(facts_of("Ort,Art\n0x1,int16\n", {.columns = {{"Ort", Column::address}}}), "1 i16 r");
  EXPECT_THAT(facts_of("Address,Access\n0x1,R\n", {.columns = {{"Sise", Column::words}}}),
              HasSubstr("'Sise', which heads no column"));
  EXPECT_EQ(facts_of("Address,Name,Access\n0x1,Address,RW\n"), "1 u16 rw");
}

TEST(Import, JoinsHighAndLowWords) {
  const auto pair = [](const std::string& first, const std::string& second) {
    return facts_of("Address,Name,Type,Range\n0x10," + first + "\n0x11," + second + "\n");
  };
  EXPECT_EQ(pair("Goal low word,uint16,0~65535", "Goal high word,int16"), "16 i32 r low-first");
  EXPECT_EQ(pair("POS_H,,-99999~99999", "POS_L"), "16 i32 r -99999..99999");
  EXPECT_EQ(pair("位置高16位", "位置低16位"), "16 u32 r");
  EXPECT_EQ(pair("Goal,int32", "Goal,int32"), "16 i32 r");
  EXPECT_EQ(pair("Limit high,int16", "Limit low,int16"), "16 i16 r\n17 i16 r");
  EXPECT_THAT(facts_of("Address,Name,Type\n0x10,Goal MSW,int32\n0x20,Goal LSW,int32\n"),
              HasSubstr("t.csv:2: it is one word of a 32-bit number"));
}

TEST(Import, ADefaultMayBeRawBesideARangeInTheUnit) {
  EXPECT_EQ(one_row("Range;Default;Unit", "0.1~5.6;20;0.1A"), "1 i32 r 1..56 =20 0.1A");
  EXPECT_EQ(one_row("Range;Default;Unit", "0.5~5.6;2;0.1A"), "1 i32 r 5..56 =20 0.1A");
  EXPECT_EQ(one_row("Range;Default;Unit", "0.1~5.6;2;0.1A"), "1 i32 r 1..56 0.1A");
  EXPECT_EQ(one_row("Range;Default;Unit", "0.1~5.6;2;0.1A", {.values = Values::mixed}),
            "1 i32 r 1..56 =2 0.1A");
}

TEST(Import, ReadsTheRegisterTablesOfAMarkdownPage) {
  EXPECT_EQ(facts_of("# A 5\" drive, type B\n\n| **Address** | **Name** | Type | R/W | Range |\n"
                     "|:-:|---|---|---|---|\n| `0x10` | **A \\| B** | *int16* | `RW` | -5\\~5 |\n\n"
                     "## Alarms\n\nCode | Text\n--- | ---\n0x20 | Too hot\n"),
            "16 i16 rw -5..5");
}

TEST(Import, ReadsMergedCellsAndEverySheetOfAWorkbook) {
  const std::string first =
      sheet_data({"Address,Name,Type,Access", "0x1,Goal,int32,RW", "0x2", "0x3,Trim,int16"}) +
      "<mergeCells><mergeCell ref='B2:B3'/><mergeCell ref='D2:D4'/></mergeCells>";
  EXPECT_EQ(facts_of(workbook_of({first, sheet_data({"Address,Type", "0x9,int16"})})),
            "1 i32 rw\n3 i16 rw\n9 i16 r");
  const std::string models = workbook_of({first, sheet_data({"Address,Type", "0x3,uint16"})});
  EXPECT_THAT(facts_of(models), HasSubstr("t.csv[S2]:2: line 4 of 'S1' describes address 0x0003 "
                                          "differently; choose one with --sheet"));
  EXPECT_EQ(facts_of(models, {.sheet = "s2"}), "3 u16 r");
  EXPECT_THAT(facts_of(models, {.sheet = "S3"}), HasSubstr("it has 'S1', 'S2'"));
  EXPECT_THAT(facts_of(workbook_of({std::string(max_unpacked_size, ' ')})),
              HasSubstr("at most 64 MiB"));
}

TEST(Import, DropsNoRowSilently) {
  const std::string table =
      "Title\nAddress,Type,Access,Default,Range\n0x1,int32,RW,0,1..5\n0x2\nMotion\n0x1,int32,RW,0,"
      "1..5\n";
  EXPECT_EQ(
      remarks_on(table),
      "1: above the headings, so not a register: 'Title'\n"
      "3: 0x0001 has the default '0', which is outside its range; it is kept as a note only\n"
      "4: word 2 of the register on line 3\n5: not a register: 'Motion'\n6: repeats line 3\n");
  for (const std::string row : {"0xZZ,int16,R", ",int16,R", "0x9,quad,R", "0x9,int16,maybe",
                                "0x1,int16,R", "0x9,int16,R,0,1..2,x"}) {
    EXPECT_THAT(facts_of(table + row), HasSubstr("t.csv:7: ")) << row;
    EXPECT_THAT(remarks_on(table + row, {.skip_bad_rows = true}), HasSubstr("7: left out: "))
        << row;
  }
  EXPECT_EQ(facts_of("Address,Name,Access\n0x1,\"5 inch,R\n0x2,b,R\n0x3,\"c\",R\n"),
            "t.csv:2: a quote here is not closed, and takes in the rows below it");
}

TEST(Import, AWritableRegisterNeedsAllUntilItIsMarked) {
  const spec::DrivePtr drive = spec::load_text(
      import_table("Address,Name,Access,Class\n0x1,Température,RW,\n0x2,\"<b>&\x1B\",RW,power\n",
                   "t.csv")
          .xml,
      "t.xml");
  EXPECT_EQ(drive->registers.at(0).name, "Temperature");
  EXPECT_EQ(drive->registers.at(0).action.classes, spec::Classes{spec::SafetyClass::unclassified});
  EXPECT_EQ(drive->registers.at(1).action.classes, spec::Classes{spec::SafetyClass::power});
  EXPECT_EQ(drive->registers.at(1).label, "<b>&\\x1B");
}

TEST(Import, RefusesWhatIsNoTable) {
  EXPECT_THAT(facts_of(""), HasSubstr("no row of headings"));
  EXPECT_THAT(facts_of("PK\x03\x04..."), HasSubstr("save its sheet as CSV"));
  EXPECT_THAT(facts_of(std::string(max_table_rows + 1, '\n')), HasSubstr("at most 200000 rows"));
}

}  // namespace
}  // namespace drivecheck::importer
