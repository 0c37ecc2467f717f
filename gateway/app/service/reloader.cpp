#include "ventgate/gateway/app/service/reloader.hpp"

#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"
#include "ventgate/gateway/platform/output/listing.hpp"
#include "ventgate/gateway/records/streams/shares.hpp"

namespace ventgate::gateway {
namespace {

std::shared_ptr<const Config> read_config(const std::filesystem::path& file) {
  return std::make_shared<const Config>(load_config(file, shipped_profiles_folder()));
}

std::optional<std::pair<Address, bool>> console_listener(const Config& config) {
  return config.console ? std::optional{std::pair{config.console->listen, config.console->tls.has_value()}}
                        : std::nullopt;
}

}  // namespace

Reloader::Reloader(std::filesystem::path config_file, boost::asio::io_context& io, Background background, Clock clock)
    : config_file_(std::move(config_file)),
      config_(read_config(config_file_)),
      store_(config_->state_dir, Store::Role::gateway),
      audit_(store_.database(), clock),
      acquisitions_(io, background, clock),
      background_(std::move(background)),
      runtime_{io, store_.database(), acquisitions_, std::move(clock), [this] { senders_->wake(); }} {}

void Reloader::start() {
  Database& database = store_.database();
  audit_.start(*config_);
  EventSharer share;
  if (config_->hub) {
    bus_ = connect_to_nats(config_->hub->nats, runtime_.clock);
    hub_ = std::make_unique<Hub>(*config_, hub_id_of(database), database, *bus_, background_, runtime_.clock);
    runtime_.hub = hub_.get();
    share = [this](std::span<const mapping::PatientEvent> events) { hub_->share(events); };
  } else {
    end_sharing(database);
  }
  if (config_->console) {
    console_ = std::make_unique<Console>(config_, runtime_.clock, share);
  }
  run(*config_, runtime_.clock().wall);
  announce("running");
}

// Nothing is sent until the gateway has started, and so has taken back what the configuration contradicts.
void Reloader::run(const Config& config, Instant now) {
  std::unique_ptr<Gateway> gateway = Gateway::start(config, runtime_, now);
  senders_.emplace(config, store_.database(), runtime_.clock,
                   hub_ ? [this] { return hub_->may_send(); } : LeaseCheck{});
  gateway_ = std::move(gateway);
}

bool Reloader::work() {
  if (console_) {
    console_->poll([this] { return reload(); });
  }
  if (gateway_) {
    gateway_->show_trouble(refusal_.empty() ? std::string(audit_.trouble()) : refusal_);
    return gateway_->work();
  }
  const Now now = runtime_.clock();
  acquisitions_.poll(now);
  if (now.steady >= restore_at_) {
    restore(now);
  }
  return false;
}

std::string Reloader::reload() {
  std::shared_ptr<const Config> next;
  try {
    next = read_config(config_file_);
    if (std::error_code unknown; !std::filesystem::equivalent(next->state_dir, config_->state_dir, unknown)) {
      throw Error(ErrorKind::configuration, config_file_.string() + ": a new state_dir needs a restart");
    }
    if (console_listener(*next) != console_listener(*config_)) {
      throw Error(ErrorKind::configuration,
                  config_file_.string() +
                      ": adding, removing or moving the console, or switching its TLS on or off, needs a restart");
    }
    if (!hub_can_follow(*config_, *next)) {
      throw Error(
          ErrorKind::configuration,
          config_file_.string() +
              ": adding or removing `nats` or its TLS, or a new url, user, group, name or lease, needs a restart");
    }
  } catch (const Error& fault) {
    return refuse(fault);
  }
  if (gateway_) {
    senders_->stop();
  }
  senders_.reset();
  gateway_.reset();
  // If the new one fails half way, the old one takes over from the same moment, which undoes its placements.
  const Now now = runtime_.clock();
  try {
    audit_.follow(*next);
    run(*next, now.wall);
    audit_.note({AuditEvent::Kind::reconfigured});
    config_ = std::move(next);
    refusal_.clear();
    if (console_) {
      console_->follow(config_);
    }
    announce("reloaded,");
    return "";
  } catch (const Error& fault) {
    restore(now);
    return refuse(fault);
  }
}

int Reloader::finish(bool strict) {
  if (!gateway_) {
    return 1;
  }
  const bool set_aside = senders_->stop();
  const int status = strict ? std::max(gateway_->drained_exit_status(), set_aside ? 1 : 0) : 0;
  if (hub_) {
    hub_->leave();
  }
  return status;
}

std::string Reloader::refuse(const Error& fault) {
  for (const std::string_view line : split(fault.what(), '\n')) {
    log(LogLevel::error, "reload", fmt::format("{}; the old configuration goes on", line));
  }
  refusal_ = "the last reload was refused; the log and `ventgate check` say why";
  audit_.note({.kind = AuditEvent::Kind::reconfigured, .failed = true});
  return fault.what();
}

void Reloader::restore(Now now) {
  try {
    audit_.follow(*config_);
    run(*config_, now.wall);
    restoring_.clear("charting goes on");
  } catch (const Error& error) {
    restoring_.report(fmt::format("{}; live beds are recorded, and charting waits", error.what()));
    restore_at_ = now.steady + std::chrono::seconds{2};
  }
}

void Reloader::announce(std::string_view verb) const {
  log(LogLevel::info, "gateway",
      fmt::format("{} with {} and {}", verb, counted(std::ssize(config_->beds), "bed"),
                  counted(std::ssize(config_->destinations), "destination")));
}

}  // namespace ventgate::gateway
