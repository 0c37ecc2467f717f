#include "ventgate/adapters/signals/signal_stream.hpp"

#include <fmt/format.h>

#include "ventgate/adapters/recording/limits.hpp"

namespace ventgate::adapters {

void SignalStream::start(const DeviceModel& device, const SignalPlan& plan, double flow_rate_hz, bool may_have_marks) {
  StreamStart start{device, plan.flow ? flow_rate_hz : 0};
  double values_a_second = 2 * start.rate_hz;
  for (const FurtherSignal& further : plan.further) {
    start.channels.push_back(further.channel);
    values_a_second += further.channel.rate_hz;
  }
  if (start.rate_hz > highest_rate_hz) {
    context_.refuse(0, fmt::format("flow at {:g} Hz is over the limit of {} Hz", start.rate_hz, highest_rate_hz));
  }
  if (values_a_second > most_values_a_second) {
    context_.refuse(0, fmt::format("its signals hold {:g} values a second, over the limit of {}; export fewer",
                                   values_a_second, most_values_a_second));
  }
  if (plan.flow && !finder_) {
    const bool use_marks = may_have_marks && !context_.options.ignore_breath_marks;
    finder_.emplace(use_marks ? DeviceMarks::preferred : DeviceMarks::ignored, context_.report.breath_starts,
                    context_.sink);
    // Each check goes in front of the stages so far.
    first_stage_ = [this](const WaveformEvent& event) { finder_->push(event); };
    if (use_marks) {
      mark_check_.emplace([this, stated = plan.sign_stated] { drop_marks(stated); }, first_stage_);
      first_stage_ = [this](const WaveformEvent& event) { mark_check_->push(event); };
    }
    if (plan.pressure && !plan.sign_stated) {
      sign_check_.emplace(context_, first_stage_);
      first_stage_ = [this](const WaveformEvent& event) { sign_check_->push(event); };
    }
  }
  send(start);
}

void SignalStream::drop_marks(bool sign_stated) {
  // Good marks on flow that is upside down look just the same.
  if (!sign_stated && !(sign_check_ && sign_check_->confirmed())) {
    context_.refuse(
        0,
        "air flows out at the breath marks, so either they are not at inspiration or flow is upside down; say "
        "inspiration-negative or inspiration-positive with " +
            option_hint("flow_sign"));
  }
  context_.note("the file's breath marks were not at inspiration, so the starts were found from flow and pressure");
  finder_->ignore_marks();
}

}  // namespace ventgate::adapters
