#include "ventgate/gateway/console/server/request_filter.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/console/api/routes.hpp"
#include "ventgate/gateway/console/server/monitoring.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/platform/net/url.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::string_view api_prefix = "/api/v1";

std::string percent_decoded(std::string_view text, bool plus_is_space) {
  if (auto decoded = percent_decode(text, plus_is_space)) {
    return *std::move(decoded);
  }
  throw WebError(400, "the URL has a % that is not an escape");
}

// A page of another site can reach this port under a name of its own, or send a request to ours.
void check_host_and_origin(const ConsoleSettings& settings, const WebRequest& request) {
  const std::string host = lower_case(request.header("host"));
  const auto address = parse_address(host.ends_with(']') || host.find(':') == std::string::npos ? host + ":0" : host);
  if (!address || std::ranges::count(settings.hosts, address->host) == 0) {
    throw WebError(403, "the console does not answer to this host name; add it to console.hosts");
  }
  const std::string origin = lower_case(request.header("origin"));
  // A proxy in front may have taken the TLS off.
  if (!origin.empty() && origin != "https://" + host && (request.secure || origin != "http://" + host)) {
    throw WebError(403, "requests from the pages of other sites are refused");
  }
}

WebReply page_file(std::string_view path) {
  if (path == "/dygraph.min.js") {
    return {200, read_text_file(shipped_folder() / "dygraphs/dygraph.min.js"), "text/javascript; charset=utf-8"};
  }
  const std::map<std::string, std::string> types{
      {".html", "text/html"}, {".js", "text/javascript"}, {".css", "text/css"}, {".svg", "image/svg+xml"}};
  // The path is only compared with what is there, and never opened.
  for (const std::string folder : {"console", "shared"}) {
    for (const auto& entry : std::filesystem::directory_iterator(shipped_folder() / "web" / folder)) {
      const std::string name = entry.path().filename();
      const auto type = types.find(entry.path().extension());
      if (type != types.end() && path == (name == "index.html" ? "/" : fmt::format("/{}/{}", folder, name))) {
        return {200, read_text_file(entry.path()), type->second + "; charset=utf-8"};
      }
    }
  }
  throw WebError(404, "there is no such page");
}

// Returns the part of `path` that matches the pattern's {name}, empty if it has none. Nothing means no match.
std::optional<std::string_view> match_route(std::string_view pattern, std::string_view path) {
  const std::vector<std::string_view> wanted = split(pattern, '/');
  const std::vector<std::string_view> given = split(path, '/');
  if (wanted.size() != given.size()) {
    return std::nullopt;
  }
  std::string_view id;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (wanted[i].starts_with('{')) {
      id = given[i];
    } else if (wanted[i] != given[i]) {
      return std::nullopt;
    }
  }
  return id;
}

// An unknown parameter is refused, since ignoring a mistyped filter would give more than was asked for.
std::map<std::string, std::string> read_query(std::string_view query, const ApiRoute& route) {
  const std::vector<std::string_view> known = split(route.parameters, ' ');
  std::map<std::string, std::string> parameters;
  for (const std::string_view pair : split(query, '&')) {
    const std::string_view name = pair.substr(0, pair.find('='));
    if (!pair.empty() && std::ranges::count(known, name) == 0) {
      throw WebError(400, "unknown parameter " + quote(name) + suggest(name, known));
    }
    parameters[std::string(name)] = percent_decoded(pair.substr(std::min(pair.size(), name.size() + 1)), true);
  }
  return parameters;
}

Json read_json_body(const WebRequest& request) {
  if (request.body.empty()) {
    return {};
  }
  // A browser sends this type for another site's page only after a CORS preflight, which the console never grants.
  if (!lower_case(request.header("content-type")).starts_with("application/json")) {
    throw WebError(415, "send application/json");
  }
  const auto body = Json::parse(request.body);
  if (!body) {
    throw WebError(400, "the body is not JSON in UTF-8");
  }
  return *body;
}

WebReply answer_api(ApiCall& call, std::string_view path, std::string_view query) {
  const WebRequest& request = call.request;
  const auto routes = api_routes();
  const auto on_path = [&](const ApiRoute& each) { return match_route(each.path, path).has_value(); };
  const auto route = std::ranges::find_if(
      routes, [&](const ApiRoute& each) { return each.method == request.method && on_path(each); });
  if (route == routes.end() || route->role) {
    call.caller = identify_caller(call);
  }
  if (route == routes.end()) {
    throw std::ranges::any_of(routes, on_path) ? WebError(405, "this route takes other methods")
                                               : WebError(404, "there is no such route; see /api/v1/openapi.yaml");
  }
  if (route->role > call.caller.role) {
    call.audit(AuditEvent::Kind::operated, fmt::format("{} {}", route->method, route->path), {}, true);
    throw WebError(403, "only an analyst may do this");
  }
  call.id = percent_decoded(*match_route(route->path, path), false);
  call.query = read_query(query, *route);
  call.body = read_json_body(request);
  return route->answer(call);
}

int status_of_error(ErrorKind kind) {
  if (kind == ErrorKind::configuration || kind == ErrorKind::input) {
    return 422;
  }
  return kind == ErrorKind::usage ? 409 : 503;
}

}  // namespace

WebReply RequestFilter::answer(const Config& config, const WebRequest& request) {
  try {
    return admit(config, request);
  } catch (const WebError& refused) {
    WebReply reply = error_reply(refused.status(), refused.what());
    if (refused.status() == 401) {
      reply.headers.emplace_back("WWW-Authenticate", "Bearer");
    } else if (refused.status() == 429) {
      reply.headers.emplace_back("Retry-After", "1");
    }
    return reply;
  } catch (const std::exception& failure) {
    // The reason may name files, so a stranger does not get it.
    log(LogLevel::error, "console", printable(failure.what(), 1000));
    return error_reply(503, "the console cannot do this now; the gateway's log says why");
  }
}

WebReply RequestFilter::admit(const Config& config, const WebRequest& request) {
  const Now now = context_.clock();
  if (!rate_limiter_.admits(request.address, config.console->max_requests_per_s, now.steady)) {
    throw WebError(429, "too many requests from this address");
  }
  check_host_and_origin(*config.console, request);
  const std::string_view target = request.target;
  const std::string_view path = target.substr(0, target.find('?'));
  if (path.starts_with(api_prefix)) {
    ApiCall call{context_, config, request, now};
    try {
      return answer_api(call, path.substr(api_prefix.size()), target.substr(std::min(target.size(), path.size() + 1)));
    } catch (const Error& error) {
      if (call.caller.name.empty()) {
        throw;
      }
      throw WebError(status_of_error(error.kind()), error.what());
    }
  }
  if (request.method != "GET" && request.method != "HEAD") {
    throw WebError(405, "only GET is taken here");
  }
  if (path == "/healthz") {
    return health_reply(public_status(now));
  }
  return path == "/metrics" ? metrics_reply(public_status(now)) : page_file(path);
}

SiteStatus RequestFilter::public_status(Now now) {
  const std::scoped_lock lock(mutex_);
  if (now.steady >= status_due_ || !status_.last_report) {
    status_ = read_status(context_.store, now.wall);
    status_due_ = now.steady + std::chrono::seconds{1};
  }
  return status_;
}

}  // namespace ventgate::gateway
