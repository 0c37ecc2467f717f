#pragma once

#include <string>
#include <vector>

#include "ventgate/core/watch/alert.hpp"
#include "ventgate/gateway/records/streams/streams.hpp"

namespace ventgate::gateway {

// A change of an alert, as it was sent or held.
struct LoggedChange {
  std::int64_t row = 0;
  AlertChange change;
  mapping::PatientId patient;  // empty with no patient
  std::string message;         // its id; empty if it is held
  std::string onset_message;
  std::string why_held;
  bool withdrawn = false;
  std::optional<std::int64_t> seq;  // of its message, while that is kept and in no dispute
};

// The signs and the changes of one stream's alerts for one destination.
class AlertLog {
 public:
  AlertLog(Transaction& transaction, StreamId stream, std::string destination)
      : transaction_(transaction), stream_(stream), destination_(std::move(destination)) {}

  // Returns false if the sign adds nothing to the log.
  bool add(const Sign& sign);
  void add(const LoggedChange& logged);
  void remove(const LoggedChange& logged);

  // Both return their entries in order of time, beginning with the last one before `from`.
  [[nodiscard]] std::vector<Sign> signs(const std::string& alert, Instant from) const;
  [[nodiscard]] std::vector<LoggedChange> changes(const std::string& alert, Instant from) const;

  // Before the horizon, only each alert's last sign and last change are kept.
  [[nodiscard]] Instant horizon() const;
  void prune(const std::string& alert, Instant before);
  // True if the stream's patients may have changed since the last `close`.
  [[nodiscard]] bool history_changed() const;
  // Ends a review: copies the held changes from `from` on to the stream's held periods, and stores the new horizon.
  void close(Instant from, Instant horizon);

 private:
  Transaction& transaction_;
  StreamId stream_;
  std::string destination_;
};

}  // namespace ventgate::gateway
