#include "ventgate/adapters/live/cadence.hpp"

#include "ventgate/adapters/pb840/line.hpp"

namespace ventgate::adapters {

void Cadence::breath_began(std::uint64_t samples, Duration arrival) {
  since_previous_ = began_ ? std::optional{arrival - *began_} : std::nullopt;
  began_ = arrival;
  first_sample_ = samples;
}

void Cadence::breath_ended(std::uint64_t samples, Duration arrival) {
  const Duration length = from_seconds(static_cast<double>(samples - first_sample_) / pb840_rate_hz);
  // A short breath is lost in the bursts of a USB adapter or a network.
  if (!since_previous_ || length < std::chrono::seconds{1}) {
    return;
  }
  // At 38,400 baud a breath takes a sixth of its length to send.
  if (arrival - *began_ > length / 2) {
    whole_breaths_ = false;
  } else if (std::chrono::abs(*since_previous_ - length) < length / 4) {
    whole_breaths_ = true;
  }
}

Duration Cadence::holding_time() const { return whole_breaths_ ? longest_whole_breath : Duration::zero(); }

}  // namespace ventgate::adapters
