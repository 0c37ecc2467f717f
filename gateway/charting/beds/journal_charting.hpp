#pragma once

#include <optional>
#include <string>

#include "ventgate/gateway/capture/journal/journal_reader.hpp"
#include "ventgate/gateway/charting/beds/bed.hpp"

namespace ventgate::gateway {

// Charts a bed's journal as it grows, and trims it. A journal that fails stops its own bed and no other.
class JournalCharting {
 public:
  // The origin and the journal must outlive it. `polled` says that the bed has a settings port.
  JournalCharting(const ChartingContext& context, const Origin& origin, Journal& journal, bool polled);

  // Starts reading from the stored checkpoints.
  void resume();
  void stop();
  // Reads a little. True if there is more to do at once.
  bool follow(Now now);
  // Every few minutes, deletes the files that are too old and no longer needed.
  void trim(Now now);

  [[nodiscard]] bool has_failed() const { return !reading_trouble_.text().empty(); }
  // Null while it is stopped.
  [[nodiscard]] const Pipeline* pipeline() const;
  // It must not be stopped.
  [[nodiscard]] const adapters::RateGate& gate() const { return reader_->gate(); }
  [[nodiscard]] std::string trouble() const { return first_trouble({reading_trouble_.text(), size_trouble_.text()}); }

 private:
  [[nodiscard]] Instant needed_from(Instant limit) const;

  ChartingContext context_;
  const Origin& origin_;
  Journal& journal_;
  bool polled_;
  std::optional<Pipeline> pipeline_;
  std::optional<JournalReader> reader_;
  Condition reading_trouble_;
  Condition size_trouble_;
  Instant submitted_until_ = Instant::min();
  Duration read_at_ = Duration::min();  // after a failure, when to try again
  Duration trim_at_{};
};

}  // namespace ventgate::gateway
