#include "cli/bench.hpp"

#include "cli/command.hpp"
#include "conformance/session/restore_plan.hpp"

namespace drivecheck::cli {

void on_bench(runner::Session& session, const std::function<void()>& work) {
  const auto conclude = [&] {
    const runner::Restoration restoration = session.finish();
    for (const results::LineNote& note : session.transcript().notes()) {
      print_error((note.warning ? "warning: " : "note: ") + note.text + "\n");
    }
    if (!restoration.text.empty()) print_error(restoration.text + "\n");
  };
  try {
    work();
  } catch (const std::exception&) {
    conclude();
    throw;
  }
  conclude();
}

void read_scales(runner::Session& session, const spec::Item& item, spec::Known& known) {
  for (const spec::Register* input : spec::scale_inputs(session.drive(), item)) {
    if (known.contains(input->name) ||
        !runner::request_to_read(session.codec(), session.unit(), *input))
      continue;
    const spec::Request request = *runner::request_to_read(session.codec(), session.unit(), *input);
    const runner::Outcome outcome = session.read_confirmed({&request, 1}).front();
    const std::optional<spec::Value> value =
        outcome.reply ? spec::value_in(session.drive(), outcome.reply->slots, *input)
                      : std::nullopt;
    if (!value) {
      throw LinkError("cannot read " + input->name + ", which the unit of " + item.name +
                      " depends on: " + outcome.problem);
    }
    known[input->name] = input->real_of(std::get<spec::Int>(*value));
  }
}

}  // namespace drivecheck::cli
