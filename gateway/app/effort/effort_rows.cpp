#include "ventgate/gateway/app/effort/effort_rows.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/base/escape.hpp"

namespace ventgate::gateway {

std::vector<EffortRows::Cell> EffortRows::cells_of(const Effort& effort) const {
  constexpr std::array kinds{"assisted", "ineffective", "occluded"};
  const auto number = [](std::optional<double> value) {
    return value && std::isfinite(*value) ? format_fixed(*value, 3) : "";
  };
  std::vector<Cell> cells{
      {"effort", std::to_string(count_)},
      {"start_s", number(effort.interval.from_s)},
      {"end_s", number(effort.interval.until_s)},
      {"kind", effort.kind ? kinds.at(static_cast<std::size_t>(*effort.kind)) : "", true},
      {"pmus_peak_cmh2o", number(effort.peak_cmh2o)},
      {"ptp_mus_cmh2o_s", number(effort.ptp_mus_cmh2o_s)},
      {"ptp_di_cmh2o_s", number(effort.ptp_di_cmh2o_s)},
      {"ptp_mus_cmh2o_s_min", number(effort.ptp_mus_cmh2o_s_min)},
      {"ptp_di_cmh2o_s_min", number(effort.ptp_di_cmh2o_s_min)},
      {"trigger_delay_s", number(effort.trigger_delay_s)},
      {"cycling_delay_s", number(effort.cycling_delay_s)},
      {"etp_uv_s", number(effort.selected_etp_uv_s)},
      {"ptp_mus_emg_cmh2o_s", number(effort.ptp_mus_emg_cmh2o_s)},
      {"outlier", effort.fault ? "" : std::to_string(effort.outlier ? 1 : 0)},
      {"reason", effort.fault ? std::string(name_of(*effort.fault)) : "", true},
      {"pga_reason", effort.pga_fault ? std::string(name_of(*effort.pga_fault)) : "", true},
  };
  for (std::size_t i = 0; i < emg_names_.size(); ++i) {
    cells.push_back({"etp_" + emg_names_[i] + "_uv_s", i < effort.etp_uv_s.size() ? number(effort.etp_uv_s[i]) : ""});
  }
  return cells;
}

std::string EffortRows::header() const {
  std::string line;
  for (const Cell& cell : cells_of({})) {
    line += (line.empty() ? "" : ",") + mapping::csv_text(cell.column);
  }
  return json_lines_ ? "" : line + "\n";
}

std::string EffortRows::row(const Effort& effort) {
  ++count_;
  std::string line;
  for (const Cell& cell : cells_of(effort)) {
    line += line.empty() ? "" : ",";
    if (json_lines_) {
      line += mapping::json_text(cell.column) + ":";
      line += cell.text.empty() ? "null" : cell.is_word ? mapping::json_text(cell.text) : cell.text;
    } else {
      line += cell.text;
    }
  }
  return json_lines_ ? "{" + line + "}\n" : line + "\n";
}

std::string signal_header(const std::vector<std::string>& emg_names) {
  std::string line = "t_s,r_peak,volume_l,pes_cmh2o,pga_cmh2o,pdi_cmh2o,pmus_cmh2o,pmus_emg_cmh2o";
  for (const std::string& name : emg_names) {
    line += "," + mapping::csv_text("rms_" + name + "_uv") + "," + mapping::csv_text("envelope_" + name + "_uv");
  }
  return line + "\n";
}

std::string signal_rows(const EffortBlock& block, const CleanSignals& signals, const MusclePressures& pressures,
                        double balloon_factor) {
  const Trace& volume = signals.volume_l;
  std::string out;
  const auto first = static_cast<std::size_t>(std::llround(block.own.from_s * volume.rate_hz));
  for (std::size_t i = first; i < volume.size() && block.own.contains(volume.time_of(i)); ++i) {
    const double time_s = volume.time_of(i);
    const Interval sample{time_s - volume.time_of(1) / 2, time_s + volume.time_of(1) / 2};
    const auto add = [&](const Trace& trace, bool flawed, double factor = 1) {
      out += ',';
      if (!trace.empty() && !flawed && std::isfinite(trace.at(time_s))) {
        append_fixed(out, factor * trace.at(time_s), 4);
      }
    };
    append_fixed(out, block.start_s + time_s, 4);
    out += std::ranges::binary_search(signals.r_peaks_s, i, {}, [&](double peak_s) { return volume.index_at(peak_s); })
               ? ",1"
               : ",0";
    const bool pes_flawed = signals.pes_flaws.in(sample).has_value();
    const bool pga_flawed = signals.pga_flaws.in(sample).has_value();
    add(volume, false);
    add(signals.pes, pes_flawed, balloon_factor);
    add(signals.pga, pga_flawed);
    add(pressures.pdi, pes_flawed || pga_flawed);
    add(pressures.pmus, pes_flawed);
    add(pressures.pmus_emg,
        std::ranges::any_of(signals.emg_flaws, [&](const Flaws& flaws) { return flaws.in(sample).has_value(); }));
    for (std::size_t channel = 0; channel < signals.emg.size(); ++channel) {
      const bool flawed = signals.emg_flaws[channel].in(sample).has_value();
      add(signals.emg[channel].rms, flawed);
      add(signals.emg[channel].above_baseline, flawed);
    }
    out += '\n';
  }
  return out;
}

}  // namespace ventgate::gateway
