#include "ventgate/gateway/console/api/call.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"

namespace ventgate::gateway {
namespace {

std::optional<Instant> api_time(const std::optional<std::string>& text, std::string_view name) {
  const auto stamp = text ? parse_timestamp(*text) : std::nullopt;
  if (text && (!stamp || !stamp->zoned)) {
    throw WebError(400, fmt::format("{}: expected a time with its offset, as in 2030-01-05T10:14:00Z", name));
  }
  return stamp ? std::optional{stamp->time} : std::nullopt;
}

}  // namespace

std::string ReloadQueue::ask() {
  std::unique_lock lock(mutex_);
  if (closed_) {
    return "the gateway is stopping";
  }
  auto answer = waiting_.emplace_back().get_future();
  lock.unlock();
  return answer.get();
}

void ReloadQueue::serve(const std::function<std::string()>& reload) {
  std::unique_lock lock(mutex_);
  auto askers = std::exchange(waiting_, {});
  lock.unlock();
  const std::string refusal = askers.empty() ? "" : reload();
  for (auto& asker : askers) {
    asker.set_value(refusal);
  }
}

void ReloadQueue::close() {
  std::unique_lock lock(mutex_);
  closed_ = true;
  lock.unlock();
  serve([] { return "the gateway is stopping"; });
}

std::optional<std::string> ApiCall::parameter(const std::string& name) const {
  const auto found = query.find(name);
  return found == query.end() || found->second.empty() ? std::nullopt : std::optional{found->second};
}

std::optional<Instant> ApiCall::time_parameter(const std::string& name) const {
  return api_time(parameter(name), name);
}

std::optional<std::string> ApiCall::field(std::string_view name) const {
  constexpr std::size_t longest = 200;
  const std::string_view text = trim(body[name].text());
  if (body[name] && (text.empty() || printable(text, longest) != text)) {
    throw WebError(400, fmt::format("{}: expected one line of text, of 1 to {} characters", name, longest));
  }
  return body[name] ? std::optional{std::string(text)} : std::nullopt;
}

std::optional<Instant> ApiCall::time_field(std::string_view name) const { return api_time(field(name), name); }

const BedConfig& ApiCall::bed(const std::string& bed_id) const {
  const auto found = std::ranges::find(config.beds, bed_id, &BedConfig::id);
  if (found == config.beds.end()) {
    throw WebError(404, "there is no bed " + quote(bed_id));
  }
  return *found;
}

const DestinationConfig& ApiCall::destination() const {
  const auto found = std::ranges::find(config.destinations, id, &DestinationConfig::id);
  if (found == config.destinations.end()) {
    throw WebError(404, "there is no destination " + quote(id));
  }
  return *found;
}

std::unique_lock<std::timed_mutex> ApiCall::lock_or_refuse(std::timed_mutex& mutex) {
  std::unique_lock turn(mutex, std::chrono::seconds{5});
  if (!turn) {
    throw WebError(503, "the console is busy; try again");
  }
  return turn;
}

void ApiCall::audit(AuditEvent::Kind kind, const std::string& what, const mapping::PatientId& patient,
                    bool failed) const {
  context.auditor.note(config, {{kind, now.wall, caller.name, request.address, printable(what, 400), patient, failed}},
                       now);
}

void ApiCall::audit_views(const std::string& what, const std::set<mapping::PatientId>& patients) const {
  auto records = mapping::to_vector<AccessRecord>(patients, [&](const mapping::PatientId& patient) {
    return AccessRecord{AuditEvent::Kind::viewed, now.wall, caller.name, request.address, what, patient};
  });
  context.auditor.note(config, std::move(records), now);
}

std::int64_t whole_number(std::string_view text, std::string_view name) {
  if (text.empty() || text.size() > 18 || !std::ranges::all_of(text, is_digit)) {
    throw WebError(400, fmt::format("{}: expected a whole number", name));
  }
  return std::stoll(std::string(text));
}

WebReply json_reply(const Json& json) { return {200, json.write()}; }

Json patient_id_json(const mapping::PatientId& id) { return Json().set("id", id.id).set("authority", id.authority); }

Json patient_json(const std::optional<mapping::Patient>& patient) {
  if (!patient) {
    return {};
  }
  return patient_id_json(patient->identifier)
      .set("family_name", text_or_null(patient->family_name))
      .set("given_name", text_or_null(patient->given_name));
}

}  // namespace ventgate::gateway
