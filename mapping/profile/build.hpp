#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ventgate/mapping/base/context.hpp"
#include "ventgate/mapping/base/message.hpp"
#include "ventgate/mapping/profile/profile.hpp"

namespace ventgate::mapping {

// Why this patient cannot be charted under this profile; empty if they can. No reason quotes the patient's id.
std::vector<std::string> check_patient(const Profile& profile, const Site& site, const PatientId& patient);

// The same for all that a message says of the site, the bed and the patient. No reason quotes a value.
std::vector<std::string> check_context(const Profile& profile, const Context& context);
// A warning, with the reason, if the patient's messages go without their name. It does not quote the name.
std::optional<std::string> name_left_out(const Profile& profile, const Patient& patient);

// Nothing if the window charts no value. Its volumes must have been graded for this patient.
// Throws an input Error where check_context has a reason.
std::optional<Message> build_message(const Profile& profile, const Context& context, const Window& window);
// The same message in two parts. The device resources depend only on the bed's device and its EUI-64.
std::optional<Message> build_without_device_resources(const Profile& profile, const Context& context,
                                                      const Window& window);
std::string build_device_resources(const Profile& profile, const Bed& bed);

// Takes back every value of a message that was sent. It needs no profile, since that may have changed.
// Throws an input Error if `sent` is no message of build_message in that format.
Message withdraw_message(const Message& sent, Format format, Instant now);

}  // namespace ventgate::mapping
