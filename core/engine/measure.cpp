#include "ventgate/core/engine/measure.hpp"

#include <algorithm>
#include <numeric>
#include <span>

#include "ventgate/core/signal/lanes.hpp"
#include "ventgate/core/waveform/integral.hpp"

namespace ventgate {
namespace {

using namespace std::chrono_literals;
using Values = std::span<const double>;

// A dip below zero that is neither deep nor lasting is noise within inspiration.
bool is_real_fall(const Frame& frame, std::size_t k) {
  constexpr double deep_l_min = -5;
  const Values flow = frame.flow_l_min;
  const auto deep = [&](std::size_t i) { return i < flow.size() && flow[i] <= deep_l_min; };
  const auto negative = [&](std::size_t i) { return i < flow.size() && flow[i] < 0; };
  const std::size_t next = k + frame.samples_in(20ms);
  if ((deep(k) && negative(next)) || deep(next) || deep(k + frame.samples_in(60ms))) {
    return true;
  }
  const std::size_t last = k + frame.samples_in(80ms);
  for (std::size_t i = k + 1; i <= last; ++i) {
    if (!negative(i)) {
      return false;
    }
  }
  return true;
}

std::size_t first_real_fall(const Frame& frame) {
  const Values flow = frame.flow_l_min;
  for (std::size_t at = 0; (at = first_negative(flow, at + 1)) < flow.size();) {
    if (flow[at - 1] >= 0 && is_real_fall(frame, at)) {
      return at;
    }
  }
  return flow.size() - 1;
}

std::size_t end_of_largest_inflow(Values flow) {
  const auto inward = [](double value) { return value > 0; };
  Values largest;
  std::optional<double> largest_volume;  // put off until there is a rival, as most breaths have none
  for (auto end = flow.begin();;) {
    const auto start = flow.begin() + static_cast<std::ptrdiff_t>(first_positive(flow, end - flow.begin()));
    end = std::find_if_not(start, flow.end(), inward);
    if (end == flow.end()) {
      return largest.empty() ? flow.size() - 1 : largest.data() + largest.size() - flow.data();
    }
    const Values inflow(start, end);
    if (inflow.size() < 2) {
      continue;
    }
    if (largest.empty()) {
      largest = inflow;
      continue;
    }
    largest_volume = largest_volume ? *largest_volume : simpson(largest, 1);
    if (const double volume = simpson(inflow, 1); volume > *largest_volume) {
      largest = inflow;
      largest_volume = volume;
    }
  }
}

double volume_ml(Values flow_l_min, double step_s) { return simpson(flow_l_min, step_s) * 1000 / 60; }

double mean_of(Values values) { return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size()); }

std::optional<double> slope_to_end(const Frame& frame, std::size_t from) {
  const std::size_t last = frame.size() - 1;
  if (from >= last) {
    return std::nullopt;
  }
  return (frame.flow_l_min[last] - frame.flow_l_min[from]) * frame.rate_hz / static_cast<double>(last - from);
}

}  // namespace

std::size_t find_x0(const Frame& frame) {
  return std::max(first_real_fall(frame), end_of_largest_inflow(frame.flow_l_min));
}

Measurements measure(const Frame& frame) {
  const Values flow = frame.flow_l_min;
  const Values pressure = frame.pressure_cmh2o;
  const std::size_t x0 = find_x0(frame);
  const double step_s = 1 / frame.rate_hz;
  // The paper's five samples at 50 Hz, both for PEEP and for the rise that minimum pressure leaves out.
  const std::size_t edge = frame.samples_in(100ms);

  Measurements measured;
  measured.i_time = frame.duration_of(x0);
  measured.e_time = frame.duration_of(frame.size() - x0);
  measured.tvi_ml = volume_ml(flow.first(x0), step_s);
  measured.tve_ml = std::abs(volume_ml(flow.subspan(x0), step_s));
  measured.ipauc = simpson(pressure.first(x0), step_s);
  measured.epauc = simpson(pressure.subspan(x0), step_s);
  measured.paw_cmh2o = mean_of(pressure);
  if (x0 > 0) {
    measured.pif_l_min = highest_of(flow.first(x0));
    measured.pip_cmh2o = highest_of(pressure.first(x0));
  }
  if (x0 > edge) {
    measured.min_ip_cmh2o = lowest_of(pressure.subspan(edge, x0 - edge));
  }
  if (frame.size() - x0 >= edge) {
    measured.peep_cmh2o = mean_of(pressure.last(edge));
  }
  if (const double pef = lowest_of(flow.subspan(x0)); pef < 0) {
    const std::size_t peak = std::ranges::find(flow.subspan(x0), pef) - flow.begin();
    measured.pef_l_min = pef;
    measured.pef_slope_l_min_s = slope_to_end(frame, peak);
    measured.late_pef_slope_l_min_s = slope_to_end(frame, peak + frame.samples_in(160ms));
  }
  return measured;
}

}  // namespace ventgate
