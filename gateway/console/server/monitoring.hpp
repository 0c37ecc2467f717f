#pragma once

#include "ventgate/gateway/console/operation/status.hpp"
#include "ventgate/gateway/platform/http/web.hpp"

// What anyone may ask. It names no patient, and repeats no text from a receiver.
namespace ventgate::gateway {

WebReply health_reply(const SiteStatus& status);
// In Prometheus's text format.
WebReply metrics_reply(const SiteStatus& status);

}  // namespace ventgate::gateway
