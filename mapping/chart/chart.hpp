#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ventgate/mapping/base/context.hpp"
#include "ventgate/mapping/base/digest.hpp"
#include "ventgate/mapping/profile/profile.hpp"

// What a window puts on the chart under a profile, before any format spells it.
namespace ventgate::mapping {

struct Entry {
  const Row* row = nullptr;
  std::string value;            // text, or a number in the row's unit and precision
  std::optional<Instant> time;  // absent if it stands for the whole period
  bool high = false;
  std::string_view note;  // empty if none

  // The site's code for this text, or null.
  [[nodiscard]] const Coding* value_code() const;
};

struct Chart {
  const Profile& profile;
  const Context& context;
  Period period;
  bool test_data = false;
  std::vector<Entry> entries;  // in the order of the rows, then of time; one at most for a row and a time
};

Chart make_chart(const Profile& profile, const Context& context, const Window& window);

// The instant that a message gives for the value. Nothing if it gives the whole period.
std::optional<Instant> stated_time(const Profile& profile, const Period& period, const Entry& entry);

// Names all that decides which values a waveform gives. A window that is made again by another method, as after an
// upgrade and a restore, has other values and so needs other identities.
std::string method_of(const EngineSettings& settings);

// Identities come from the device, the patient, the time, the rows, the test marking, the revision and the method. They
// never come from a value or from when the message is built.
Digest identity_of(const Chart& chart, std::string_view what);
std::string message_id(const Chart& chart);
std::string entry_uuid(const Chart& chart, const Entry& entry);
std::string withdrawal_id(const std::string& sent_id);

}  // namespace ventgate::mapping
