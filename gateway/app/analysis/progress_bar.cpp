#include "ventgate/gateway/app/analysis/progress_bar.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>
#include <unistd.h>

namespace ventgate::gateway {

ProgressBar::ProgressBar(std::size_t jobs)
    : shown_(isatty(STDERR_FILENO) == 1 && isatty(STDOUT_FILENO) == 0), done_(jobs) {}

void ProgressBar::update(std::size_t job, double done) {
  constexpr int width = 40;
  if (!shown_) {
    return;
  }
  const std::lock_guard lock(mutex_);
  sum_ += done - std::exchange(done_.at(job), done);
  const int percent = std::clamp(static_cast<int>(100 * sum_ / static_cast<double>(done_.size())), 0, 100);
  if (std::exchange(drawn_percent_, percent) != percent) {
    fmt::print(stderr, "\r[{:<{}}] {:3}%", std::string(width * percent / 100, '#'), width, percent);
  }
}

void ProgressBar::clear() {
  const std::lock_guard lock(mutex_);
  if (std::exchange(drawn_percent_, -1) >= 0) {
    fmt::print(stderr, "\r\x1b[K");
  }
}

}  // namespace ventgate::gateway
