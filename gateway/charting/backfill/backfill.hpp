#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <set>
#include <span>

#include "ventgate/gateway/charting/beds/bed.hpp"

namespace ventgate::gateway {

// Charts held data that now has a patient, by reading the bed's waveform again. It takes one bed at a time.
class Backfill {
 public:
  explicit Backfill(const ChartingContext& context) : context_(context) {}

  // Queues a bed whose held data may have become chartable.
  void request(const Bed& bed);
  // Requests the beds whose history has changed since the last call, whichever process changed it.
  void request_changed(std::span<const std::unique_ptr<Bed>> beds);
  // Does one short step. Returns false if there was nothing to do.
  bool work();
  [[nodiscard]] bool busy() const { return recording_ || !requests_.empty(); }

 private:
  [[nodiscard]] std::optional<Period> chartable_extent(StreamId stream) const;
  void begin(const Bed& bed);

  ChartingContext context_;
  std::deque<const Bed*> requests_;
  std::set<const Bed*> requested_;  // the beds in `requests_`, for quick lookup
  std::int64_t changes_seen_ = 0;
  const Bed* bed_ = nullptr;
  Period extent_;
  std::optional<Pipeline> pipeline_;
  std::unique_ptr<adapters::Recording> recording_;
};

// Logs a warning for each bed that has data without a patient.
void warn_of_held_data(Database& database);

}  // namespace ventgate::gateway
