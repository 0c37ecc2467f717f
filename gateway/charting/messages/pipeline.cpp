#include "ventgate/gateway/charting/messages/pipeline.hpp"

#include <algorithm>
#include <utility>

#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/mapping/alerts/options.hpp"
#include "ventgate/mapping/waveforms/options.hpp"

namespace ventgate::gateway {
namespace {

// Returns the last microsecond that the batch covers, which serves as its window.
Period last_moment(const Signs& batch) {
  const Instant end =
      batch.complete_until ? *batch.complete_until : std::ranges::max(batch.signs, {}, &Sign::time).time + Duration{1};
  return {end - Duration{1}, end};
}

}  // namespace

Pipeline::Pipeline(const EngineSettings& settings, std::span<const Duration> window_lengths, const Listener& listener)
    : engine_(settings, [this](const Breath& breath, const Frame&) {
        last_breath_ = breath.start ? breath.start->time : last_breath_;
        for (Windower& windower : windowers_) {
          windower.push(breath);
        }
        for (StripCutter& cutter : cutters_) {
          cutter.push(breath);
        }
        for (AlertWatch& watch : watches_) {
          watch.push(breath);
        }
      }) {
  for (const Duration length : window_lengths) {
    windowers_.emplace_back(length, [this, listener](Window window) { listener({device_, std::move(window)}); });
  }
}

Pipeline::Pipeline(const Config& config, bool polled, const Listener& listener)
    : Pipeline(config.engine, config.window_lengths(), listener) {
  for (const DestinationConfig& destination : config.destinations) {
    const mapping::Profile& profile = destination.profile;
    if (profile.waveforms) {
      cutters_.emplace_back(destination.window, profile.waveforms->snippets, config.engine.samples,
                            [this, listener, id = destination.id](Window window) {
                              listener({device_, std::move(window), id});
                            });
    } else if (profile.alerts) {
      watches_.emplace_back(profile.alerts->rules(), destination.window, polled,
                            [this, listener, id = destination.id](Signs batch) {
                              listener({device_, {last_moment(batch)}, id, std::move(batch)});
                            });
    }
  }
}

void Pipeline::push(const WaveformEvent& event) {
  engine_.push(event);
  if (const auto* start = std::get_if<StreamStart>(&event)) {
    device_ = start->device;
  }
  const std::optional<Instant> settled = engine_.settled_until();
  for (Windower& windower : windowers_) {
    if (const auto* report = std::get_if<DeviceReport>(&event)) {
      windower.push(*report);
    } else if (std::holds_alternative<StreamEnd>(event)) {
      windower.close_all();
    } else if (settled) {
      windower.close_until(*settled);
    }
  }
  for (StripCutter& cutter : cutters_) {
    cutter.push(event, settled);
  }
  for (AlertWatch& watch : watches_) {
    watch.push(event, settled);
  }
}

bool Pipeline::waits_for_clock(Instant time) const {
  const auto waits = [&](const auto& each) { return each.waits_for_clock(time); };
  return !engine_.in_breath() &&
         (std::ranges::any_of(windowers_, [&](const Windower& windower) { return windower.has_ended_window(time); }) ||
          std::ranges::any_of(cutters_, waits) || std::ranges::any_of(watches_, waits));
}

Instant Pipeline::closed_until() const {
  Instant until = std::ranges::min_element(windowers_, {}, &Windower::closed_until)->closed_until();
  for (const StripCutter& cutter : cutters_) {
    until = std::min(until, cutter.closed_until());
  }
  return until;
}

}  // namespace ventgate::gateway
