#include "ventgate/gateway/cluster/hub/config_precedence.hpp"

namespace ventgate::gateway {
namespace {

// Returns from when the bed's placement has changed.
Instant apply_configured(Transaction& transaction, StreamId stream, const Placement& ours, Configured configured,
                         Instant now) {
  const std::vector<DatedPlacement> known = placements_of(transaction, stream);
  const auto from = [&](Instant since, const Placement& placement) {
    return place_stream(transaction, stream, since, placement) ? since : Instant::max();
  };
  if (known.empty()) {
    // The collector may have breaths from before the configuration was read, and it does not say whose those are.
    from(Instant::min(), {ours.location, ours.device_eui64});
    from(configured.since, ours);
    return Instant::min();
  }
  const auto& [since, last] = known.back();
  // A hub that has missed a change must not bring the last patient back, and a new hub cannot tell whether it has.
  if (configured.is_change) {
    return since < configured.since ? from(configured.since, ours) : Instant::max();
  }
  return since > configured.since || last.patient == ours.patient ? Instant::max()
                                                                  : from(now, {last.location, last.device_eui64});
}

}  // namespace

ConfigPrecedence place_taken_bed(Transaction& transaction, StreamId stream, const Placement& placement,
                                 Configured configured, Instant now) {
  const Instant changed_from = apply_configured(transaction, stream, placement, configured, now);
  return {changed_from, placements_of(transaction, stream).back().placement == placement};
}

}  // namespace ventgate::gateway
