#pragma once

#include <atomic>
#include <future>
#include <mutex>
#include <set>

#include "ventgate/gateway/console/access/auditor.hpp"
#include "ventgate/gateway/console/access/rate_limits.hpp"
#include "ventgate/gateway/console/access/sign_ins.hpp"
#include "ventgate/gateway/platform/base/clock.hpp"
#include "ventgate/gateway/platform/http/web.hpp"
#include "ventgate/gateway/platform/json/json.hpp"
#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"

namespace ventgate::gateway {

// Lets a request's thread ask the gateway's loop to reload the configuration.
class ReloadQueue {
 public:
  // Waits for the loop. Returns why it refused, or an empty string.
  std::string ask();
  void serve(const std::function<std::string()>& reload);
  // Refuses the waiting requests and all later ones.
  void close();

 private:
  std::mutex mutex_;
  std::vector<std::promise<std::string>> waiting_;
  bool closed_ = false;
};

// What all requests share.
struct ConsoleContext {
  ConsoleContext(const std::filesystem::path& state_dir, Clock its_clock, EventSharer sharer)
      : clock(std::move(its_clock)),
        share(std::move(sharer)),
        store(state_dir, Store::Role::observer),
        own(open_console_database(state_dir)) {}

  Clock clock;
  EventSharer share;
  Store store;
  std::unique_ptr<Database> own;  // console.db
  ConsoleAuditor auditor{*own, store.database()};
  SignIns sign_ins;
  LoginThrottle login_throttle;
  ReloadQueue reloads;
  std::timed_mutex hashing;        // one password at a time, since each takes 64 MiB
  std::timed_mutex reading;        // one long read or preview at a time, which leaves the other cores to charting
  std::mutex editing;              // one change of a profile or an association at a time
  std::int64_t events_listed = 0;  // how far the history has been searched for other hubs' associations
  std::atomic<bool> stopping = false;
};

template <class Value>
Value required(const std::optional<Value>& value, std::string_view name) {
  return value ? *value : throw WebError(400, std::string(name) + " is missing");
}

// One request to the API. Its readers throw a WebError that names the parameter.
struct ApiCall {
  ConsoleContext& context;
  const Config& config;
  const WebRequest& request;
  Now now;
  Account caller;
  std::string id;  // what stands for the {name} in the route's path
  std::map<std::string, std::string> query;
  Json body;

  // These read the query, and return nothing if the parameter is absent or empty.
  [[nodiscard]] std::optional<std::string> parameter(const std::string& name) const;
  [[nodiscard]] std::optional<Instant> time_parameter(const std::string& name) const;
  // These read the JSON body, and refuse control characters.
  [[nodiscard]] std::optional<std::string> field(std::string_view name) const;
  [[nodiscard]] std::string required_field(std::string_view name) const { return required(field(name), name); }
  [[nodiscard]] std::optional<Instant> time_field(std::string_view name) const;

  [[nodiscard]] Database& store() const { return context.store.database(); }
  [[nodiscard]] const BedConfig& bed(const std::string& bed_id) const;
  [[nodiscard]] const DestinationConfig& destination() const;
  // Waits a few seconds for the mutex, and then gives up with 503.
  [[nodiscard]] static std::unique_lock<std::timed_mutex> lock_or_refuse(std::timed_mutex& mutex);

  // Call these outside any transaction. A view is noted before it is shown, and a change before it is made.
  void audit(AuditEvent::Kind kind, const std::string& what, const mapping::PatientId& patient = {},
             bool failed = false) const;
  void audit_views(const std::string& what, const std::set<mapping::PatientId>& patients) const;

  // Notes the change, makes it, and notes it again if it failed.
  template <class Change>
  [[nodiscard]] WebReply audited(AuditEvent::Kind kind, const std::string& what, const mapping::PatientId& patient,
                                 Change change) const {
    audit(kind, what, patient);
    try {
      return change();
    } catch (const std::exception&) {
      audit(kind, what, patient, true);
      throw;
    }
  }
};

std::int64_t whole_number(std::string_view text, std::string_view name);
WebReply json_reply(const Json& json);
Json patient_id_json(const mapping::PatientId& id);
// No patient becomes null.
Json patient_json(const std::optional<mapping::Patient>& patient);

}  // namespace ventgate::gateway
