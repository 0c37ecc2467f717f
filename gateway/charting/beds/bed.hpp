#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "ventgate/adapters/recording/recording.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/charting/messages/message_builder.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/records/status/source_status.hpp"

namespace ventgate::gateway {

// A source of windows for the message builder. All its calls come from the gateway's loop.
class Bed {
 public:
  virtual ~Bed() = default;

  // Looks after the source itself. It is called even while the store fails, and does not throw.
  virtual void poll(Now /*now*/) {}
  // Goes back to the stored checkpoints: at the start, and after windows were lost to a failing store.
  virtual void resume(Now now) = 0;
  // Does a little of what is due. True if there is more to do at once.
  virtual bool work(Now now) = 0;
  // Reads the bed's waveform again, from some time before `from`, to chart what was held.
  [[nodiscard]] virtual std::unique_ptr<adapters::Recording> read_again(Instant from, WaveformSink sink) const = 0;

  [[nodiscard]] virtual const Origin& origin() const = 0;
  // False while another hub holds it.
  [[nodiscard]] virtual bool is_charted_here() const { return true; }
  [[nodiscard]] virtual SourceStatus status() const = 0;
  // True while a recording has not reached its end.
  [[nodiscard]] virtual bool replaying() const = 0;
  // The error that ended a recording early, if any.
  [[nodiscard]] virtual std::optional<Error> failure() const { return std::nullopt; }
};

// What every bed works with.
struct ChartingContext {
  const Config& config;
  Database& database;
  MessageBuilder& builder;
};

// The time before which every configured destination has been served. Nothing if one has had nothing yet.
std::optional<Instant> earliest_checkpoint(const ChartingContext& context, StreamId stream);

// A destination with no checkpoint starts where the others are. `first_start` tells where, if there are none.
void start_new_destinations(Transaction& transaction, const Config& config, StreamId stream,
                            const std::function<Instant(const DestinationConfig&)>& first_start);

}  // namespace ventgate::gateway
