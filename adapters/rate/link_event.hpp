#pragma once

#include <functional>
#include <variant>

#include "ventgate/core/base/time.hpp"

// What a journal says of the link that its samples came over, in order with the waveform's events.
namespace ventgate::adapters {

// The next line was read at this time of the host's steady clock.
struct Arrival {
  Duration time{};
};

// The link was silent or down. A breath counter that skips is not this.
struct LinkGap {};

using LinkEvent = std::variant<Arrival, LinkGap>;
using LinkSink = std::function<void(const LinkEvent&)>;

}  // namespace ventgate::adapters
