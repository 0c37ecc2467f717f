#include "ventgate/gateway/charting/messages/message_builder.hpp"

#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/charting/alerts/alerter.hpp"
#include "ventgate/gateway/platform/base/time_sync.hpp"
#include "ventgate/gateway/records/breaths/breath_log.hpp"
#include "ventgate/gateway/records/patients/body_weight.hpp"
#include "ventgate/mapping/profile/build.hpp"

namespace ventgate::gateway {
namespace {

std::vector<Period> take_past_checkpoint(Transaction& transaction, StreamId stream, const std::string& destination,
                                         Period period) {
  period.start = std::max(period.start, checkpoint_of(transaction, stream, destination).value_or(period.start));
  if (period.start >= period.end) {
    return {};
  }
  set_checkpoint(transaction, stream, destination, period.end);
  return {period};
}

bool is_meant_for(const ClosedWindow& closed, const DestinationConfig& destination) {
  if (destination.profile.alerts || destination.profile.waveforms) {
    return closed.destination == destination.id;
  }
  return closed.destination.empty() && destination.window == closed.window.period.end - closed.window.period.start;
}

}  // namespace

void MessageBuilder::submit(const Origin& origin, Part part, ClosedWindow closed) {
  pending_.push_back({origin, part, std::move(closed)});
}

void MessageBuilder::commit(Instant now) {
  const std::vector<Pending> windows = std::exchange(pending_, {});
  if (windows.empty()) {
    return;
  }
  // If this transaction fails, the cache may hold ids that were never stored, so it is kept only after the commit.
  device_resources_ = std::exchange(committed_device_resources_, {});
  Transaction transaction(database_, Transaction::Mode::write);
  const Duration shortest = config_.console ? config_.window_lengths().front() : Duration{};
  for (const Pending& pending : windows) {
    if (const Window& window = pending.closed.window;
        config_.console && pending.closed.destination.empty() && window.period.end - window.period.start == shortest) {
      log_window(transaction, pending.origin.stream, window, pending.origin.test_data, config_.console->keep_breaths);
    }
    for (const DestinationConfig& destination : config_.destinations) {
      if (!is_meant_for(pending.closed, destination)) {
        continue;
      }
      if (const auto& signs = pending.closed.signs) {
        send_alerts(transaction, config_, destination, pending.origin, *signs, pending.part == Part::held, now);
      } else {
        chart(transaction, pending, destination, now);
      }
    }
  }
  transaction.commit();
  committed_device_resources_ = std::move(device_resources_);
}

void MessageBuilder::chart(Transaction& transaction, const Pending& pending, const DestinationConfig& destination,
                           Instant now) {
  const StreamId stream = pending.origin.stream;
  const auto take = pending.part == Part::held ? take_held : take_past_checkpoint;
  for (const Period& period : take(transaction, stream, destination.id, pending.closed.window.period)) {
    for (const Attribution& part : attribute(transaction, stream, period)) {
      if (const auto why_held = chart_part(transaction, pending, destination, part, now)) {
        hold(transaction, stream, destination.id, part.period, *why_held);
        notices_of(pending.origin.bed, destination.id).held.report("data is held: " + *why_held);
      }
    }
  }
}

std::optional<std::string> MessageBuilder::chart_part(Transaction& transaction, const Pending& pending,
                                                      const DestinationConfig& destination, const Attribution& part,
                                                      Instant now) {
  Window window = slice(pending.closed.window, part.period);
  if (window.breaths.empty() && window.strips.empty()) {
    return std::nullopt;
  }
  if (!part.placement.patient) {
    return std::string(part.why_held);
  }
  const mapping::Patient& patient = *part.placement.patient;
  const Origin& origin = pending.origin;
  Notices& notices = notices_of(origin.bed, destination.id);
  const BodyWeight weight = predicted_weight(patient, part.period.start);
  if (weight.pbw_kg || destination.profile.waveforms) {
    notices.weight.clear("volume classes are charted");
  } else {
    notices.weight.report(fmt::format("no volume classes: {}", weight.why_not));
  }
  grade_volumes(window, weight.pbw_kg, config_.engine.volume_classes);

  const mapping::Profile& profile = destination.profile;
  Envelope envelope = new_envelope(transaction, destination, origin, part.period, patient.identifier);
  const mapping::Bed bed{origin.bed, part.placement.location, part.placement.device_eui64, pending.closed.device};
  std::optional<mapping::Message> message;
  try {
    message =
        mapping::build_without_device_resources(profile,
                                                {config_.site, bed, patient, destination.receiver, now,
                                                 origin.test_data, envelope.revision, host_clock_is_synchronised()},
                                                window);
  } catch (const Error& unchartable) {
    return unchartable.what();
  }
  notices.held.clear("data is charted");
  const auto unnamed = mapping::name_left_out(profile, patient);
  notices.name.update(unnamed.value_or(""), "no name is left out");
  envelope.device_resources = message ? device_resources_of(transaction, destination, bed) : std::nullopt;
  if (message && !enqueue(transaction, envelope, *message, now)) {
    log(LogLevel::warning, "bed " + origin.bed,
        fmt::format("another recording has charted {} for this device and patient, so it is not sent again",
                    format_iso(part.period.start, 0)));
  }
  return std::nullopt;
}

std::optional<std::int64_t> MessageBuilder::device_resources_of(Transaction& transaction,
                                                                const DestinationConfig& destination,
                                                                const mapping::Bed& bed) {
  const DeviceResourceIds::key_type key{destination.id, bed.device_eui64, bed.device.manufacturer, bed.device.model};
  const auto [entry, added] = device_resources_.try_emplace(key);
  if (added) {
    entry->second = store_device_resources(transaction, mapping::build_device_resources(destination.profile, bed));
  }
  return entry->second;
}

MessageBuilder::Notices& MessageBuilder::notices_of(const std::string& bed, const std::string& destination) {
  const std::string subject = fmt::format("bed {}, destination {}", bed, destination);
  return notices_
      .try_emplace(subject, Notices{Condition(subject), Condition(subject, LogLevel::info), Condition(subject)})
      .first->second;
}

}  // namespace ventgate::gateway
