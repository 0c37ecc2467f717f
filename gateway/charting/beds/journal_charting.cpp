#include "ventgate/gateway/charting/beds/journal_charting.hpp"

#include <utility>

namespace ventgate::gateway {

JournalCharting::JournalCharting(const ChartingContext& context, const Origin& origin, Journal& journal, bool polled)
    : context_(context),
      origin_(origin),
      journal_(journal),
      polled_(polled),
      reading_trouble_("bed " + origin.bed, LogLevel::error),
      size_trouble_("bed " + origin.bed) {}

void JournalCharting::resume() {
  const Instant charted = earliest_checkpoint(context_, origin_.stream).value_or(Instant{});
  pipeline_.emplace(context_.config, polled_, [this, charted](ClosedWindow closed) {
    if (closed.window.period.end > charted) {
      submitted_until_ = closed.signs ? submitted_until_ : closed.window.period.end;
      context_.builder.submit(origin_, MessageBuilder::Part::past_checkpoint, std::move(closed));
    }
  });
  reader_.emplace(journal_, charted, [this](const WaveformEvent& event) { pipeline_->push(event); });
  read_at_ = Duration::min();
}

void JournalCharting::stop() {
  reader_.reset();
  pipeline_.reset();
}

bool JournalCharting::follow(Now now) {
  if (now.steady < read_at_) {
    return false;
  }
  try {
    if (read_at_ != Duration::min()) {
      resume();
    }
    const bool more = reader_->follow();
    if (!more) {
      reading_trouble_.clear("the journal is read again");
    }
    return more;
  } catch (const Error& error) {
    reading_trouble_.report(error.what());
    read_at_ = now.steady + std::chrono::seconds{10};
    return false;
  }
}

void JournalCharting::trim(Now now) {
  if (now.steady < trim_at_) {
    return;
  }
  // Every five to ten minutes, so that the beds do not all come at once.
  trim_at_ = now.steady + std::chrono::seconds{300 + origin_.stream % 300};
  const Duration lead = context_.config.window_lengths().back() + journal_warm_up;
  const std::optional<Instant> surplus = journal_.surplus_until(now.wall);
  const Instant needed = surplus ? needed_from(*surplus + lead) - lead : Instant::min();
  try {
    if (!surplus || journal_.trim(needed, now.wall)) {
      size_trouble_.clear("the journal is within its size again");
    } else {
      size_trouble_.report("the journal is above `keep_size`, because it holds data that is not charted yet");
    }
  } catch (const Error& error) {
    size_trouble_.report(error.what());
  }
}

const Pipeline* JournalCharting::pipeline() const { return pipeline_ ? &*pipeline_ : nullptr; }

// The earliest time that may have to be charted yet, or else `limit`.
Instant JournalCharting::needed_from(Instant limit) const {
  Instant needed = earliest_checkpoint(context_, origin_.stream).value_or(Instant{});
  if (pipeline_ && submitted_until_ <= needed) {
    // The checkpoints stand still while there is no breath.
    needed = std::max(needed, pipeline_->closed_until());
  }
  Transaction transaction(context_.database, Transaction::Mode::read);
  for (const DestinationConfig& destination : context_.config.destinations) {
    needed = std::min(needed, earliest_unsettled(transaction, origin_.stream, destination.id, limit).value_or(needed));
  }
  return std::min(needed, limit);
}

}  // namespace ventgate::gateway
