#include "ventgate/gateway/console/views/excerpt.hpp"

#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/gateway/records/breaths/series.hpp"

namespace ventgate::gateway {
namespace {

Json excerpt_breath_json(Instant start, const Breath& breath) {
  const Measurements& measured = breath.measured;
  const bool corrected = breath.corrected && breath.triggers > 0;
  return Json()
      .set("t", Json::integer(epoch_ms(start)))
      .set("x0", Json::integer(epoch_ms(start + measured.i_time)))
      .set("end", Json::integer(epoch_ms(start + measured.duration())))
      .set("tvi_ml", json_number(measured.tvi_ml, 0))
      .set("tve_ml", json_number(measured.tve_ml, 0))
      .set("tvi_fused_ml", json_number(breath.tvi_fused_ml, 0))
      .set("pip_cmh2o", json_number(measured.pip_cmh2o, 1))
      .set("peep_cmh2o", json_number(measured.peep_cmh2o, 1))
      .set("artifact", breath.artifact ? Json::string(name_of(*breath.artifact)) : Json{})
      .set("dta", Json::integer(static_cast<int>(breath.dta)))
      .set("bsa", Json::integer(static_cast<int>(breath.bsa)))
      .set("triggers", Json::integer(breath.triggers))
      .set("doubtful", Json::boolean(breath.doubtful))
      .set("tvi_corrected_ml", corrected ? json_number(breath.corrected->tvi_ml, 0) : Json{})
      .set("tvv", breath.tvv ? Json::integer(*breath.tvv) : Json{});
}

}  // namespace

void Excerpt::add_sample(Instant time, double flow_l_min, double pressure_cmh2o) {
  if (points_.empty() || time > points_.back().time) {
    points_.push_back({time, flow_l_min, pressure_cmh2o});
  }
}

void Excerpt::add_frame(Instant start, const Breath& breath, const Frame& frame) {
  add_breath(start, breath);
  for (std::size_t i = 0; i < frame.size(); ++i) {
    add_sample(start + frame.duration_of(i), frame.flow_l_min[i], frame.pressure_cmh2o[i]);
  }
}

Json Excerpt::json(Period period) const {
  std::vector<Point> points = points_;
  std::erase_if(points, [&](const Point& point) { return !period.contains(point.time); });
  std::vector<Json> breaths;
  for (const auto& [start, breath] : breaths_) {
    if (period.contains(start)) {
      breaths.push_back(excerpt_breath_json(start, breath));
    }
  }
  return Json()
      .set("t", Json::array_of(points, [](const Point& point) { return Json::integer(epoch_ms(point.time)); }))
      .set("flow_l_min", Json::array_of(points, [](const Point& point) { return json_number(point.flow_l_min, 1); }))
      .set("pressure_cmh2o",
           Json::array_of(points, [](const Point& point) { return json_number(point.pressure_cmh2o, 1); }))
      .set("breaths", Json::array(std::move(breaths)));
}

ExcerptCutter::ExcerptCutter(const EngineSettings& settings, Period period)
    : period_(period), engine_(settings, [this](const Breath& breath, const Frame&) {
        if (breath.start && period_.contains(breath.start->time) &&
            (!flushing_ || breath.artifact != Artifact::incomplete)) {
          excerpt_.add_breath(breath.start->time, breath);
        }
      }) {}

void ExcerptCutter::push(const WaveformEvent& event) {
  engine_.push(event);
  std::visit(Overloaded{[&](const StreamStart& start) {
                          rate_hz_ = start.rate_hz;
                          timeline_.set_rate(start.rate_hz);
                        },
                        [&](const ClockMark& mark) { timeline_.mark(mark.stamp); },
                        [&](const ClockLost&) { timeline_.forget_clock(); },
                        [&](const Gap& gap) { timeline_.skip(gap.missing); },
                        [&](const Samples& samples) { add_samples(samples); }, [](const auto&) {}},
             event);
}

void ExcerptCutter::judge_waiting() {
  flushing_ = true;
  engine_.push(StreamEnd{});
}

void ExcerptCutter::add_samples(const Samples& samples) {
  const std::optional<Timestamp> first = timeline_.now();
  const std::size_t count = samples.flow_l_min.size();
  timeline_.advance(count);
  if (!first || timeline_.now()->time < period_.start) {
    return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    const Instant time = first->time + from_seconds(static_cast<double>(i) / rate_hz_);
    if (period_.contains(time)) {
      excerpt_.add_sample(time, samples.flow_l_min[i], samples.pressure_cmh2o[i]);
    }
  }
}

}  // namespace ventgate::gateway
