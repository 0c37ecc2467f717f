#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/console/api/routes.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"

namespace ventgate::gateway {
namespace {

// Browsers share cookies between the ports of a host, so each console names its own.
std::string cookie_name(const WebRequest& request) {
  const auto address = parse_address(request.header("host"));
  return fmt::format("{}ventgate-{}", request.secure ? "__Host-" : "", address ? address->port : 0);
}

SignInProof proof_in(const WebRequest& request) {
  SignInProof proof{.csrf = Secret(request.header("x-csrf-token"))};
  const std::string cookies = request.header("cookie");
  const std::string start = cookie_name(request) + "=";
  for (const std::string_view cookie : split(cookies, ';')) {
    if (trim(cookie).starts_with(start)) {
      proof.cookie = Secret(std::string(trim(cookie).substr(start.size())));
    }
  }
  return proof;
}

WebReply with_cookie(WebReply reply, const WebRequest& request, const std::string& value) {
  reply.headers.emplace_back("Set-Cookie",
                             fmt::format("{}={}; Path=/; HttpOnly; SameSite=Strict{}{}", cookie_name(request), value,
                                         request.secure ? "; Secure" : "", value.empty() ? "; Max-Age=0" : ""));
  return reply;
}

Json session_json(const Config& config, const Account& account) {
  return Json()
      .set("user", account.name)
      .set("role", spelling_of(account.role))
      .set("site", trim(config.site.facility + " " + config.site.name))
      .set("timezone", config.site.zone.name());
}

std::optional<Account> current_account(const ApiCall& call, std::string_view name) {
  Transaction transaction(*call.context.own, Transaction::Mode::read);
  return account_named(transaction, name);
}

}  // namespace

Account identify_caller(const ApiCall& call) {
  constexpr std::string_view scheme = "bearer ";
  if (const std::string given = call.request.header("authorization"); lower_case(given).starts_with(scheme)) {
    Transaction transaction(*call.context.own, Transaction::Mode::read);
    const Secret token(given.substr(scheme.size()));
    if (const auto account = account_with_token_hash(transaction, hash_token(token), call.now.wall)) {
      return *account;
    }
    throw WebError(401, "the token is not known, or has expired");
  }
  const bool active = call.request.header("x-background").empty();
  const auto signed_in =
      call.context.sign_ins.find(proof_in(call.request), active, *call.config.console, call.now.steady);
  const auto account = signed_in ? current_account(call, signed_in->name) : std::nullopt;
  // A new password ends the sign-ins of the old one.
  if (!account || account->credential != signed_in->credential) {
    throw WebError(401, "sign in, or send a token");
  }
  return *account;
}

WebReply api::sign_in(const ApiCall& call) {
  const std::string name = lower_case(trim(call.body["user"].text()).substr(0, 100));
  const Secret password(std::string(call.body["password"].text()));
  if (name.empty() || password.reveal().empty()) {
    throw WebError(401, "give a user name and a password");
  }
  ConsoleContext& context = call.context;
  if (const Duration wait = context.login_throttle.attempt(name, call.request.address, call.now.steady);
      wait > Duration{}) {
    const auto seconds = std::chrono::ceil<std::chrono::seconds>(wait).count();
    WebReply refusal = error_reply(429, fmt::format("too many wrong passwords; try again in {} s", seconds));
    refusal.headers.emplace_back("Retry-After", std::to_string(seconds));
    return refusal;
  }
  const std::optional<Account> account = current_account(call, name);
  auto turn = ApiCall::lock_or_refuse(context.hashing);
  const bool right = password_matches(account, password);
  turn.unlock();
  // A name that is nobody's may be a password in the wrong box, so it is not kept.
  const std::string user = account ? account->name : "";
  context.auditor.note(
      call.config, {{AuditEvent::Kind::signed_in, call.now.wall, user, call.request.address, "sign in", {}, !right}},
      call.now);
  if (!right) {
    throw WebError(401, "the user name or the password is wrong");
  }
  context.login_throttle.forgive(name, call.request.address);
  const SignInProof proof = context.sign_ins.open(*account, call.now.steady);
  return with_cookie(json_reply(session_json(call.config, *account).set("csrf_token", proof.csrf.reveal())),
                     call.request, proof.cookie.reveal());
}

WebReply api::session(const ApiCall& call) { return json_reply(session_json(call.config, call.caller)); }

WebReply api::sign_out(const ApiCall& call) {
  call.context.sign_ins.close(proof_in(call.request));
  call.audit(AuditEvent::Kind::signed_out, "sign out");
  return with_cookie(json_reply(Json::object()), call.request, "");
}

WebReply api::audit_log(const ApiCall& call) {
  constexpr int page = 100;
  const auto before = call.parameter("before");
  call.audit_views("the audit log", {mapping::PatientId{}});
  Transaction transaction(*call.context.own, Transaction::Mode::read);
  std::vector<AccessRecord> records =
      access_records(transaction, call.parameter("user"), call.parameter("patient"),
                     before ? whole_number(*before, "before") : std::numeric_limits<std::int64_t>::max(), page + 1);
  const bool more = records.size() > page;
  records.resize(more ? page : records.size());
  const auto record_json = [](const AccessRecord& record) {
    return Json()
        .set("number", Json::integer(record.seq))
        .set("time", time_or_null(record.time))
        .set("kind", spelling_of(record.kind))
        .set("user", text_or_null(record.user))
        .set("address", text_or_null(record.address))
        .set("what", record.what)
        .set("patient", record.patient.id.empty() ? Json{} : patient_id_json(record.patient))
        .set("failed", Json::boolean(record.failed));
  };
  return json_reply(Json().set("records", Json::array_of(records, record_json)).set("more", Json::boolean(more)));
}

}  // namespace ventgate::gateway
