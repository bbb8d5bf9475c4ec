#include "cli/check_any.hpp"

#include "codecs/spec/spec_file.hpp"
#include "conformance/survey/draft.hpp"

namespace drivecheck::cli {

CheckJob plan_any_device(const DriveOptions& options, const LinkOptions& link,
                         const spec::DrivePtr& blank, bool on_port) {
  if (link.has_machine() && !link.allowed().empty()) {
    throw InputError(blank->id +
                     " only reads, so --allow does not apply; to write, start a spec with "
                     "'drivecheck scan --draft' or 'drivecheck import'");
  }
  const survey::Whereabouts where{options.dialect(*blank).framing, options.own_unit(*blank),
                                  link.line(*blank)};
  survey::Findings findings{.readable = {{}}};
  std::string failure;
  try {
    if (on_port) {
      const auto session = link.open(options.codec(blank), where.unit, {.record = false});
      session->connect();
      findings = survey::explore(*session, {.gap = 8, .most = 3});
    }
  } catch (const LinkError& error) {
    failure = error.what();
  }
  if (findings.readable.empty()) {
    findings.readable = {{}};
    failure =
        "the device answers, but refused every address that was tried; find its registers with "
        "'drivecheck scan " +
        blank->id + " --draft SPEC --addresses FIRST..LAST', and check that spec";
  }
  // It counts as built in, so that the report's commands name the id.
  const spec::SpecFile draft(std::make_shared<const spec::Source>(spec::Source{
      blank->source->path, survey::draft_spec(*blank, where, findings, blank->id), true}));
  CheckJob job = plan_job(options, draft.load(), false);
  // They would only repeat the search, under ids that differ from one device to the next.
  std::erase_if(job.plans.front().cases,
                [](const suites::Case& one) { return one.id.starts_with("registers/"); });
  job.failure = std::move(failure);
  for (const spec::IdentityObject& object : findings.identification)
    job.identity[survey::name_of(object)] = object.text;
  return job;
}

}  // namespace drivecheck::cli
