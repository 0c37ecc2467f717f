#pragma once

#include "ventgate/gateway/console/operation/status.hpp"
#include "ventgate/gateway/platform/http/web.hpp"

// /healthz and /metrics need no sign-in, so they name no patient and repeat no text from a receiver.
namespace ventgate::gateway {

WebReply health_reply(const SiteStatus& status);
// The body is in Prometheus's text format.
WebReply metrics_reply(const SiteStatus& status);

}  // namespace ventgate::gateway
