#include "codecs/protocols/modbus/identification.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "codecs/wire/frame_size.hpp"

namespace drivecheck::spec::modbus {
namespace {

constexpr std::uint8_t basic_objects = 3;
constexpr std::uint8_t more_follows = 0xFF;
constexpr std::uint8_t individual_access = 0x80;

std::uint8_t category_of(std::uint8_t object) {
  return object < basic_objects ? 1 : object < 0x80 ? 2 : 3;
}

/// The basic objects are mandatory, so a spec that does not give their text has them all the same.
std::map<std::uint8_t, std::string> objects_of(const Drive& drive) {
  std::map<std::uint8_t, std::string> objects{{0, "drivecheck"}, {1, "simulator"}, {2, "1.0"}};
  if (!drive.modbus) return objects;
  for (const IdentityObject& object : drive.modbus->identification) {
    if (!object.text.empty()) objects[object.id] = object.text;
    objects.try_emplace(object.id, object_name(object.id));
  }
  return objects;
}

void doubt(Scan& scan, std::size_t offset, std::string message) {
  scan.flag({.offset = offset, .message = std::move(message), .doubtful = true});
}

void judge_objects(Scan& scan, const Request& request, const Identification& found) {
  const auto text_of = [&](std::uint8_t id) -> const std::string* {
    const auto object = std::ranges::find(found.objects, id, &IdentityObject::id);
    return object == found.objects.end() ? nullptr : &object->text;
  };
  const bool stream = request.words != static_cast<std::uint8_t>(Category::one_object);
  for (std::uint8_t id = 0; stream && request.address == 0 &&
                            id < found.next.value_or(basic_objects) && id < basic_objects;
       ++id) {
    if (text_of(id) == nullptr)
      doubt(scan, 7, "it lacks " + object_name(id) + ", which is mandatory");
  }
  if (!stream && (found.objects.size() != 1 || found.objects[0].id != request.address)) {
    doubt(scan, 7, "it does not have just the object that was asked for");
  }
  if (!scan.drive().modbus) return;
  for (const IdentityObject& stated : scan.drive().modbus->identification) {
    const std::string* text = text_of(stated.id);
    if (text == nullptr || stated.text.empty() || *text == stated.text) continue;
    doubt(
        scan, wire::identification_head,
        fmt::format("{} is {}, not {}", object_name(stated.id), quote(*text), quote(stated.text)));
  }
}

}  // namespace

Request identify(Unit unit, Category category, std::uint8_t object) {
  return {.unit = unit,
          .operation = Operation::read,
          .function = wire::function::encapsulated,
          .address = object,
          .words = static_cast<std::uint8_t>(category)};
}

bool identifies(const Request& request) {
  return request.operation == Operation::read && request.function == wire::function::encapsulated;
}

Identification identification_for(const Drive& drive, const Request& request) {
  const std::map<std::uint8_t, std::string> objects = objects_of(drive);
  Identification answer{.category = static_cast<std::uint8_t>(request.words),
                        .conformity = category_of(objects.rbegin()->first)};
  answer.conformity |= individual_access;
  const bool one = request.words == static_cast<std::uint8_t>(Category::one_object);
  auto object = objects.find(static_cast<std::uint8_t>(request.address));
  // A stream starts over if the object is unknown.
  if (object == objects.end() || category_of(object->first) > request.words)
    object = objects.begin();
  std::size_t size = wire::identification_head;
  for (; object != objects.end() && category_of(object->first) <= request.words; ++object) {
    size += 2 + object->second.size();
    if (size > wire::max_body) {
      answer.next = object->first;
      break;
    }
    answer.objects.push_back({object->first, object->second});
    if (one) break;
  }
  return answer;
}

std::string object_name(std::uint8_t id) {
  constexpr std::array names{"VendorName",  "ProductCode", "MajorMinorRevision", "VendorUrl",
                             "ProductName", "ModelName",   "UserApplicationName"};
  return id < names.size() ? names.at(id) : fmt::format("object 0x{:02X}", id);
}

void scan_identify_request(Scan& scan, Request& request) {
  if (scan.byte(2, "type").value_or(wire::identification_type) != wire::identification_type) return;
  request.operation = Operation::read;
  const std::optional<std::uint8_t> category = scan.byte(3, "category");
  request.words = category.value_or(0);
  request.address = scan.byte(4, "object").value_or(0);
  scan.expect_size(5);
  if (category && (*category == 0 || Category{*category} > Category::one_object)) {
    scan.flag({Condition::quantity, 3, fmt::format("the category is 1 to 4, not {}", *category)});
  }
  if (category != static_cast<std::uint8_t>(Category::one_object) || !scan.drive().modbus) return;
  const auto object = static_cast<std::uint8_t>(request.address);
  if (scan.drive().open_map || objects_of(scan.drive()).contains(object)) {
    doubt(scan, 3, "a device need not give its objects one by one");
  } else {
    scan.flag({Condition::address, 4, scan.drive().id + " has no " + object_name(object)});
  }
}

Identification scan_identification(Scan& scan, const Request& request) {
  const ByteView body = scan.body();
  const auto expect = [&](std::size_t offset, std::string_view name, unsigned due) {
    const std::uint8_t value = scan.byte(offset, name).value_or(static_cast<std::uint8_t>(due));
    if (value != due) {
      scan.flag({Condition::format, offset, fmt::format("its {} is {}, not {}", name, value, due)});
    }
    return value;
  };
  expect(2, "type", wire::identification_type);
  Identification found{.category = expect(3, "category", request.words),
                       .conformity = scan.byte(4, "conformity").value_or(1)};
  if (!Range{1, 3}.contains(found.conformity % individual_access)) {
    doubt(scan, 4, fmt::format("0x{:02X} is no conformity level", found.conformity));
  }
  const std::uint8_t more = scan.byte(5, "more follows").value_or(0);
  const std::optional<std::uint8_t> next = scan.byte(6, "next object");
  if (more != 0) found.next = next;
  if (more != 0 && more != more_follows) doubt(scan, 5, "'more follows' is neither 0x00 nor 0xFF");

  std::size_t at = wire::identification_head;
  for (std::size_t left = scan.byte(7, "objects").value_or(0); left > 0; --left) {
    const std::optional<std::uint8_t> id = scan.byte(at, "object");
    const std::size_t size = scan.byte(at + 1, "length").value_or(0);
    at += 2 + size;
    if (at > body.size()) break;
    found.objects.push_back({*id, std::string(as_text(body.subspan(at - size, size)))});
    if (scan.labelling())
      scan.label(at - size, size, object_name(*id), printable(found.objects.back().text));
  }
  scan.expect_size(at);
  if (at == body.size()) judge_objects(scan, request, found);
  return found;
}

void put_identify_request(const Request& request, Bytes& body) {
  body.insert(body.end(), {wire::identification_type, static_cast<std::uint8_t>(request.words),
                           static_cast<std::uint8_t>(request.address)});
}

void put_identification(const Identification& identification, Bytes& body) {
  body.insert(
      body.end(),
      {wire::identification_type, identification.category, identification.conformity,
       identification.next ? more_follows : std::uint8_t{0}, identification.next.value_or(0),
       static_cast<std::uint8_t>(identification.objects.size())});
  for (const IdentityObject& object : identification.objects) {
    body.insert(body.end(), {object.id, static_cast<std::uint8_t>(object.text.size())});
    append(body, object.text);
  }
}

}  // namespace drivecheck::spec::modbus
