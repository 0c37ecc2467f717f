#pragma once

#include "ventgate/gateway/console/api/call.hpp"
#include "ventgate/gateway/console/operation/status.hpp"

namespace ventgate::gateway {

// Every request comes through here, and is checked in this order: rate, host, origin, identity, role.
class RequestFilter {
 public:
  explicit RequestFilter(ConsoleContext& context) : context_(context) {}

  // Any thread may call it. It does not throw.
  WebReply answer(const Config& config, const WebRequest& request);

 private:
  WebReply admit(const Config& config, const WebRequest& request);
  // The status is read at most once a second, so that strangers cannot keep the store busy.
  SiteStatus public_status(Now now);

  ConsoleContext& context_;
  RateLimiter rate_limiter_;
  std::mutex mutex_;
  SiteStatus status_;
  Duration status_due_ = Duration::min();
};

}  // namespace ventgate::gateway
