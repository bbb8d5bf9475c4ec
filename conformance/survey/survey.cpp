#include "conformance/survey/survey.hpp"

#include <algorithm>
#include <map>

#include "codecs/protocols/modbus/identification.hpp"
#include "codecs/protocols/modbus/requests.hpp"
#include "codecs/spec/meaning.hpp"
#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"

namespace drivecheck::survey {
namespace {

constexpr std::uint8_t illegal_function = 0x01;

/// Round numbers in either base, and PLC numbers that were taken for addresses; rising.
std::vector<std::uint32_t> landmarks() {
  std::vector<std::uint32_t> all{0, 0x20, 0x40, 0x80, 0x2100, 0x6040, 30000, 40000};
  for (std::uint32_t step = 1; step <= 5; ++step) all.insert(all.end(), {step * 100, step * 0x100});
  for (std::uint32_t step = 1; step <= 10; ++step) all.push_back(step * 1000);
  for (std::uint32_t step = 1; step <= 15; ++step) all.push_back(step * 0x1000);
  std::sort(all.begin(), all.end());
  return all;
}

/// The search of one space.
class SpaceSearch {
 public:
  SpaceSearch(runner::Session& session, spec::Space space, const Search& search)
      : session_(session), space_(space), search_(search) {}

  std::vector<Readable> run() {
    if (search_.addresses) {
      next_ = static_cast<std::uint32_t>(search_.addresses->min);
      while (next_ <= search_.addresses->max && !absent_) try_next();
      return std::move(found_);
    }
    for (const std::uint32_t landmark : landmarks()) {
      if (landmark < next_) continue;
      next_ = landmark;
      // A table may count from 1, and the first one may start anywhere near 0.
      for (std::size_t left = landmark == 0 ? search_.gap : 2; left > 0 && goes_on();)
        left = try_next() ? search_.gap : left - 1;
    }
    return std::move(found_);
  }

 private:
  [[nodiscard]] bool goes_on() const {
    return !absent_ && next_ <= 0xFFFF && found_.size() < search_.most;
  }

  bool try_next() {
    const auto address = static_cast<std::uint16_t>(next_++);
    if (search_.on_read) search_.on_read(space_, address);
    if (try_read(address, 1)) return true;
    if (absent_ || holds_bits(space_) || address == 0xFFFF || !try_read(address, 2)) return false;
    ++next_;
    return true;
  }

  bool try_read(std::uint16_t address, std::uint16_t words) {
    const runner::Outcome outcome = session_.ask(
        spec::modbus::read_at(session_.drive(), session_.unit(), space_, address, words));
    if (!outcome.ok()) {
      note_refusal(outcome);
      return false;
    }
    std::string value;
    for (const spec::Slot& slot : outcome.reply->slots)
      add_clause(value, " ", spec::describe(session_.drive(), slot));
    found_.push_back({space_, address, words, std::move(value)});
    return true;
  }

  /// Each silence costs a timeout, so a function that never gets an answer is soon given up.
  void note_refusal(const runner::Outcome& outcome) {
    constexpr std::size_t most_silences = 4;
    if (outcome.exchange.silent()) {
      session_.resynchronise();
      absent_ = found_.empty() && !search_.addresses && ++silences_ == most_silences;
    } else {
      absent_ = found_.empty() && outcome.reply && outcome.reply->error == illegal_function;
    }
  }

  runner::Session& session_;
  spec::Space space_;
  const Search& search_;
  std::vector<Readable> found_;
  std::uint32_t next_ = 0;
  std::size_t silences_ = 0;
  bool absent_ = false;
};

}  // namespace

bool is_blank(const spec::Drive& drive) { return drive.open_map && drive.registers.empty(); }

std::vector<spec::IdentityObject> read_identification(runner::Session& session) {
  using spec::modbus::Category;
  std::map<std::uint8_t, std::string> objects;
  // A device should answer for the category that it has, but some refuse a higher one.
  for (const Category category : {Category::basic, Category::regular}) {
    for (std::optional<std::uint8_t> next = 0; next;) {
      const runner::Outcome outcome =
          session.ask(spec::modbus::identify(session.unit(), category, *next));
      if (!outcome.ok() || !outcome.reply->identification) break;
      const spec::Identification& part = *outcome.reply->identification;
      for (const spec::IdentityObject& object : part.objects) objects[object.id] = object.text;
      next = part.next > next ? part.next : std::nullopt;
    }
    if (objects.empty()) break;
  }
  std::vector<spec::IdentityObject> list;
  list.reserve(objects.size());
  for (auto& [id, text] : objects) list.push_back({id, std::move(text)});
  return list;
}

Findings explore(runner::Session& session, const Search& search) {
  using spec::Space;
  Findings findings{.identification = read_identification(session)};
  for (const Space space : {Space::holding, Space::input, Space::coil, Space::discrete}) {
    const std::vector<Readable> found = SpaceSearch(session, space, search).run();
    if (!search.addresses && found.size() == search.most) findings.cut_short.push_back(space);
    append(findings.readable, found);
  }
  return findings;
}

std::string name_of(const spec::IdentityObject& object) {
  return spec::modbus::object_name(object.id);
}

}  // namespace drivecheck::survey
