#include "ventgate/gateway/console/data/bed_data.hpp"

#include <algorithm>

#include "ventgate/gateway/capture/journal/journal_reader.hpp"
#include "ventgate/gateway/capture/replay/replay.hpp"

namespace ventgate::gateway {

namespace {

std::filesystem::path waveform_folder(const Config& config, const BedConfig& bed) {
  const bool collected = std::holds_alternative<CollectedSettings>(bed.source);
  return (collected ? replica_folder : journal_folder)(config.state_dir, bed.id);
}

}  // namespace

bool OwnPeriods::contain(Period period) const {
  return std::ranges::any_of(periods, [&](Period own) { return own.start <= period.start && period.end <= own.end; });
}

OwnPeriods own_periods(Transaction& transaction, StreamId stream, Period period, Instant moment) {
  OwnPeriods own{occupant_of(transaction, stream, moment)};
  for (const Attribution& part : attribute(transaction, stream, period)) {
    if (id_of(part.placement.patient) != id_of(own.occupant.patient)) {
      continue;
    }
    if (!own.periods.empty() && own.periods.back().end == part.period.start) {
      own.periods.back().end = part.period.end;
    } else {
      own.periods.push_back(part.period);
    }
  }
  return own;
}

Excerpt read_excerpt(const Config& config, const BedConfig& bed, const Stream& stream, const EngineSettings& engine,
                     Period period, const std::atomic<bool>& stopping) {
  ExcerptCutter cutter(engine, period);
  const WaveformSink sink = [&](const WaveformEvent& event) { cutter.push(event); };
  std::optional<Journal> journal;
  std::unique_ptr<adapters::Recording> recording;
  if (const auto* replay = std::get_if<ReplaySettings>(&bed.source)) {
    recording = open_replay(*replay, config.site.zone, stream.shift, sink);
  } else {
    journal.emplace(waveform_folder(config, bed), config.journal, nullptr);
    recording = std::make_unique<JournalReader>(*journal, period.start, sink);
  }
  while (!stopping && !cutter.done() && recording->read_some()) {
  }
  return cutter.excerpt();
}

Excerpt read_journal_end(const Config& config, const BedConfig& bed, const EngineSettings& engine, Period period) {
  const Journal journal(waveform_folder(config, bed), config.journal, nullptr);
  if (journal.files().empty()) {
    return {};
  }
  ExcerptCutter cutter(engine, period);
  adapters::decode_tail(journal.path_of(*journal.files().rbegin()), [&](const auto& event) { cutter.push(event); });
  cutter.judge_waiting();
  return cutter.excerpt();
}

}  // namespace ventgate::gateway
