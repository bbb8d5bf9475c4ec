#include <fmt/format.h>

#include "cli/bench.hpp"
#include "cli/drive_options.hpp"
#include "cli/link_options.hpp"
#include "conformance/session/restore_plan.hpp"

namespace drivecheck::cli {
namespace {

class Read : public Command {
 public:
  void declare(Options& options) override {
    drive_.declare(options);
    options.add("[REG...]", names_, "Names or addresses; every readable register by default");
    link_.declare(options, LinkOptions::Port::required, LinkOptions::Sends::reads);
    options.flag("--raw", raw_,
                 "Print NAME=VALUE with raw values, as 'drivecheck write' takes them");
  }

  Exit run() override {
    const spec::DrivePtr drive = drive_.load();
    const spec::Codec codec = drive_.codec(drive);
    const Unit unit = drive_.unit(*drive);
    std::vector<spec::Request> requests;
    for (const std::string& name : names_) {
      const std::array<std::string, 2> words{"read", name};
      requests.push_back(spec::parse_request(codec, unit, words));
      if (!name.starts_with('@')) codec.check(requests.back());
    }
    for (const spec::Register& reg : drive->registers) {
      if (!names_.empty() || !reg.readable() || reg.kind == spec::Kind::reserved) continue;
      const auto request = runner::request_to_read(codec, unit, reg);
      if (request && (requests.empty() || requests.back() != *request))
        requests.push_back(*request);
    }

    const auto session = link_.open(codec, unit, {.record = false});
    on_bench(*session, [&] {
      session->connect(runner::Session::Visit::brief);
      const std::vector<runner::Outcome> outcomes = session->read_confirmed(requests);
      for (std::size_t i = 0; i < requests.size(); ++i) {
        show(*session, requests[i], outcomes[i],
             names_.empty() ? nullptr : drive->find_register(names_[i]));
      }
    });
    return status_;
  }

 private:
  void show(runner::Session& session, const spec::Request& request, const runner::Outcome& outcome,
            const spec::Register* named) {
    const spec::Drive& drive = session.drive();
    if (!outcome.ok() || !outcome.reply) {
      print_error(fmt::format("{}: {}\n", spec::describe(drive, request), outcome.problem));
      status_ = std::max(status_, outcome.exchange.silent() || outcome.exchange.replies.size() > 1
                                      ? Exit::link_failed
                                      : Exit::does_not_conform);
    } else if (named != nullptr && named->is_composite()) {
      show(session, *named, *spec::value_in(drive, outcome.reply->slots, *named));
    } else {
      for (const spec::Slot& slot : outcome.reply->slots) {
        if (!slot.value) continue;
        if (slot.item() != nullptr) {
          show(session, *slot.item(), *slot.value);
        } else {
          print(fmt::format(fmt::runtime(raw_ ? "{}={}\n" : "{} = {}\n"), slot.name(),
                            spec::to_string(std::get<spec::Int>(*slot.value))));
        }
      }
    }
  }

  void show(runner::Session& session, const spec::Item& item, const spec::Value& value) {
    if (raw_) {
      print(fmt::format("{}={}\n", item.name, spec::raw_text(item, value)));
      return;
    }
    read_scales(session, item, known_);
    print(
        fmt::format("{} = {}\n", item.name, spec::describe(session.drive(), item, value, known_)));
  }

  DriveOptions drive_;
  LinkOptions link_;
  std::vector<std::string> names_;
  bool raw_ = false;
  spec::Known known_;
  Exit status_ = Exit::conforms;
};

const Registration<Read> read_command({.name = "read",
                                       .group = "Bench",
                                       .summary = "Read registers or settings from a drive",
                                       .examples = R"(
drivecheck read agemotion Position CurrentSet --port /dev/ttyUSB0
drivecheck read iss-r --port /dev/ttyUSB0 --raw > settings.txt
)"});

}  // namespace
}  // namespace drivecheck::cli
