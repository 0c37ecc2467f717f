#include "ventgate/core/signal/trace.hpp"

#include <algorithm>
#include <numeric>

namespace ventgate {

std::size_t Trace::index_at(double time_s) const {
  return static_cast<std::size_t>(std::clamp(time_s * rate_hz + 0.5, 0.0, static_cast<double>(size() - 1)));
}

double Trace::at(double time_s) const {
  const double position = std::clamp(time_s * rate_hz, 0.0, static_cast<double>(size() - 1));
  const auto before = static_cast<std::size_t>(position);
  const double next = values[std::min(before + 1, size() - 1)];
  return values[before] + (next - values[before]) * (position - static_cast<double>(before));
}

std::span<const double> Trace::within(Interval interval) const {
  const std::size_t first = index_at(interval.from_s);
  return std::span(values).subspan(first, std::max(first, index_at(interval.until_s)) - first + 1);
}

double Trace::area(Interval interval) const {
  const auto part = within(interval);
  return (std::accumulate(part.begin(), part.end(), 0.0) - (part.front() + part.back()) / 2) / rate_hz;
}

double Polyline::at(double time_s) const {
  if (times_s.size() == 1) {
    return values.front();
  }
  time_s = extends_its_ends ? time_s : std::clamp(time_s, times_s.front(), times_s.back());
  const auto next = std::upper_bound(times_s.begin() + 1, times_s.end() - 1, time_s) - times_s.begin();
  const double share = (time_s - times_s[next - 1]) / (times_s[next] - times_s[next - 1]);
  return values[next - 1] + (values[next] - values[next - 1]) * share;
}

}  // namespace ventgate
