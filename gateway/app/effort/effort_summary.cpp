#include "ventgate/gateway/app/effort/effort_summary.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {

void EffortSummary::Mean::add(std::optional<double> value) {
  sum += value.value_or(0);
  count += value ? 1 : 0;
}

std::string EffortSummary::Mean::text(std::string_view unit) const {
  return count == 0 ? "" : fmt::format("mean {:.2f} {}", sum / static_cast<double>(count), unit);
}

void EffortSummary::calibrated(const Calibration& calibration, const EffortChannels& channels) {
  calibration_ = calibration;
  channels_ = channels;
}

void EffortSummary::add(const Effort& effort) {
  if (effort.fault) {
    return;
  }
  ++efforts_[effort.kind];
  if (effort.pga_fault) {
    ++without_pdi_[*effort.pga_fault];
  }
  ptp_mus_.add(effort.ptp_mus_cmh2o_s);
  ptp_di_.add(effort.ptp_di_cmh2o_s);
  trigger_delay_.add(effort.trigger_delay_s);
  cycling_delay_.add(effort.cycling_delay_s);
  if (effort.ptp_mus_cmh2o_s && effort.selected_etp_uv_s && !effort.outlier && effort.kind != Effort::Kind::occluded) {
    k_emg_.add(*effort.selected_etp_uv_s, effort.interval.length_s(), *effort.ptp_mus_cmh2o_s);
    ++k_emg_efforts_;
  }
}

void EffortSummary::add(const BreathEffort& breath) {
  if (breath.fault) {
    ++faulty_breaths_[*breath.fault];
  } else {
    ++sound_breaths_;
  }
  auto_triggered_ += breath.auto_triggered.value_or(false) ? 1 : 0;
}

std::string EffortSummary::text() const {
  std::string out;
  const auto line = [&](std::string_view label, const std::string& value) {
    out += value.empty() ? "" : fmt::format("  {:<18}{}\n", label, value);
  };
  const auto count = [&](Effort::Kind kind) { return efforts_.contains(kind) ? efforts_.at(kind) : 0; };
  line("R peaks", r_peak_line());
  line("occlusions", occlusion_line());
  line("Ecw", ecw_line());
  line("EMG", emg_line());
  line("EMG to pressure", k_line());
  if (sound_breaths_ > 0) {
    line("efforts", fmt::format("{} assisted, {} ineffective, {} occluded", count(Effort::Kind::assisted),
                                count(Effort::Kind::ineffective), count(Effort::Kind::occluded)));
    line("breaths",
         fmt::format("{}, of which {} {}", sound_breaths_, auto_triggered_,
                     settings_.set_rate_per_min ? "auto-triggered" : "had no effort: auto-triggered, or timed"));
  }
  line("PTPmus", ptp_mus_.text("cmH2O·s"));
  line("PTPdi", ptp_di_.text("cmH2O·s"));
  line("trigger delay", trigger_delay_.text("s"));
  line("cycling delay", cycling_delay_.text("s"));
  for (const auto& [fault, breaths] : faulty_breaths_) {
    line("no value", fmt::format("{} breaths: {}", breaths, name_of(fault)));
  }
  for (const auto& [fault, efforts] : without_pdi_) {
    line("no PTPdi", fmt::format("{} efforts: Pga is {}", efforts, name_of(fault)));
  }
  for (const EffortChannels::Unusable& channel : channels_.unusable) {
    line("not used", fmt::format("{}: {}", name_of(channel.fault), channel.why));
  }
  return out;
}

std::optional<std::string> EffortSummary::failure() const {
  // The entries follow the order of EffortFault.
  constexpr std::array advice{
      "effort needs Pes, or else EMG with --alpha and two occlusions or --k-occl; name a column with --pes-column or "
      "--emg-column",
      "give it with --pes-unit or --emg-unit",
      "Pes needs 20 Hz, and EMG 400 Hz",
      "effort needs 10 s and three breaths with no gap",
      "there are no quiet breaths to estimate chest wall elastance from; give --ecw, or --ecw-from-s and --ecw-until-s",
      "the signal hardly moves; check the balloon's place and filling, or the electrodes",
      "the signal runs into the limit of its range",
      "values are missing from the signal"};
  auto fault = effort_fault(calibration_, channels_, settings_);
  if (!fault && sound_breaths_ == 0) {
    fault = faulty_breaths_.empty()
                ? EffortFault::too_short
                : std::ranges::max_element(faulty_breaths_, {}, [](const auto& entry) { return entry.second; })->first;
  }
  return fault ? std::optional{fmt::format("{}: {}", name_of(*fault), advice.at(static_cast<std::size_t>(*fault)))}
               : std::nullopt;
}

std::string EffortSummary::r_peak_line() const {
  if (calibration_.r_peaks_given || channels_.usable.empty()) {
    return calibration_.r_peaks_given ? "given" : "";
  }
  return calibration_.r_peaks > 0 ? fmt::format("{} found", calibration_.r_peaks)
                                  : "none found, so pressures are only low-passed; give --ecg or --r-peaks";
}

std::string EffortSummary::ecw_line() const {
  if (!calibration_.ecw_cmh2o_l) {
    return "";
  }
  const bool chosen = settings_.ecw_from_s || settings_.ecw_until_s;
  return fmt::format("{:.2f} cmH2O/L, {}", *calibration_.ecw_cmh2o_l,
                     calibration_.ecw_breaths == 0
                         ? "given"
                         : fmt::format("estimated from {} breaths {}", calibration_.ecw_breaths,
                                       chosen ? "in the given period" : "picked automatically"));
}

std::string EffortSummary::occlusion_line() const {
  constexpr std::size_t most_named = 5;
  const auto& occlusions = calibration_.occlusions;
  std::string line = std::to_string(occlusions.size());
  for (std::size_t i = 0; i < std::min(occlusions.size(), most_named); ++i) {
    line += fmt::format("{} {:.2f} s ({:.1f} cmH2O)", i == 0 ? ", at" : ",", occlusions[i].interval.from_s,
                        occlusions[i].depth_cmh2o);
  }
  if (calibration_.occlusion_ratio) {
    line += fmt::format("; Paw swings {:.2f} times as much as Pes", *calibration_.occlusion_ratio);
  }
  return line + (channels_.has(Signal::oesophageal_pressure)
                     ? fmt::format("; balloon factor {:.2f}", calibration_.balloon_factor)
                     : "");
}

std::string EffortSummary::emg_line() const {
  const std::vector<std::string> names = channels_.names_of(Signal::emg);
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < std::min(names.size(), calibration_.emg_ratios.size()); ++i) {
    parts.push_back(fmt::format("{} Q3/Q1 {:.2f}{}", printable(names[i]), calibration_.emg_ratios[i],
                                i == calibration_.emg_channel ? " (selected)" : ""));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string EffortSummary::k_line() const {
  constexpr std::uint64_t fewest_efforts = 5;
  std::vector<std::string> parts;
  if (const auto fit = k_emg_.solve(); fit && k_emg_efforts_ >= fewest_efforts) {
    parts.push_back(fmt::format("K_EMG {:.3f} cmH2O/µV, P_bias {:.2f} cmH2O", fit->a, fit->b));
  }
  if (calibration_.k_occl_cmh2o_uv) {
    parts.push_back(fmt::format("K_occl {:.3f} cmH2O/µV", *calibration_.k_occl_cmh2o_uv));
  }
  return fmt::format("{}", fmt::join(parts, "; "));
}

}  // namespace ventgate::gateway
