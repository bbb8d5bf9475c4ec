#pragma once

// Which registers a trial reads, marks and restores, and with which frames. It sends nothing.

#include "fuzz/drive/baseline.hpp"

namespace drivecheck::drive_fuzz {

class Watchlist {
 public:
  Watchlist(const runner::Session& session, const Baseline& baseline)
      : session_(session), baseline_(baseline) {}

  [[nodiscard]] Registers watched_by(const Sequence& sequence) const;
  /// With the registers between them, where one longer read then costs less than two.
  [[nodiscard]] Registers with_gaps_filled(Registers registers) const;
  /// What the spec's `moving` is made of, if the reads of `watched` can take that in.
  [[nodiscard]] Registers status_beside(const Registers& watched) const;
  [[nodiscard]] std::vector<Registers> in_blocks(Registers registers) const;
  [[nodiscard]] Bytes read_frame(const Registers& block) const;
  [[nodiscard]] std::optional<spec::RegisterValue> marker_for(const Registers& watched) const;
  /// The writes with which a trial of `sequence` may have ended.
  [[nodiscard]] std::vector<Bytes> restoring_writes(const Sequence& sequence) const;

 private:
  const runner::Session& session_;
  const Baseline& baseline_;
};

}  // namespace drivecheck::drive_fuzz
