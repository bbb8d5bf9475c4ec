#include "conformance/link/firmware_host.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/time.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <stdexcept>

#include "codecs/support/lists.hpp"
#include "conformance/link/firmware_calls.hpp"

namespace drivecheck::link {
namespace {

/// Short enough to tell 1.5 characters from 3.5 at any rate.
constexpr Duration clock_step(100);

/// SIGPROF ends the process once it has used this much processor time from now. 0 is for ever.
void limit_processor_time(std::chrono::seconds limit) {
  const itimerval timer{.it_value = {.tv_sec = limit.count()}};
  ::setitimer(ITIMER_PROF, &timer, nullptr);
}

/// The functions of drivecheck_firmware.h.
class Library {
 public:
  explicit Library(const char* path) : handle_(::dlopen(path, RTLD_NOW)) {
    if (handle_ == nullptr) throw std::runtime_error(::dlerror());
    find(reset_, "reset");
    find(handle_frame_, "handle");
    find(advance_, "advance");
    find(power_cycle_, "power_cycle");
    find(receive_, "receive");
    find(transmit_, "transmit");
    const bool uart = receive_ != nullptr || transmit_ != nullptr;
    require(reset_ != nullptr, "reset");
    require(uart || handle_frame_ != nullptr, "handle");
    require(!uart || receive_ != nullptr, "receive");
    require(!uart || transmit_ != nullptr, "transmit");
    require(!uart || advance_ != nullptr, "advance");
  }

  [[nodiscard]] FirmwareAbilities abilities() const {
    return {advance_ != nullptr, power_cycle_ != nullptr, receive_ != nullptr};
  }

  /// Gives the time that passed, and leaves what the firmware sent in `output`.
  Duration serve(const FirmwareCall& call, const Bytes& input, Bytes& output) const {
    switch (call.kind) {
      case FirmwareCall::Kind::reset: reset_(); break;
      case FirmwareCall::Kind::power_cycle: power_cycle_(); break;
      case FirmwareCall::Kind::frame: output = handle(input); break;
      case FirmwareCall::Kind::wait: return run_clock(call.time, output);
      case FirmwareCall::Kind::characters:
        for (const std::uint8_t byte : input) {
          for (Duration left = call.time; left > Duration{};) left -= run_clock(left, output);
          receive_(byte);
        }
        collect(output);
        break;
    }
    return {};
  }

 private:
  template <typename Function>
  void find(Function*& function, const std::string& name) {
    function =
        reinterpret_cast<Function*>(::dlsym(handle_, ("drivecheck_firmware_" + name).c_str()));
  }

  static void require(bool found, std::string_view name) {
    if (found) return;
    throw std::runtime_error(fmt::format(
        "it lacks drivecheck_firmware_{}; define that, and include drivecheck_firmware.h", name));
  }

  static std::size_t checked(std::size_t size) {
    if (size <= firmware_frame_room) return size;
    throw std::runtime_error(
        fmt::format("returned a size of {} for a buffer of {} bytes", size, firmware_frame_room));
  }

  [[nodiscard]] Bytes handle(const Bytes& frame) const {
    require(handle_frame_ != nullptr, "handle");
    Bytes reply(firmware_frame_room);
    reply.resize(checked(handle_frame_(frame.data(), frame.size(), reply.data(), reply.size())));
    return reply;
  }

  bool collect(Bytes& output) const {
    if (transmit_ == nullptr) return false;
    static Bytes buffer(firmware_frame_room);
    const ByteView sent = ByteView(buffer).first(checked(transmit_(buffer.data(), buffer.size())));
    if (output.size() < firmware_frame_room) append(output, sent);
    return !sent.empty();
  }

  Duration run_clock(Duration time, Bytes& output) const {
    Duration elapsed{};
    while (elapsed < time) {
      const Duration step = std::min(clock_step, time - elapsed);
      advance_(static_cast<std::uint32_t>(step.count()));
      elapsed += step;
      if (collect(output)) break;
    }
    return elapsed;
  }

  void* handle_;
  void (*reset_)() = nullptr;
  std::size_t (*handle_frame_)(const std::uint8_t*, std::size_t, std::uint8_t*,
                               std::size_t) = nullptr;
  void (*advance_)(std::uint32_t) = nullptr;
  void (*power_cycle_)() = nullptr;
  void (*receive_)(std::uint8_t) = nullptr;
  std::size_t (*transmit_)(std::uint8_t*, std::size_t) = nullptr;
};

void tell_parent(const FirmwareAnswer& answer, ByteView bytes) {
  const Bytes packet = pack_message(answer, bytes);
  ::send(firmware_socket, packet.data(), packet.size(), MSG_NOSIGNAL);
}

}  // namespace

bool receive_message(int socket, void* header, std::size_t header_size, Bytes& bytes) {
  Bytes packet(4 * firmware_frame_room);
  ssize_t count = 0;
  while ((count = ::recv(socket, packet.data(), packet.size(), 0)) < 0 && errno == EINTR) continue;
  if (count < static_cast<ssize_t>(header_size)) return false;
  std::memcpy(header, packet.data(), header_size);
  // A block of the exact size, so that ASan sees firmware read one byte too many.
  bytes = Bytes(packet.data() + header_size, packet.data() + count);
  return true;
}

int host_firmware(const char* library) {
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  std::setvbuf(stdout, nullptr, _IONBF, 0);
  try {
    const Library firmware(library);
    tell_parent({.abilities = firmware.abilities()}, {});
    FirmwareCall call;
    for (Bytes input; receive_message(firmware_socket, &call, sizeof call, input);) {
      Bytes output;
      limit_processor_time(longest_firmware_call);
      const Duration elapsed = firmware.serve(call, input, output);
      tell_parent({.elapsed = elapsed}, output);
    }
  } catch (const std::exception& error) {
    tell_parent({.failed = true}, as_bytes(std::string_view(error.what()).substr(0, 1000)));
  }
  // The usual way out, on which gcov and llvm-cov write their counts.
  limit_processor_time({});
  return 0;
}

}  // namespace drivecheck::link
