#pragma once

#include "ventgate/core/watch/alert_watch.hpp"
#include "ventgate/gateway/records/config/config.hpp"

namespace ventgate::gateway {

// Logs new signs, and brings the destination's alerts into line with the signs and the patients: it sends what is
// missing, holds what has no patient, and withdraws what is no longer true. With `review`, it looks at all that the log
// still has, as it does by itself after the patients have changed.
void send_alerts(Transaction& transaction, const Config& config, const DestinationConfig& destination,
                 const Origin& origin, const Signs& fresh, bool review, Instant now);

}  // namespace ventgate::gateway
