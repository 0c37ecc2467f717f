#include "ventgate/gateway/charting/backfill/backfill.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

namespace ventgate::gateway {

void Backfill::request(const Bed& bed) {
  if (bed.is_charted_here() && requested_.insert(&bed).second) {
    requests_.push_back(&bed);
  }
}

void Backfill::request_changed(std::span<const std::unique_ptr<Bed>> beds) {
  Transaction transaction(context_.database, Transaction::Mode::read);
  std::vector<StreamId> changed = streams_to_backfill(transaction, changes_seen_);
  if (changed.empty()) {
    return;
  }
  std::ranges::sort(changed);
  for (const auto& bed : beds) {
    if (std::ranges::binary_search(changed, bed->origin().stream)) {
      request(*bed);
    }
  }
}

bool Backfill::work() {
  if (!busy()) {
    return false;
  }
  try {
    if (!recording_) {
      bed_ = requests_.front();
      requests_.pop_front();
      requested_.erase(bed_);
      begin(*bed_);
    } else if (!recording_->read_some() || pipeline_->closed_until() >= extent_.end) {
      recording_.reset();
    }
  } catch (const Error& error) {
    recording_.reset();
    log(LogLevel::error, "bed " + bed_->origin().bed, fmt::format("held data stays held: {}", error.what()));
  }
  return true;
}

std::optional<Period> Backfill::chartable_extent(StreamId stream) const {
  Transaction transaction(context_.database, Transaction::Mode::read);
  Period extent{Instant::max(), Instant::min()};
  for (const DestinationConfig& destination : context_.config.destinations) {
    const std::vector<Period> held = held_periods(transaction, stream, destination.id);
    if (held.empty() || destination.profile.alerts) {
      continue;
    }
    for (const Attribution& part : attribute(transaction, stream, {held.front().start, held.back().end})) {
      const auto first = std::ranges::upper_bound(held, part.period.start, {}, &Period::end);
      const auto after = std::ranges::lower_bound(held, part.period.end, {}, &Period::start);
      // Even a patient who does not fit the profile is tried, so that the reason for holding becomes the true one.
      if (first < after && part.placement.patient) {
        extent = {std::min(extent.start, std::max(first->start, part.period.start)),
                  std::max(extent.end, std::min(std::prev(after)->end, part.period.end))};
      }
    }
  }
  return extent.start < extent.end ? std::optional{extent} : std::nullopt;
}

void Backfill::begin(const Bed& bed) {
  // Alerts need no waveform, since the store has their signs.
  for (const DestinationConfig& destination : context_.config.destinations) {
    if (destination.profile.alerts) {
      context_.builder.submit(bed.origin(), MessageBuilder::Part::held,
                              {.destination = destination.id, .signs = Signs{}});
    }
  }
  const auto extent = chartable_extent(bed.origin().stream);
  if (!extent) {
    return;
  }
  extent_ = *extent;
  log(LogLevel::info, "bed " + bed.origin().bed,
      fmt::format("charting held data from {} to {}", format_iso(extent_.start, 0), format_iso(extent_.end, 0)));
  pipeline_.emplace(context_.config, false, [this](ClosedWindow closed) {
    if (!closed.signs && closed.window.period.end > extent_.start && closed.window.period.start < extent_.end) {
      context_.builder.submit(bed_->origin(), MessageBuilder::Part::held, std::move(closed));
    }
  });
  // Reading starts a whole window earlier, since a window that is cut off would chart too few breaths.
  recording_ = bed.read_again(extent_.start - context_.config.window_lengths().back(),
                              [this](const WaveformEvent& event) { pipeline_->push(event); });
}

void warn_of_held_data(Database& database) {
  Transaction transaction(database, Transaction::Mode::read);
  for (const std::string& bed : all_beds(transaction)) {
    std::vector<HeldData> held = held_data_of(transaction, bed);
    std::ranges::sort(held, {}, &HeldData::reason);
    for (const auto& [span, reason] : held) {
      log(LogLevel::warning, "bed " + bed,
          fmt::format("data between {} and {} stays held: {}", format_iso(span.start, 0), format_iso(span.end, 0),
                      reason));
    }
  }
}

}  // namespace ventgate::gateway
