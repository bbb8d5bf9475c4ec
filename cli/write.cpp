#include <fmt/format.h>

#include <algorithm>

#include "cli/bench.hpp"
#include "cli/drive_options.hpp"
#include "cli/link_options.hpp"
#include "codecs/support/text.hpp"
#include "conformance/session/restore_plan.hpp"

namespace drivecheck::cli {
namespace {

/// The words of one request, and the items whose units its values may be in.
struct Order {
  std::vector<std::string> words;
  std::vector<const spec::Item*> items;
  bool with_units = false;
};

bool has_unit_text(std::string_view word) {
  const std::string_view value = word.substr(word.find('=') + 1);
  return value.find_first_of("-+.0123456789") == 0 && !spec::parse_int(value);
}

// One request for each register, in the order given, but one for all that must go together.
std::vector<Order> orders_of(const spec::Drive& drive, const std::vector<std::string>& words) {
  if (lower(words[0]) == "command") {
    Order order{.words = words, .with_units = std::ranges::any_of(words, has_unit_text)};
    if (words.size() < 2) return {order};
    for (const spec::Param& param : spec::lookup_command(drive, words[1]).request)
      order.items.push_back(&param);
    return {order};
  }
  std::vector<Order> orders;
  std::map<std::string, std::size_t> groups;
  for (const std::string& word : words) {
    const std::size_t equals = word.find('=');
    if (equals == std::string::npos) throw InputError(quote(word) + " is not REG=VALUE");
    const spec::Register* reg =
        word[0] == '@' ? nullptr : &spec::lookup_register(drive, word.substr(0, equals));
    std::size_t position = orders.size();
    if (reg != nullptr && !reg->together.empty())
      position = groups.emplace(reg->together, position).first->second;
    if (position == orders.size()) orders.push_back({.words = {"write"}});
    orders[position].words.push_back(word);
    if (reg != nullptr) orders[position].items.push_back(reg);
    orders[position].with_units = orders[position].with_units || has_unit_text(word);
  }
  return orders;
}

class Write : public Command {
 public:
  void declare(Options& options) override {
    drive_.declare(options);
    options.add("WHAT...", words_, "REG=VALUE..., or: command NAME|CODE [VALUE...]");
    link_.declare(options, LinkOptions::Port::no_simulator);
    options.flag("--broadcast", to_all_, "Send it to every drive, and read it back from --unit");
    options.flag("--dry-run", dry_run_, "Print the frames and their classes; open no port");
  }

  Exit run() override {
    if (!link_.live() && !dry_run_) throw InputError("give --port, or --dry-run to see the frames");
    const spec::DrivePtr drive = drive_.load();
    const spec::Codec codec = drive_.codec(drive);
    const Unit given = drive_.unit(*drive);
    if (drive->line.is_broadcast(given)) broadcast_ = given;
    const Unit unit = broadcast_ ? drive->line.unit : given;
    if (to_all_ && !broadcast_) {
      if (drive->line.broadcast.empty()) throw InputError(drive->id + " has no broadcast address");
      broadcast_ = drive->line.broadcast.front();
    }
    const std::vector<Order> orders = orders_of(*drive, words_);

    // All is checked before a port is opened, except values that wait for the drive's own scale.
    const auto rehearsal = link_.rehearse(codec, unit, {.best_effort = true});
    for (const Order& order : orders) {
      const bool scaled =
          order.with_units && std::ranges::any_of(order.items, [&](const spec::Item* item) {
            return !spec::scale_inputs(*drive, *item).empty();
          });
      if (!scaled || dry_run_) vet(*rehearsal, request_of(*rehearsal, order));
    }
    if (dry_run_) return Exit::conforms;

    const auto session = link_.open(codec, unit, {.best_effort = true, .record = false});
    Exit status = Exit::conforms;
    on_bench(*session, [&] {
      session->connect(runner::Session::Visit::brief);
      const link::LineSettings line = session->line();
      for (const Order& order : orders) {
        status = carry_out(*session, order);
        if (status != Exit::conforms) return;
      }
      session->keep_changes();
      if (session->unit() == unit && session->line() == line) return;
      print(fmt::format("The drive now answers as unit {} at {}.\n", to_byte(session->unit()),
                        session->line().text()));
    });
    return status;
  }

 private:
  [[nodiscard]] spec::Request request_of(const runner::Session& session, const Order& order) const {
    spec::Request request = spec::parse_request(
        session.codec(), broadcast_.value_or(session.unit()), order.words, {.known = known_});
    // An unlisted word is the user's own affair, and needs --allow all.
    if (!order.words.back().starts_with('@')) session.codec().check(request);
    return request;
  }

  void vet(const runner::Session& session, const spec::Request& request) const {
    const Bytes frame = session.codec().encode(request);
    const std::string meaning = spec::describe(session.drive(), request, known_);
    if (dry_run_) {
      print(fmt::format("{}  [{}]  {}\n", to_hex(frame),
                        runner::classes_text(session.classify(frame).classes), meaning));
    } else if (const auto refused = session.refusal(frame)) {
      throw InputError(meaning + " " + refused->what());
    }
  }

  Exit carry_out(runner::Session& session, const Order& order) {
    known_.clear();
    if (order.with_units) {
      for (const spec::Item* item : order.items) read_scales(session, *item, known_);
    }
    const spec::Request request = request_of(session, order);
    const runner::Outcome outcome = session.ask(request);
    const std::string meaning = spec::describe(session.drive(), request, known_);
    if (!outcome.ok()) {
      print_error(fmt::format("{}: {}\n", meaning, outcome.problem));
      // Hosted firmware has no line that could have failed.
      const bool line_failed = outcome.exchange.silent() && !session.traits().no_machine;
      return line_failed ? Exit::link_failed : Exit::does_not_conform;
    }
    print(fmt::format(
        "{}: {}\n", meaning,
        outcome.reply ? spec::describe(session.drive(), *outcome.reply, known_) : "sent"));
    return read_back(session, request);
  }

  static Exit read_back(runner::Session& session, const spec::Request& request) {
    const spec::Action action = spec::action_of(session.drive(), request);
    if (action.classes.empty() ||
        !spec::FlagSet{spec::Effect::stop, spec::Effect::enable}.has_all(action.effects))
      return Exit::conforms;
    for (const spec::Slot& slot : request.slots) {
      const spec::Register* reg = slot.reg;
      if (reg == nullptr || !slot.value || reg->kind != spec::Kind::setting || !reg->readable() ||
          reg->reads_back || reg->zero_below || reg->derived ||
          !runner::request_to_read(session.codec(), session.unit(), *reg)) {
        continue;
      }
      const runner::Outcome outcome = session.read(*reg);
      if (outcome.value &&
          runner::lasting_part(*reg, *outcome.value) == runner::lasting_part(*reg, *slot.value))
        continue;
      // A drive may go on reporting the old value until it restarts.
      if (outcome.value && reg->effective_after_restart) continue;
      print_error(
          fmt::format("{} reads back as {}\n", reg->name,
                      outcome.value ? spec::raw_text(*reg, *outcome.value) : outcome.problem));
      return Exit::does_not_conform;
    }
    return Exit::conforms;
  }

  DriveOptions drive_;
  LinkOptions link_;
  std::vector<std::string> words_;
  bool dry_run_ = false;
  bool to_all_ = false;
  std::optional<Unit> broadcast_;
  spec::Known known_;
};

const Registration<Write> write_command(
    {.name = "write",
     .group = "Bench",
     .summary = "Write registers, or send a command, through the safety gate",
     .examples = R"(
drivecheck write agemotion CurrentSet=2.5A --port /dev/ttyUSB0 --allow power
drivecheck write shuoke-m4505s command StopNow --port /dev/ttyUSB0 --allow motion
)"});

}  // namespace
}  // namespace drivecheck::cli
