#include "codecs/spec/diagnostic.hpp"

#include "codecs/support/text.hpp"

namespace drivecheck::spec {

SpecError::SpecError(const std::string& path, std::vector<Diagnostic> diagnostics)
    : InputError(join(diagnostics, "\n",
                      [&](const Diagnostic& one) {
                        return to_string(Location{path, one.line}) + ": " + one.message;
                      })),
      diagnostics_(std::move(diagnostics)) {}

}  // namespace drivecheck::spec
