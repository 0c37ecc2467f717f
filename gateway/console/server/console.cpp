#include "ventgate/gateway/console/server/console.hpp"

#include <fmt/format.h>

#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {
namespace {

// A connection that is in use ends by `requests_of_a_connection` or `keep_alive`, well before it is this old.
constexpr Duration oldest_connection = std::chrono::seconds{60};
constexpr WebLimits console_limits{.connections = 128,
                                   .connections_of_an_address = 32,
                                   .requests_of_a_connection = 15,
                                   .silence = std::chrono::seconds{10},
                                   .keep_alive = std::chrono::seconds{2},
                                   .body_bytes = 256 << 10};

}  // namespace

WebServerSettings Console::server_settings() {
  return {.address = config_->console->listen,
          .limits = console_limits,
          .answer = [this](const WebRequest& request) { return filter_.answer(*current(), request); },
          .tls = [this] { return current()->console->tls; },
          .too_large = error_reply(
              413, fmt::format("a request's body may have {} KiB at most", console_limits.body_bytes >> 10)),
          .headers = {{"Content-Security-Policy",
                       "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
                       "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
                      {"X-Content-Type-Options", "nosniff"},
                      {"Referrer-Policy", "same-origin"},
                      {"Cross-Origin-Resource-Policy", "same-origin"},
                      {"Cross-Origin-Opener-Policy", "same-origin"},
                      {"Cache-Control", "no-store"}},
          .niceness = 10,  // charting comes first
          .log_subject = "console",
          .listen_failure = "console.listen: {}"};
}

// A request keeps the configuration that it began with.
std::shared_ptr<const Config> Console::current() {
  const std::scoped_lock lock(mutex_);
  return config_;
}

Console::Console(std::shared_ptr<const Config> config, Clock clock, EventSharer share)
    : config_(std::move(config)),
      context_(config_->state_dir, clock, std::move(share)),
      server_(server_settings(), std::move(clock)) {
  const ConsoleSettings& settings = *config_->console;
  log(LogLevel::info, "console",
      fmt::format("listening on {}://{}/", settings.tls ? "https" : "http",
                  to_string(Address{settings.listen.host, server_.port()})));
  if (Transaction transaction(*context_.own, Transaction::Mode::read); all_accounts(transaction).empty()) {
    log(LogLevel::warning, "console", "no one can sign in yet; run `ventgate user CONFIG add NAME --role analyst`");
  }
}

Console::~Console() {
  context_.stopping = true;
  context_.reloads.close();
}

void Console::follow(std::shared_ptr<const Config> config) {
  const std::scoped_lock lock(mutex_);
  config_ = std::move(config);
}

void Console::poll(const std::function<std::string()>& reload) {
  server_.close_older_than(oldest_connection);
  context_.reloads.serve(reload);
}

}  // namespace ventgate::gateway
