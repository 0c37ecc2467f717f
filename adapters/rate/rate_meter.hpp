#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ventgate/core/base/time.hpp"

namespace ventgate::adapters {

// Tells from when samples arrive whether they come at their nominal rate, and accepts or refuses them in order.
//
// A sample's lag is its arrival less its time by count. A link can delay a sample but never hasten it, so the least lag
// of each block of time stays level at the right rate, and drifts at a wrong one. A stall or a backlog is a step.
// The meter forgets within minutes, and lags are whole numbers, so its verdicts do not depend on where it was started.
class RateMeter {
 public:
  explicit RateMeter(double nominal_hz);

  // The `count`th sample arrived at `time`. Simulated samples may come as fast as they like.
  void note_arrival(std::uint64_t count, Duration time, bool simulated);
  // The link has a gap after `count` samples. What came all at once before it stays undecided, since only the next
  // delivery can show its rate.
  void note_gap(std::uint64_t count);
  // The journal has a time after `count` samples. A second one there was written to close windows, and settles them.
  void note_time(std::uint64_t count);
  // Decides on the first `count` samples with the evidence that there is.
  void settle(std::uint64_t count);
  // Settles them, and forgets all arrivals so far.
  void restart(std::uint64_t count);

  // Counts of samples. Where a call moves both, the refused samples come before the accepted ones.
  [[nodiscard]] std::uint64_t refused_until() const { return refused_until_; }
  [[nodiscard]] std::uint64_t accepted_until() const { return accepted_until_; }
  // Samples a second, while that is plainly not the nominal rate.
  [[nodiscard]] std::optional<double> wrong_rate_hz() const {
    return state_ == State::wrong ? std::optional{wrong_rate_hz_} : std::nullopt;
  }

 private:
  enum class State { unknown, nominal, wrong };
  enum class Drift { none, slow, fast };

  struct Point {
    std::uint64_t count = 0;
    Duration time{};
    Duration lag{};
  };
  // Points that each drift the same way from the one before.
  struct Run {
    Point first;
    Point last;
    Drift drift = Drift::none;
    int steps = 0;
  };

  void close_block();
  void extend_run(const Point& point);
  void mark_pause();
  void accept_early(const Point& point);
  void mark_nominal(const Point& first, const Point& last);
  void mark_wrong(double rate_hz);
  void accept(std::uint64_t count);
  void refuse(std::uint64_t count);

  [[nodiscard]] bool ends_block(const Point& point) const;
  // The first of the latest blocks that show the nominal rate, if enough of them do.
  [[nodiscard]] std::optional<Point> nominal_from() const;
  [[nodiscard]] std::optional<double> steady_wrong_rate() const;
  [[nodiscard]] Drift drift_between(const Point& from, const Point& to) const;
  [[nodiscard]] bool is_one_delivery(const Point& from, const Point& to) const;
  [[nodiscard]] bool is_burst(const Point& point) const;
  [[nodiscard]] bool is_backlog(const Point& point) const;
  static bool is_level(const Point& from, const Point& to);
  static bool is_steady(const Run& run);
  static double rate_between(const Point& from, const Point& to);

  double nominal_hz_;
  State state_ = State::unknown;
  double wrong_rate_hz_ = 0;
  std::uint64_t refused_until_ = 0;
  std::uint64_t accepted_until_ = 0;

  std::optional<Point> last_;
  Point on_time_;                      // the last that is known to have been, or else the first
  std::optional<Point> least_lagged_;  // of the open block
  std::vector<Point> blocks_;          // the least lagged point of each of the last few
  Duration block_until_{};
  Point block_end_;  // the last point of the last closed block
  Point earlier_block_end_;
  Run run_;
  std::optional<Point> loss_from_;    // where lag began to rise steadily, until a backlog makes up for it
  std::optional<Point> since_pause_;  // the first point since the last gap or idle time
  std::optional<Duration> paused_at_;
  std::optional<Duration> undecided_since_;
  std::optional<std::uint64_t> timed_count_;  // at the journal's last time
};

}  // namespace ventgate::adapters
