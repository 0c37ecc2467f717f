#pragma once

#include <mutex>
#include <vector>

namespace ventgate::gateway {

// One line on standard error for several jobs at once. It shows only on a terminal, and only if the results go
// elsewhere, since they would run through it.
class ProgressBar {
 public:
  explicit ProgressBar(std::size_t jobs);

  void update(std::size_t job, double done);
  // Call this before printing anything else. The next update draws the bar again.
  void clear();

 private:
  bool shown_;
  std::mutex mutex_;
  std::vector<double> done_;
  double sum_ = 0;
  int drawn_percent_ = -1;
};

}  // namespace ventgate::gateway
