#pragma once

#include <memory>

#include "ventgate/gateway/ehr/adt/conversation.hpp"
#include "ventgate/gateway/ehr/audit/adt_audit.hpp"

namespace boost::asio {
class io_context;
}

namespace ventgate::gateway {

// Takes MLLP connections from the hospital's feeds, on the thread that runs `io`.
class AdtListener {
 public:
  // Throws a network Error if it cannot listen. The settings and the site must outlive it.
  AdtListener(boost::asio::io_context& io, const AdtSettings& settings, const mapping::Site& site, EventRecorder record,
              AdtAudit audit, Clock clock);
  ~AdtListener();
  AdtListener(const AdtListener&) = delete;
  AdtListener& operator=(const AdtListener&) = delete;

 private:
  class Server;
  std::shared_ptr<Server> server_;
};

}  // namespace ventgate::gateway
