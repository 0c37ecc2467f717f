#include "ventgate/gateway/capture/live/port_keeper.hpp"

#include <utility>

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

// Breaths are lost for as long as a port that is back stays unopened, and an attempt costs next to nothing.
constexpr RetrySettings reopening{.first = 200ms, .longest = 3s};
constexpr Duration longest_opening = 10s;

}  // namespace

PortKeeper::PortKeeper(PortOpener opener, Duration longest_quiet, Clock clock, Listener listener)
    : opener_(std::move(opener)),
      longest_quiet_(longest_quiet),
      clock_(std::move(clock)),
      listener_(std::move(listener)),
      backoff_(reopening) {}

void PortKeeper::poll(Now now) {
  if (now.steady < due_) {
    return;
  }
  if (port_) {
    drop(now, open_ ? "" : "the connection timed out; check the serial server and the network");
  }
  due_ = now.steady + longest_opening;
  port_ = opener_({.opened =
                       [this] {
                         open_ = true;
                         failure_.clear();
                         due_ = clock_().steady + longest_quiet_;
                       },
                   .received =
                       [this](std::string_view bytes) {
                         const Now arrival = clock_();
                         due_ = arrival.steady + longest_quiet_;
                         backoff_.reset();
                         listener_.received(bytes, arrival);
                       },
                   .closed = [this](const std::string& cause) { drop(clock_(), cause); }});
}

void PortKeeper::write(std::string_view bytes) {
  if (open_) {
    port_->write(bytes);
  }
}

void PortKeeper::drop(Now now, std::string failure) {
  failure_ = std::move(failure);
  port_.reset();
  due_ = now.steady + backoff_.next();
  if (std::exchange(open_, false)) {
    listener_.lost();
  }
}

}  // namespace ventgate::gateway
