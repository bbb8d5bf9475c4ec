#pragma once

#include <functional>

#include "conformance/capture/capture.hpp"

namespace drivecheck::capture {

/// Writes what a capture holds as lines of text or of JSON (docs/captures.md).
class Timeline : public Listener {
 public:
  struct Style {
    bool json = false;
    bool fields = false;       ///< Each field of a frame gets a line of text.
    std::optional<Unit> unit;  ///< Frames of other units are left out; broadcasts are not.
    std::size_t batch = 0;     ///< Lines are held back until they make this many bytes, or flush().
  };

  Timeline(Style style, std::function<void(std::string_view)> write)
      : style_(style), write_(std::move(write)) {}

  void route(const Route& route, const Place& place) override;
  void frame(const Entry& entry) override;
  void silence(const Silence& silence) override;
  void damage(const Damage& damage) override;
  void flush();

  // Of what was written.
  [[nodiscard]] bool has_frames() const { return has_frames_; }
  [[nodiscard]] bool has_faults() const { return has_faults_; }  ///< Bad frames or damage.
  [[nodiscard]] bool has_notes() const { return has_notes_; }    ///< Objections or silences.

 private:
  [[nodiscard]] bool shows(const Conversation& conversation, const spec::Request& request) const;
  void end_event();

  Style style_;
  std::function<void(std::string_view)> write_;
  TextBuffer out_;
  bool has_frames_ = false;
  bool has_faults_ = false;
  bool has_notes_ = false;
};

/// "4 frames (2 requests, 2 replies), 1 bad. Left out: ..."
std::string to_text(const Summary& summary);

}  // namespace drivecheck::capture
