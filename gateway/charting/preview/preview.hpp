#pragma once

#include <functional>
#include <optional>
#include <string>

#include "ventgate/core/watch/alert.hpp"
#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/mapping/explain/trace.hpp"

// The messages that a configuration would make. Nothing here opens a port, a connection or the store.
namespace ventgate::gateway {

struct PreviewRequest {
  std::optional<RecordedFile> recording;  // in place of the bed's source
  bool simulate = false;                  // the simulator in place of the bed's source, as a live bed always has
  bool placeholder = false;               // in place of the bed's patient; a bed with none always gets it
  Instant now;
};

// One window, ready for any profile.
struct Sample {
  mapping::Site site;
  mapping::Bed bed;
  mapping::Patient patient;
  mapping::Receiver receiver;
  Instant now;
  bool test_data = false;
  Window window;
  std::string source;                // says where the breaths and the patient come from
  std::optional<AlertChange> alert;  // in place of what the window holds
  std::optional<AlertChange> onset;  // of that alert, if this is a later change

  // Both throw an input Error where the gateway would hold the data, and give nothing where it would send nothing.
  [[nodiscard]] std::optional<mapping::Message> message(const mapping::Profile& profile) const;
  [[nodiscard]] mapping::Trace trace(const mapping::Profile& profile) const;
};

// Hands over each window of the destination's length that has something for it, or each change of an alert,
// for as long as `take` returns true.
// Throws what replaying would throw.
void preview_windows(const Config& config, const BedConfig& bed, const DestinationConfig& destination,
                     const PreviewRequest& request, const std::function<bool(const Sample&)>& take);

}  // namespace ventgate::gateway
