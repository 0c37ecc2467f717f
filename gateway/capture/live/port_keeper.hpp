#pragma once

#include <functional>
#include <memory>
#include <string>

#include "ventgate/adapters/ports/port.hpp"
#include "ventgate/gateway/platform/base/backoff.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"

namespace ventgate::gateway {

using PortOpener = std::function<std::unique_ptr<adapters::Port>(adapters::PortListener)>;

// Keeps a port open: it opens it again with back-off when it fails, and when it has been quiet for so long that the
// other end may have gone without a word.
class PortKeeper {
 public:
  struct Listener {
    std::function<void(std::string_view bytes, Now)> received;
    std::function<void()> lost;  // called only for a port that had opened
  };

  PortKeeper(PortOpener opener, Duration longest_quiet, Clock clock, Listener listener);

  void poll(Now now);
  void write(std::string_view bytes);

  [[nodiscard]] bool is_open() const { return open_; }
  // Why the port is not open. Empty before the first attempt has ended, and while a quiet port is opened again.
  [[nodiscard]] const std::string& failure() const { return failure_; }

 private:
  void drop(Now now, std::string failure);

  PortOpener opener_;
  Duration longest_quiet_;
  Clock clock_;
  Listener listener_;
  Backoff backoff_;
  std::unique_ptr<adapters::Port> port_;
  bool open_ = false;
  std::string failure_;
  Duration due_ = Duration::min();  // when to open the port, or to close one that is stuck or quiet
};

}  // namespace ventgate::gateway
