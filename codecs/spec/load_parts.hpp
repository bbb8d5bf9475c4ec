#pragma once

// The loader's parts, each of which reads one area of the format into the Drive.

#include <map>
#include <set>
#include <string>

#include "codecs/spec/element_reader.hpp"
#include "codecs/spec/model.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::spec {

/// Refuses a name, id or code that is already taken, whatever its letter case.
class UniqueNames {
 public:
  void add(const Element& element, std::string_view what, const std::string& name);

 private:
  std::map<std::string, std::size_t> lines_;
};

struct Loading {
  ElementReader& reader;
  Element root;
  Drive& drive;
  std::map<std::string, Element> enums;
  std::map<std::string, Element> field_lists;
  UniqueNames names;  ///< Registers, settings, composites and constants share one space.
  std::set<std::string> settings_without_kind;
};

/// The `name` of each entry, as candidates for a suggestion.
template <typename Entry>
std::vector<std::string> names_in(const std::vector<Entry>& list) {
  return mapped(list, &Entry::name);
}

// load_protocol.cpp
void read_line(Loading& loading);
void read_protocol(Loading& loading);
void read_errors(Loading& loading);

// load_items.cpp
enum class ItemPlace { modbus_register, modbus_bit, command_data, declared_data };
void read_shared_lists(Loading& loading);
/// Everything but the name.
void read_item(const Loading& loading, const Element& element, ItemPlace place, Item& item);
/// `affects`, `turn` and `from`.
void read_affects(const Element& element, Item& item);
std::vector<Scale> read_scales(const Element& element);
/// `class="read"` gives no classes, like no `class` at all.
Action read_action(const Loading& loading, const Element& element);

// load_registers.cpp
void read_registers(Loading& loading);

// load_commands.cpp
void read_commands(Loading& loading);
Param read_param(const Loading& loading, const Element& element);
/// What a command has whatever its frames: its name, its code and what it does.
Command read_command_heading(const Loading& loading, const Element& element, Int last_code);

// load_examples.cpp
Step read_step(const Element& element);
void read_examples(Loading& loading);
void read_procedures(Loading& loading);

// load_motion.cpp
void read_motion(Loading& loading);

// load_behaviour.cpp
std::shared_ptr<const Behaviour> read_behaviour(const Element& element, const Drive& drive);

}  // namespace drivecheck::spec
