#pragma once

#include "ventgate/gateway/platform/json/json.hpp"
#include "ventgate/gateway/records/messages/queue.hpp"

namespace ventgate::gateway {

std::string queue_text(const std::vector<QueuedMessage>& messages, Instant now);
std::string message_text(const QueuedMessage& message, std::string_view content, Instant now);
// It leaves out the content and the patient.
Json message_json(const QueuedMessage& message);

}  // namespace ventgate::gateway
