#include "ventgate/gateway/cluster/waveforms/waveform_consumer.hpp"

#include <fmt/format.h>

#include "ventgate/gateway/cluster/exchange/packet.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

constexpr Duration collector_silence = 3 * report_interval;

}  // namespace

Intake::Intake(const Moorings& moorings, Background background, Clock clock)
    : moorings_(moorings),
      background_(std::move(background)),
      clock_(std::move(clock)),
      feed_(moorings.bus, moorings.streams, moorings.inbox, moorings.names.stream("waveforms")),
      reports_(moorings.bus.listen(moorings.names.report("*"))) {}

void Intake::follow(const Config& config) {
  settings_ = config.journal;
  keep_ = config.hub->keep;
  named_.clear();
  for (const BedConfig& bed : config.beds) {
    if (const auto* collected = std::get_if<CollectedSettings>(&bed.source)) {
      named_[bed.id] = collected->collector;
    }
  }
  for (const auto& [bed, post] : posts_) {
    post->mirror.journal().configure(settings_);
  }
}

void Intake::load() {
  Transaction transaction(moorings_.database, Transaction::Mode::read);
  feed_.seek(stored_bookmark(transaction, feed_).value_or(Bookmark{}));
}

bool Intake::work(const Holds& holds, Now now) {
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
      take_piece(entry, now);
    } catch (const Error& error) {
      note_unusable(error, std::move(entry));
    }
  }
  // Before any collector is told how far they go.
  for (const auto& [bed, post] : posts_) {
    post->mirror.journal().flush(now);
    if (now.steady > post->rival_until) {
      post->rival.clear("only its own collector is heard");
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
    Transaction transaction(moorings_.database, Transaction::Mode::write_unsynced);
    for (const auto& [entry, reason] : unusable) {
      set_aside(transaction, moorings_, entry, reason, now.wall);
    }
    store_bookmark(transaction, feed_);
    transaction.commit();
    stored_seq_ = feed_.place().seq;
    store_at_ = now.steady + 2s;
  }
  return !batch.entries.empty() && !feed_.at_end();
}

SourceStatus Intake::status_of(const std::string& bed, Now now) const {
  const Post& post = *posts_.at(bed);
  SourceStatus status{"nats", "unheard", "no collector has been heard", post.mirror.last_breath(), Relay{}};
  Relay& relay = *status.relay;
  if (const auto& report = post.report) {
    const auto newest = post.mirror.newest();
    relay = {.collector = report->collector.label(), .clock_offset = report->clock_offset};
    if (now.steady - post.heard.steady < collector_silence) {
      status.state = report->state;
      status.trouble = report->trouble;
      relay.lag =
          report->newest && newest ? std::optional{std::max(*report->newest - *newest, Duration{})} : std::nullopt;
    } else {
      status.trouble = fmt::format("collector {} has not been heard since {}; if it runs, it keeps the waveform",
                                   relay.collector, format_iso(post.heard.wall, 0));
      relay.lag = now.steady - post.heard.steady;
    }
  } else if (const CollectorId* collector = post.mirror.collector()) {
    relay.collector = collector->label();
  }
  if (const auto newest = post.mirror.newest(); newest && post.mirror.is_overlapping() && status.trouble.empty()) {
    status.trouble =
        fmt::format("the bed already has a waveform until {}, so what its collector sends is not charted before then",
                    format_iso(*newest, 0));
  }
  status.trouble = post.rival.text().empty() ? status.trouble : post.rival.text();
  return status;
}

Intake::Post& Intake::post_of(const std::string& bed) {
  if (!is_plain_name(bed)) {
    Packet::refuse("bed");
  }
  if (const auto known = posts_.find(bed); known != posts_.end()) {
    return *known->second;
  }
  auto post = std::make_unique<Post>(bed, *this);
  return *(posts_[bed] = std::move(post));
}

std::string Intake::named_for(const std::string& bed) const {
  const auto named = named_.find(bed);
  return named == named_.end() ? "" : named->second;
}

void Intake::take_piece(const StreamEntry& entry, Now now) {
  const std::string bed = moorings_.names.bed_in(entry.subject);
  const Piece piece = decode_piece(entry.body);
  if (post_of(bed).mirror.take(piece, now.wall - entry.place.time > keep_ / 2) == Mirror::Verdict::foreign) {
    note_rival(bed, piece.collector, now);
  }
}

void Intake::take_report(const Incoming& message, const Holds& holds, Now now) {
  const std::string bed = moorings_.names.bed_in(message.subject);
  CollectorReport report = decode_report(message.body);
  if (!named_.contains(bed)) {
    stranger_ = fmt::format("collector {} has bed {}, which is no `type: nats` bed in this hub's configuration",
                            report.collector.label(), is_plain_name(bed) ? bed : "?");
    stranger_until_ = now.steady + collector_silence;
    return;
  }
  // Until it has read the stream, the hub does not know whose bed this is.
  if (!feed_.has_all_until(Duration::min() + 1us)) {
    return;
  }
  Post& post = post_of(bed);
  const std::string named = named_for(bed);
  HubAnswer answer{report.run, report.sent};
  const CollectorId* incumbent = post.mirror.collector();
  const bool replaces = incumbent != nullptr && incumbent->id != report.collector.id;
  const bool wanted = named.empty() ? !replaces : report.collector.is(named) && !(replaces && incumbent->is(named));
  if (!wanted || report.run == post.refused_run) {
    answer.refusal = note_rival(bed, report.collector, now);
  } else if (!may_begin(post, report, message.arrived)) {
    return;
  } else {
    answer.replaces = replaces ? incumbent->id : "";
    answer.keep = keep_;
    answer.position = post.mirror.position_of(report.collector);
    answer.current = feed_.has_all_until(now.steady - 3s);
    if (holds(bed)) {
      answer.handled = {message.arrived.wall, clock_().wall};
    }
    post.report = std::move(report);
    post.heard = message.arrived;
  }
  moorings_.bus.publish({moorings_.names.answer(bed), encode_answer(answer)});
}

bool Intake::may_begin(Post& post, const CollectorReport& report, Now arrived) {
  if (!post.report || post.report->run == report.run || post.report->collector.id != report.collector.id) {
    return true;
  }
  if (std::exchange(post.next_run, report.run) != report.run) {
    post.next_run_since = arrived.steady;
  }
  if (post.heard.steady > post.next_run_since + 1s) {
    post.refused_run = report.run;
    return false;
  }
  if (post.report->state != "ended" && arrived.steady - post.heard.steady < report_interval + 2s) {
    return false;
  }
  post.refused_run = post.report->run;
  return true;
}

std::string Intake::note_rival(const std::string& bed, const CollectorId& rival, Now now) {
  Post& post = post_of(bed);
  const std::string named = named_for(bed);
  const CollectorId* incumbent = post.mirror.collector();
  const bool stays = incumbent != nullptr && (named.empty() || incumbent->is(named));
  const std::string own = stays ? incumbent->label() : named;
  post.rival.report(
      stays && incumbent->id == rival.id
          ? fmt::format("two copies of collector {} claim this bed, and only one is charted; delete the file "
                        "`identity` in the journal of the copy",
                        own)
          : fmt::format("two collectors claim this bed: {} is charted, and {} is not; to hand the bed "
                        "over, give its source `collector: {}` on every hub",
                        own, rival.label(), rival.label()));
  post.rival_until = now.steady + collector_silence;
  return post.rival.text();
}

}  // namespace ventgate::gateway
