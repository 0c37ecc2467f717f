#include "ventgate/gateway/console/server/console.hpp"

#include <fmt/format.h>

#include "ventgate/gateway/console/server/request_filter.hpp"
#include "ventgate/gateway/platform/base/log.hpp"
#include "ventgate/gateway/platform/http/server.hpp"

namespace ventgate::gateway {

struct Console::Parts {
  Parts(std::shared_ptr<const Config> first, Clock clock, EventSharer share)
      : config(std::move(first)),
        context(config->state_dir, clock, std::move(share)),
        server(config->console->listen,
               {[this](const WebRequest& request) { return filter.answer(*current(), request); },
                [this] { return current()->console->tls; }},
               std::move(clock)) {}

  // A request keeps the configuration that it began with.
  std::shared_ptr<const Config> current() {
    const std::scoped_lock lock(mutex);
    return config;
  }

  std::mutex mutex;
  std::shared_ptr<const Config> config;
  ConsoleContext context;
  RequestFilter filter{context};
  WebServer server;
};

Console::Console(std::shared_ptr<const Config> config, Clock clock, EventSharer share)
    : parts_(std::make_unique<Parts>(std::move(config), std::move(clock), std::move(share))) {
  const ConsoleSettings& settings = *parts_->config->console;
  log(LogLevel::info, "console",
      fmt::format("listening on {}://{}/", settings.tls ? "https" : "http",
                  to_string(Address{settings.listen.host, parts_->server.port()})));
  if (Transaction transaction(*parts_->context.own, Transaction::Mode::read); all_accounts(transaction).empty()) {
    log(LogLevel::warning, "console", "no one can sign in yet; run `ventgate user CONFIG add NAME --role analyst`");
  }
}

Console::~Console() {
  parts_->context.stopping = true;
  parts_->context.reloads.close();
}

void Console::follow(std::shared_ptr<const Config> config) {
  const std::scoped_lock lock(parts_->mutex);
  parts_->config = std::move(config);
}

void Console::poll(const std::function<std::string()>& reload) {
  parts_->server.close_overdue();
  parts_->context.reloads.serve(reload);
}

}  // namespace ventgate::gateway
