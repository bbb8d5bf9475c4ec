#include "conformance/results/statements.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "codecs/support/lists.hpp"
#include "codecs/support/text.hpp"
#include "conformance/results/verdicts.hpp"

namespace drivecheck::results {
namespace {

/// The id that a case has in the drive's first framing: "motion/can/speed" is "motion/speed".
std::string without_framing(const std::string& id, std::span<const std::string_view> framings) {
  const std::size_t first = id.find('/');
  const std::size_t second = id.find('/', first + 1);
  if (second == std::string::npos) return id;
  const std::string_view part = std::string_view(id).substr(first + 1, second - first - 1);
  return !contains(framings, part) ? id : id.substr(0, first) + id.substr(second);
}

}  // namespace

std::vector<const Case*> evidence_for_statements(const Run& run) {
  if (run.statements.empty()) return {};
  const auto link = run.link.find("framing");
  const std::vector<std::string_view> framings =
      split(link == run.link.end() ? std::string_view() : std::string_view(link->second), ", ");
  // Each prefix once, and each case looks up its own prefixes, so that the work is not quadratic.
  std::map<std::string_view, const Case*, std::less<>> worst;
  for (const Statement& statement : run.statements) {
    for (const std::string& prefix : statement.cases) worst[prefix] = nullptr;
  }
  const auto keep = [](const Case*& kept, const Case* one) {
    if (one != nullptr && (kept == nullptr || outweighs(one->verdict, kept->verdict))) kept = one;
  };
  constexpr std::size_t longest_prefix = 200;
  for (const Case& one : run.cases) {
    const std::string id = without_framing(one.id, framings);
    for (std::size_t size = 1; size <= std::min(id.size(), longest_prefix); ++size) {
      if (size < id.size() && id[size - 1] != '/') continue;
      const auto found = worst.find(std::string_view(id).substr(0, size));
      if (found != worst.end()) keep(found->second, &one);
    }
  }
  std::vector<const Case*> evidence;
  for (const Statement& statement : run.statements) {
    const Case*& kept = evidence.emplace_back();
    for (const std::string& prefix : statement.cases) keep(kept, worst[prefix]);
  }
  return evidence;
}

std::string statements_text(const Run& run) {
  if (run.statements.empty()) return {};
  const auto tested = std::ranges::count_if(evidence_for_statements(run), [](const Case* one) {
    return one != nullptr && judged(one->verdict);
  });
  const auto hidden = std::ranges::count(run.statements, true, &Statement::unobservable);
  return fmt::format(
      "This run tested {} of the manual's {} statements about behaviour that the bus can observe. "
      "It cannot observe {} more.",
      tested, std::ssize(run.statements) - hidden, hidden);
}

}  // namespace drivecheck::results
