#include "ventgate/gateway/cluster/waveforms/waveform_consumer.hpp"

#include <fmt/format.h>

#include "ventgate/gateway/cluster/exchange/packet.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

constexpr Duration collector_silence = 3 * report_interval;

}  // namespace

WaveformConsumer::WaveformConsumer(const HubContext& context, Background background, Clock clock)
    : context_(context),
      background_(std::move(background)),
      clock_(std::move(clock)),
      feed_(context.bus, context.streams, context.inbox, context.names.stream("waveforms")),
      reports_(context.bus.listen(context.names.report("*"))) {}

void WaveformConsumer::follow(const Config& config) {
  settings_ = config.journal;
  keep_ = config.hub->keep;
  named_.clear();
  for (const BedConfig& bed : config.beds) {
    if (const auto* collected = std::get_if<CollectedSettings>(&bed.source)) {
      named_[bed.id] = collected->collector;
    }
  }
  for (const auto& [bed, input] : inputs_) {
    input->replica.journal().configure(settings_);
  }
}

void WaveformConsumer::load() {
  Transaction transaction(context_.database, Transaction::Mode::read);
  feed_.seek(stored_bookmark(transaction, feed_).value_or(Bookmark{}));
}

bool WaveformConsumer::work(const Holds& holds, Now now) {
  std::vector<std::pair<StreamEntry, std::string>> unusable;
  const auto note_unusable = [&](const Error& error, StreamEntry entry) {
    if (error.kind() != ErrorKind::input) {
      throw error;
    }
    unusable.emplace_back(std::move(entry), error.what());
  };
  StreamFeed::Batch batch = feed_.poll(now);
  for (StreamEntry& entry : batch.entries) {
    try {
      take_chunk(entry, now);
    } catch (const Error& error) {
      note_unusable(error, std::move(entry));
    }
  }
  // The replicas are written before any collector is told how far they go.
  for (const auto& [bed, input] : inputs_) {
    input->replica.journal().flush(now);
    if (now.steady > input->rival_until) {
      input->rival.clear("only its own collector is heard");
    }
  }
  for (Incoming& message : reports_->take()) {
    try {
      take_report(message, holds, now);
    } catch (const Error& error) {
      note_unusable(error, {{0, message.arrived.wall}, std::move(message.subject), std::move(message.body)});
    }
  }
  if (!unusable.empty() || (feed_.place().seq != stored_seq_ && now.steady >= store_at_)) {
    Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
    for (const auto& [entry, reason] : unusable) {
      set_aside(transaction, context_, entry, reason, now.wall);
    }
    store_bookmark(transaction, feed_);
    transaction.commit();
    stored_seq_ = feed_.place().seq;
    store_at_ = now.steady + 2s;
  }
  return !batch.entries.empty() && !feed_.at_end();
}

SourceStatus WaveformConsumer::status_of(const std::string& bed, Now now) const {
  const BedInput& input = *inputs_.at(bed);
  SourceStatus status{"nats", SourceState::unheard, "no collector has been heard", input.replica.last_breath(),
                      BedRoute{}};
  BedRoute& route = *status.route;
  if (const auto& report = input.report) {
    const auto newest = input.replica.newest();
    route = {.collector = report->collector.label(), .clock_offset = report->clock_offset};
    if (now.steady - input.heard.steady < collector_silence) {
      status.state = report->state;
      status.trouble = report->trouble;
      route.lag =
          report->newest && newest ? std::optional{std::max(*report->newest - *newest, Duration{})} : std::nullopt;
    } else {
      status.trouble = fmt::format("collector {} has not been heard since {}; if it runs, it keeps the waveform",
                                   route.collector, format_iso(input.heard.wall, 0));
      route.lag = now.steady - input.heard.steady;
    }
  } else if (const CollectorId* collector = input.replica.collector()) {
    route.collector = collector->label();
  }
  if (const auto newest = input.replica.newest(); newest && input.replica.is_overlapping() && status.trouble.empty()) {
    status.trouble =
        fmt::format("the bed already has a waveform until {}, so what its collector sends is not charted before then",
                    format_iso(*newest, 0));
  }
  status.trouble = input.rival.text().empty() ? status.trouble : input.rival.text();
  return status;
}

WaveformConsumer::BedInput& WaveformConsumer::input_of(const std::string& bed) {
  if (!is_plain_name(bed)) {
    Packet::refuse("bed");
  }
  if (const auto known = inputs_.find(bed); known != inputs_.end()) {
    return *known->second;
  }
  auto input = std::make_unique<BedInput>(bed, *this);
  return *(inputs_[bed] = std::move(input));
}

std::string WaveformConsumer::named_for(const std::string& bed) const {
  const auto named = named_.find(bed);
  return named == named_.end() ? "" : named->second;
}

void WaveformConsumer::take_chunk(const StreamEntry& entry, Now now) {
  const std::string bed = context_.names.bed_in(entry.subject);
  const Chunk chunk = decode_chunk(entry.body);
  if (input_of(bed).replica.take(chunk, now.wall - entry.place.time > keep_ / 2) == JournalReplica::Verdict::foreign) {
    note_rival(bed, chunk.collector, now);
  }
}

void WaveformConsumer::take_report(const Incoming& message, const Holds& holds, Now now) {
  const std::string bed = context_.names.bed_in(message.subject);
  CollectorReport report = decode_report(message.body);
  if (!named_.contains(bed)) {
    unknown_collector_ =
        fmt::format("collector {} has bed {}, which is no `type: nats` bed in this hub's configuration",
                    report.collector.label(), is_plain_name(bed) ? bed : "?");
    unknown_collector_until_ = now.steady + collector_silence;
    return;
  }
  // Until it has read the stream, the hub does not know which collector the bed belongs to.
  if (!feed_.has_all_until(Duration::min() + 1us)) {
    return;
  }
  BedInput& input = input_of(bed);
  const std::string named = named_for(bed);
  HubAnswer answer{report.run, report.sent};
  const CollectorId* incumbent = input.replica.collector();
  const bool replaces = incumbent != nullptr && incumbent->id != report.collector.id;
  const bool wanted = named.empty() ? !replaces : report.collector.is(named) && !(replaces && incumbent->is(named));
  if (!wanted || report.run == input.refused_run) {
    answer.refusal = note_rival(bed, report.collector, now);
  } else if (!may_begin(input, report, message.arrived)) {
    return;
  } else {
    answer.replaces = replaces ? incumbent->id : "";
    answer.keep = keep_;
    answer.position = input.replica.position_of(report.collector);
    answer.current = feed_.has_all_until(now.steady - 3s);
    if (holds(bed)) {
      answer.handled = {message.arrived.wall, clock_().wall};
    }
    input.report = std::move(report);
    input.heard = message.arrived;
  }
  context_.bus.publish({context_.names.answer(bed), encode_answer(answer)});
}

bool WaveformConsumer::may_begin(BedInput& input, const CollectorReport& report, Now arrived) {
  if (!input.report || input.report->run == report.run || input.report->collector.id != report.collector.id) {
    return true;
  }
  if (std::exchange(input.next_run, report.run) != report.run) {
    input.next_run_since = arrived.steady;
  }
  if (input.heard.steady > input.next_run_since + 1s) {
    input.refused_run = report.run;
    return false;
  }
  if (input.report->state != SourceState::ended && arrived.steady - input.heard.steady < report_interval + 2s) {
    return false;
  }
  input.refused_run = input.report->run;
  return true;
}

std::string WaveformConsumer::note_rival(const std::string& bed, const CollectorId& rival, Now now) {
  BedInput& input = input_of(bed);
  const std::string named = named_for(bed);
  const CollectorId* incumbent = input.replica.collector();
  const bool stays = incumbent != nullptr && (named.empty() || incumbent->is(named));
  const std::string own = stays ? incumbent->label() : named;
  input.rival.report(
      stays && incumbent->id == rival.id
          ? fmt::format("two copies of collector {} claim this bed, and only one is charted; delete the file "
                        "`identity` in the journal of the copy",
                        own)
          : fmt::format("two collectors claim this bed: {} is charted, and {} is not; to hand the bed "
                        "over, give its source `collector: {}` on every hub",
                        own, rival.label(), rival.label()));
  input.rival_until = now.steady + collector_silence;
  return input.rival.text();
}

}  // namespace ventgate::gateway
