#include "ventgate/gateway/charting/beds/bed.hpp"

namespace ventgate::gateway {

std::optional<Instant> earliest_checkpoint(const ChartingContext& context, StreamId stream) {
  Transaction transaction(context.database, Transaction::Mode::read);
  std::optional<Instant> earliest = Instant::max();
  for (const DestinationConfig& destination : context.config.destinations) {
    earliest = std::min(earliest, checkpoint_of(transaction, stream, destination.id));
  }
  return earliest;
}

void start_new_destinations(Transaction& transaction, const Config& config, StreamId stream,
                            const std::function<Instant(const DestinationConfig&)>& first_start) {
  const std::optional<Instant> charted = latest_checkpoint(transaction, stream);
  for (const DestinationConfig& destination : config.destinations) {
    if (!checkpoint_of(transaction, stream, destination.id)) {
      set_checkpoint(transaction, stream, destination.id, charted ? *charted : first_start(destination));
    }
  }
}

}  // namespace ventgate::gateway
