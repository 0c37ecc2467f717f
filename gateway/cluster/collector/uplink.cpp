#include "ventgate/gateway/cluster/collector/uplink.hpp"

#include <fmt/format.h>

#include "ventgate/gateway/cluster/exchange/packet.hpp"
#include "ventgate/gateway/platform/nats/jetstream.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

// A hub that has read all that is published must have what was stored this long ago.
constexpr Duration longest_transit = 8s;
// Publishing goes on for this long with no hub to check the clock.
constexpr Duration clock_check_lasts = 10min;

}  // namespace

Uplink::Uplink(SourceContext context, const BedsideSource& source, Bus& bus)
    : context_(std::move(context)),
      source_(source),
      bus_(bus),
      names_(context_.config.nats.group),
      id_{context_.config.nats.name, context_.spool.id()},
      run_(random_name()),
      answers_(bus.listen(names_.answer(context_.bed))),
      refusal_("bed " + context_.bed, LogLevel::error),
      clock_trouble_(refusal_),
      stream_trouble_("bed " + context_.bed),
      spool_trouble_(refusal_),
      size_trouble_(stream_trouble_),
      withheld_(refusal_) {
  log(LogLevel::info, "bed " + context_.bed, "collecting as " + id_.label());
}

void Uplink::work(Now now) {
  try {
    take_answers();
    if (now.steady >= refused_until_) {
      refusal_.clear("the hubs accept this collector");
      publish(now);
    }
    trim(now);
    spool_trouble_.clear("the journal works again");
  } catch (const Error& error) {
    spool_trouble_.report(error.what());
  }
  report(now);
}

bool Uplink::drained() const {
  return reading_ && context_.spool.open().clock == ClockEpoch::Clock::good && !context_.spool.read_after(safe_, true);
}

void Uplink::take_answers() {
  for (const Incoming& message : answers_->take()) {
    HubAnswer answer;
    try {
      answer = decode_answer(message.body);
    } catch (const Error& error) {
      stream_trouble_.report(fmt::format("a hub's answer is passed over: {}", error.what()));
    }
    if (answer.run != run_) {
      continue;
    }
    if (answer.refusal.empty() && answer.position && !context_.spool.may_have(*answer.position)) {
      answer.refusal =
          "a copy of this collector has published for this bed; delete the file `identity` in one of the two journals";
    }
    if (!answer.refusal.empty()) {
      refusal_.report(answer.refusal);
      refused_until_ = message.arrived.steady + report_interval + 2s;
      answered_ = false;
      continue;
    }
    replaces_ = answer.replaces.empty() ? replaces_ : answer.replaces;
    if (answer.handled) {
      if (!std::exchange(answered_, true)) {
        rewind(answer.position);
        // An earlier run published this, and another hub may lack it.
        if (answer.position) {
          lately_published_.emplace_back(message.arrived.steady, *answer.position);
        }
      }
      take_position(answer);
      // A replay keeps its epoch when the clock steps, so the epoch's base cannot be used to read the clock.
      const ClockEpoch& epoch = context_.spool.open();
      const Now arrived = message.arrived;
      take_reading(read_clock(answer.report_sent, *answer.handled, arrived.steady,
                              epoch.recording.empty() ? epoch.base : arrived.wall.time_since_epoch() - arrived.steady));
    } else if (answered_) {
      take_position(answer);
    }
  }
}

void Uplink::take_position(const HubAnswer& answer) {
  safe_ = std::max(safe_, answer.position);
  const Duration long_ago = answer.report_sent - longest_transit;
  while (lately_published_.size() > 1 && lately_published_[1].first <= long_ago) {
    lately_published_.pop_front();
  }
  if (answer.current && !lately_published_.empty() && lately_published_.front().first <= long_ago &&
      answer.position < lately_published_.front().second) {
    log(LogLevel::warning, "bed " + context_.bed, "a hub lacks some of what was published, so that is published again");
    rewind(answer.position);
    if (const auto newest = source_.newest(); newest && !answer.position && answer.replaces.empty()) {
      published_ = beginning_ = context_.spool.file_at(*newest - answer.keep);
    }
  }
}

void Uplink::rewind(const std::optional<Position>& position) {
  published_ = position;
  beginning_.reset();
  lately_published_.clear();
  call_ = {};
  ++rewinds_;
}

void Uplink::take_reading(const ClockReading& reading) {
  const Duration limit = context_.config.clock_limit;
  context_.spool.judge(reading, reading_, limit, published_);
  if (reading.is_within(limit).has_value()) {
    reading_ = reading;
  }
  if (const ClockEpoch& epoch = context_.spool.open(); epoch.clock == ClockEpoch::Clock::out) {
    const Duration offset = epoch.offset.value_or(reading.offset);
    clock_trouble_.report(fmt::format(
        "the collector's clock is {:.1f} s {} the hub's, so its data is held back; check the time service of both",
        to_seconds(std::chrono::abs(offset)), offset > 0s ? "ahead of" : "behind"));
  } else {
    clock_trouble_.clear("the clock agrees with the hub's");
  }
}

void Uplink::publish(Now now) {
  if (const auto message = call_.poll(now)) {
    if (const JetStreamReply reply(*message); reply.failure.empty()) {
      stream_trouble_.clear("publishing goes on");
      published_ = sending_until_;
      lately_published_.emplace_back(now.steady, sending_until_);
      publish_at_ = behind_ ? now.steady : publish_at_;
    } else {
      stream_trouble_.report(reply.failure + "; the waveform waits in the collector's journal");
      publish_at_ = now.steady + 1s;
    }
  }
  if (call_ || !answered_ || now.steady < publish_at_ || bus_.connection() == 0) {
    return;
  }
  publish_at_ = now.steady + context_.config.publish_every;
  if (std::optional<Chunk> chunk = context_.spool.read_after(published_, clock_is_checked(now))) {
    chunk->collector = id_;
    chunk->after = published_ == beginning_ ? std::nullopt : chunk->after;
    chunk->replaces = chunk->after ? "" : replaces_;
    sending_until_ = chunk->end();
    behind_ = chunk->text.size() > longest_chunk / 2 || context_.spool.read_after(sending_until_, true);
    std::string id = fmt::format("{}.{}.{}.{}", id_.id, to_string(chunk->start), chunk->text.size(), rewinds_);
    call_ = bus_.call(names_.inbox(context_.bed, run_),
                      identified_write(names_.waveform(context_.bed), encode_chunk(*chunk), std::move(id)), now);
  }
}

void Uplink::report(Now now) {
  const bool waits_for_hub = !clock_is_checked(now) || context_.spool.open().clock == ClockEpoch::Clock::unchecked ||
                             (source_.state() == SourceState::ended && safe_ < published_);
  const bool hurried = waits_for_hub || reported_state_ != source_.state();
  if (now.steady - reported_at_ < (hurried ? 1s : report_interval) || bus_.connection() == 0) {
    return;
  }
  withheld_.update(context_.spool.withheld_notice(), "nothing is held back any more");
  reported_at_ = now.steady;
  reported_state_ = source_.state();
  bus_.publish({names_.report(context_.bed),
                encode_report({id_, run_, context_.clock().steady, reported_state_, trouble(),
                               reading_ ? std::optional{reading_->offset} : std::nullopt, source_.newest()})});
}

void Uplink::trim(Now now) {
  if (now.steady >= trim_at_) {
    trim_at_ = now.steady + 1min;
    if (context_.spool.trim(safe_, context_.config.journal, now.wall)) {
      size_trouble_.clear("the journal is within its size again");
    } else {
      size_trouble_.report("the collector's journal is above `keep_size`, because no hub has all of it yet");
    }
  }
}

bool Uplink::clock_is_checked(Now now) const { return reading_ && now.steady - reading_->at < clock_check_lasts; }

std::string Uplink::trouble() const {
  return first_trouble({refusal_.text(), clock_trouble_.text(), spool_trouble_.text(), bus_.trouble(),
                        stream_trouble_.text(), withheld_.text(), source_.trouble(), size_trouble_.text()});
}

}  // namespace ventgate::gateway
