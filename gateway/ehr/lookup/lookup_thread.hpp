#pragma once

#include <memory>

#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/records/config/config.hpp"

namespace ventgate::gateway {

// Keeps the sex, birth date and height of the beds' patients filled in from the FHIR destination that has `lookup`,
// on a thread and a connection of its own. With no such destination it does nothing.
class LookupThread {
 public:
  // The configuration and the database must outlive it.
  LookupThread(const Config& config, Database& database, const std::vector<Origin>& beds, const Clock& clock);
  // Ends a request that is under way.
  ~LookupThread();

  // Ask before charting. It is true for at most two seconds after the start or a change of patient, while the server
  // is asked: a replay or a late admission would otherwise be charted whole before its height had come.
  bool delays_charting();

 private:
  class Poller;
  std::unique_ptr<Poller> poller_;
};

}  // namespace ventgate::gateway
