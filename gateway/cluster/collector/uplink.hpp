#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>

#include "ventgate/gateway/cluster/collector/sources/source.hpp"
#include "ventgate/gateway/cluster/exchange/names.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/platform/nats/bus.hpp"

namespace ventgate::gateway {

// Publishes one bed's spool in order, and reports on it. It stores no place of its own: the hubs say how far they have
// the journal, so whatever NATS or a hub loses is published again.
class Uplink {
 public:
  Uplink(SourceContext context, const BedsideSource& source, Bus& bus);

  // It does not throw.
  void work(Now now);
  // True if a hub has all that may be published.
  [[nodiscard]] bool drained() const;

 private:
  void take_answers();
  void take_position(const HubAnswer& answer);
  void rewind(const std::optional<Position>& position);
  void take_reading(const ClockReading& reading);
  void publish(Now now);
  void report(Now now);
  void trim(Now now);
  [[nodiscard]] bool clock_is_checked(Now now) const;
  [[nodiscard]] std::string trouble() const;

  SourceContext context_;
  const BedsideSource& source_;
  Bus& bus_;
  GroupNames names_;
  CollectorId id_;
  std::string run_;
  std::shared_ptr<Mailbox> answers_;

  bool answered_ = false;                                       // the bed's holder has said where to go on from
  std::optional<Position> published_;                           // JetStream has confirmed the journal up to here
  std::deque<std::pair<Duration, Position>> lately_published_;  // the same for the last seconds, with when
  std::optional<Position> safe_;                                // a hub has it on its disk up to here
  std::optional<ClockReading> reading_;
  std::optional<Position> beginning_;  // where to start for a hub that has nothing and wants only the last days
  std::string replaces_;
  int rewinds_ = 0;
  Call call_;
  Position sending_until_;
  bool behind_ = false;  // more waits, so the next chunk goes at once

  Duration refused_until_{};
  Duration publish_at_{};
  Duration reported_at_ = Duration::min() / 2;
  Duration trim_at_{};
  SourceState reported_state_ = SourceState::unknown;
  Condition refusal_;
  Condition clock_trouble_;
  Condition stream_trouble_;
  Condition spool_trouble_;
  Condition size_trouble_;
  Condition withheld_;
};

}  // namespace ventgate::gateway
