#pragma once

#include "ventgate/gateway/console/api/call.hpp"
#include "ventgate/gateway/console/operation/status.hpp"

namespace ventgate::gateway {

// Every request comes through here, and is checked in this order: rate, host, origin, identity, role.
class FrontDoor {
 public:
  explicit FrontDoor(Backstage& backstage) : backstage_(backstage) {}

  // From any thread. It does not throw.
  WebReply answer(const Config& config, const WebRequest& request);

 private:
  WebReply admit(const Config& config, const WebRequest& request);
  // At most a second old, so that strangers cannot keep the store busy.
  SiteStatus public_status(Now now);

  Backstage& backstage_;
  RequestBrake brake_;
  std::mutex mutex_;
  SiteStatus status_;
  Duration status_due_ = Duration::min();
};

}  // namespace ventgate::gateway
