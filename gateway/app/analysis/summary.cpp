#include "ventgate/gateway/app/analysis/summary.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "ventgate/adapters/pb840/decoder.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/base/to_vector.hpp"

namespace ventgate::gateway {
namespace {

std::string breath_start_line(const BreathStartCounts& starts) {
  if (starts.found == 0) {
    return "marked in the file";
  }
  std::string line = starts.marked > 0 ? fmt::format("{} marked in the file, ", starts.marked) : "";
  line += fmt::format("{} found from flow and pressure", starts.found);
  if (starts.found_by_flow_alone > 0) {
    line += fmt::format(", {} of them with no rise in pressure", starts.found_by_flow_alone);
  }
  return line;
}

std::string fused_line(std::uint64_t count, std::optional<double> mean_ml) {
  return mean_ml ? fmt::format("{}, mean fused volume {:.0f} mL", count, *mean_ml) : "0";
}

std::string damage_line(std::string_view name, const adapters::RecordingReport& report) {
  if (report.damaged_lines == 0) {
    return "0";
  }
  const auto& places = report.first_damaged_lines;
  const bool in_folder = places.front().file != name;
  const auto shown = mapping::to_vector<std::string>(places, [&](const adapters::LinePlace& place) {
    return (in_folder ? printable(place.file, 400) + ":" : "") + std::to_string(place.line);
  });
  return fmt::format("{}, at {}{}{}", report.damaged_lines, in_folder ? "" : "line ", fmt::join(shown, ", "),
                     report.damaged_lines > places.size() ? " and later" : "");
}

}  // namespace

void RecordingSummary::note(const WaveformEvent& event) {
  if (const auto* start = std::get_if<StreamStart>(&event)) {
    stream_ = *start;
  }
}

void RecordingSummary::add(const Breath& breath) {
  ++frames_;
  length_ += breath.measured.duration();
  simulated_ = simulated_ || breath.simulated;
  if (breath.artifact) {
    ArtifactCount& count = artifacts_[*breath.artifact];
    ++count.frames;
    count.episodes += breath.starts_episode ? 1 : 0;
  } else if (!breath.corrected) {
    inspired_ml_ += breath.measured.tvi_ml;
    expired_ml_ += breath.measured.tve_ml;
    breathing_ += breath.measured.duration();
  }
  if (const auto effective = fuser_.push(breath)) {
    tally_.add(*effective);
  }
}

std::string RecordingSummary::text(std::string_view name, const adapters::RecordingReport& report) const {
  const std::string device = printable(trim(stream_.device.manufacturer + " " + stream_.device.model));
  std::string out = fmt::format("{}: {}{}, {:.1f} min\n", printable(name, 400), simulated_ ? "simulated " : "",
                                device.empty() ? "unnamed ventilator" : device, to_seconds(length_) / 60);
  const auto line = [&](std::string_view label, const std::string& value) {
    out += fmt::format("  {:<18}{}\n", label, value);
  };
  line("format", fmt::format("{}, {}", fmt::join(report.formats, " and "), signal_line()));
  line("breath starts", breath_start_line(report.breath_starts));
  line("breaths", fmt::format("{} frames, {} effective", frames_, tally_.breaths));
  line("artifacts", artifact_line());
  line("double triggers", fused_line(tally_.plain_double_triggers(), tally_.mean_double_ml()));
  if (with_inflations_) {
    line("triple triggers", fused_line(tally_.triple_triggers, tally_.mean_triple_ml()));
    line("doubtful breaths", fmt::format("{}, of which {} fused", tally_.doubtful, tally_.doubtful_fused));
  }
  const auto& stacked = tally_.by_stacking;
  line("stacked breaths", fmt::format("{} mild, {} moderate, {} severe", stacked[1], stacked[2], stacked[3]));
  if (const auto leak = tally_.mean_leak_l_min()) {
    line("leak", fmt::format("{:.1f} L/min on average in {} of the breaths, corrected for it; check the cuff", *leak,
                             tally_.corrected));
  } else if (tally_.leak_suspected > 0) {
    line("suspected leak", fmt::format("{} of those follow more trapped volume than a chest can hold; check the cuff",
                                       tally_.leak_suspected));
  }
  const auto index = tally_.asynchrony_index_percent();
  line("asynchrony index", index ? format_fixed(*index, 1) + "%" : "not known");
  const auto& classes = tally_.by_volume_class;
  line("volume classes", tally_.has_volume_classes() ? fmt::format("{} on target, {} mild, {} moderate, {} severe",
                                                                   classes[0], classes[1], classes[2], classes[3])
                         : tally_.breaths == 0       ? "not known"
                                                     : "not known; give --pbw-kg, or --sex and --height-cm");
  line("damaged lines", damage_line(name, report));
  for (const std::string& warning : warnings(report)) {
    line("note", warning);
  }
  return out;
}

std::string RecordingSummary::artifact_line() const {
  std::vector<std::string> counts;
  counts.reserve(artifacts_.size());
  for (const auto& [artifact, count] : artifacts_) {
    std::string& text = counts.emplace_back(fmt::format("{} {}", count.frames, name_of(artifact)));
    if (with_inflations_ && count.frames > 1) {
      text += fmt::format(" in {} episode{}", count.episodes, count.episodes == 1 ? "" : "s");
    }
  }
  return counts.empty() ? "0" : fmt::format("{}", fmt::join(counts, ", "));
}

std::string RecordingSummary::signal_line() const {
  constexpr std::size_t most_named = 8;
  std::string line = fmt::format("{:g} Hz", stream_.rate_hz);
  for (std::size_t i = 0; i < std::min(stream_.channels.size(), most_named); ++i) {
    line += (i == 0 ? "; also " : ", ") + printable(stream_.channels[i].name, 30);
  }
  return stream_.channels.size() > most_named ? line + " and more" : line;
}

std::vector<std::string> RecordingSummary::warnings(const adapters::RecordingReport& report) const {
  // Warm, wet gas and sensor tolerance make the two volumes differ by a tenth or so.
  constexpr double usual_imbalance = 0.2;
  constexpr Duration enough = std::chrono::seconds{15};
  std::vector<std::string> all = report.notes;
  if (report.further_notes > 0) {
    all.push_back(fmt::format("and {} more", report.further_notes));
  }
  const double net_ml = inspired_ml_ - expired_ml_;
  if (breathing_ >= enough && std::abs(net_ml) > usual_imbalance * std::max(inspired_ml_, expired_ml_)) {
    all.push_back(fmt::format("flow averages {:+.1f} L/min, which points to {}; volumes are not corrected for it",
                              net_ml / 1000 / (to_seconds(breathing_) / 60),
                              net_ml > 0 ? "a leak or a sensor offset" : "a sensor offset"));
  }
  if (stream_.device != adapters::pb840_model() || report.breath_starts.found > 0) {
    all.emplace_back("the asynchrony rules were validated on the PB840 alone, with its own breath marks");
  }
  return all;
}

}  // namespace ventgate::gateway
