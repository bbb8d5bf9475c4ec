#include "conformance/link/descriptor.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

#include "codecs/support/error.hpp"
#include "codecs/support/lists.hpp"

namespace drivecheck::link {

void Descriptor::close() {
  if (number_ >= 0) ::close(std::exchange(number_, -1));
}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  std::swap(lost_, other.lost_);
  is_socket_ = true;
  return *this;
}

void Descriptor::fail(int code) const {
  throw Disconnected(code == 0 ? lost_ : lost_ + " (" + std::strerror(code) + ")");
}

bool wait_for(std::span<const int> descriptors, Duration wait, bool writing) {
  std::vector<pollfd> watched = mapped(descriptors, [&](const int number) {
    return pollfd{.fd = number, .events = static_cast<short>(writing ? POLLOUT : POLLIN)};
  });
  const Duration::rep micros = std::max<Duration::rep>(wait.count(), 0);
  const timespec limit{.tv_sec = micros / 1'000'000, .tv_nsec = micros % 1'000'000 * 1000};
  return ::ppoll(watched.data(), watched.size(), &limit, nullptr) > 0;
}

Bytes Descriptor::read(Duration wait) const {
  if (number_ < 0) fail(0);
  if (!wait_for({&number_, 1}, wait)) return {};
  std::array<std::uint8_t, 1024> block{};
  const ssize_t count = ::read(number_, block.data(), block.size());
  if (count == 0) fail(0);
  if (count < 0 && errno != EAGAIN && errno != EINTR) fail(errno);
  return {block.begin(), block.begin() + std::max<ssize_t>(count, 0)};
}

void Descriptor::write(ByteView bytes, Duration wait) const {
  if (number_ < 0) fail(0);
  const Stopwatch clock;
  while (!bytes.empty()) {
    // Unlike write(), send() can be told not to raise SIGPIPE.
    ssize_t count = is_socket_ ? ::send(number_, bytes.data(), bytes.size(), MSG_NOSIGNAL) : -1;
    if (count < 0 && errno == ENOTSOCK) is_socket_ = false;
    if (!is_socket_) count = ::write(number_, bytes.data(), bytes.size());
    if (count > 0) {
      bytes = bytes.subspan(static_cast<std::size_t>(count));
    } else if (errno == ENOBUFS && clock.now() < wait) {
      // A CAN interface's queue is full. poll() would say at once that there is room.
      wait_for({}, std::chrono::milliseconds(1));
    } else if (errno != EAGAIN && errno != EINTR) {
      fail(errno);
    } else if (clock.now() >= wait) {
      fail(ETIMEDOUT);
    } else {
      wait_for({&number_, 1}, wait - clock.now(), true);
    }
  }
}

void RealLink::note_once(const std::string& text) {
  if (said_.insert(text).second) notes_.push_back(text);
}

void RealLink::warn_once(const std::string& text) {
  if (said_.insert(text).second) warnings_.push_back(text);
}

}  // namespace drivecheck::link
