#pragma once

#include <optional>

#include "ventgate/adapters/recording/format.hpp"
#include "ventgate/adapters/signals/mark_check.hpp"
#include "ventgate/adapters/signals/plan.hpp"
#include "ventgate/adapters/signals/sign_check.hpp"
#include "ventgate/core/breath_finding/breath_finder.hpp"

namespace ventgate::adapters {

// Further channels go out just ahead of the flow of the same stretch of time, in stretches no longer than this.
constexpr double longest_batch_s = 0.2;

// Where a decoder sends its events. It checks the sign of flow and the place of the marks, and finds the breaths that
// the file does not mark.
class SignalStream {
 public:
  explicit SignalStream(DecoderContext& context) : context_(context) {}
  SignalStream(const SignalStream&) = delete;
  SignalStream& operator=(const SignalStream&) = delete;

  // Comes first, and again for each new block of a file. Refuses rates beyond the limits.
  void start(const DeviceModel& device, const SignalPlan& plan, double flow_rate_hz, bool may_have_marks);
  void send(const WaveformEvent& event) { first_stage_(event); }

 private:
  void drop_marks(bool sign_stated);

  DecoderContext& context_;
  WaveformSink first_stage_{std::ref(context_.sink)};
  std::optional<FlowSignCheck> sign_check_;
  std::optional<BreathMarkCheck> mark_check_;
  std::optional<BreathFinder> finder_;
};

}  // namespace ventgate::adapters
