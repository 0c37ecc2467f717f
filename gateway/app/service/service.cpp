#include "ventgate/gateway/app/service/service.hpp"

#include <csignal>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/thread_pool.hpp>

#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/app/service/notifier.hpp"
#include "ventgate/gateway/app/service/pacing.hpp"
#include "ventgate/gateway/app/service/reloader.hpp"
#include "ventgate/gateway/cluster/collector/collector.hpp"
#include "ventgate/gateway/platform/base/descriptors.hpp"

namespace ventgate::gateway {

namespace {

void note_each_signal(boost::asio::signal_set& signals, bool& noted) {
  signals.async_wait([&](const boost::system::error_code& error, int) {
    if (!error) {
      noted = true;
      note_each_signal(signals, noted);
    }
  });
}

// `start` makes the service, from the event loop and a way to run slow jobs.
template <class Start>
int serve_until_stopped(Start start, std::string_view subject, bool until_drained) {
  // Windows are seconds long at least, so a tick can serve every bed in place of a timer for each.
  const std::chrono::milliseconds tick{until_drained ? 20 : 200};
  boost::asio::io_context io;
  boost::asio::signal_set stop_signals(io, SIGTERM, SIGINT);
  stop_signals.async_wait([&](const boost::system::error_code&, int) { io.stop(); });
  bool reload_due = false;
  boost::asio::signal_set reload_signal(io, SIGHUP);
  note_each_signal(reload_signal, reload_due);
  // A peer that has gone, or a file at its size limit, is an error to handle and no reason to die.
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));

  allow_many_descriptors();
  boost::asio::thread_pool disk(1);
  auto service = start(io, [&](std::function<void()> job) { boost::asio::post(disk, std::move(job)); });
  Notifier systemd(host_clock);
  systemd.ready();
  while (!io.stopped()) {
    systemd.alive();
    if (std::exchange(reload_due, false)) {
      systemd.reloading();
      service->reload();
      systemd.ready();
      sweep(io, service->ports());
    }
    if (service->work()) {
      sweep(io, service->ports());
    } else if (until_drained && service->drained()) {
      return service->finish(true);
    } else {
      serve_for(io, service->ports(), tick);
    }
  }
  systemd.stopping();
  log(LogLevel::info, subject, "stopping; what has not been delivered waits for the next start");
  return service->finish(false);
}

}  // namespace

int run_service(const std::filesystem::path& config_file, bool until_drained) {
  const auto start = [&](boost::asio::io_context& io, const Background& background) {
    auto service = std::make_unique<Reloader>(config_file, io, background, host_clock);
    service->start();
    return service;
  };
  return serve_until_stopped(start, "gateway", until_drained);
}

int run_collector(const std::filesystem::path& config_file, bool until_drained) {
  const auto start = [&](boost::asio::io_context& io, const Background& background) {
    return std::make_unique<Collector>(load_collector_config(config_file), connect_to_nats, io, background, host_clock);
  };
  return serve_until_stopped(start, "collector", until_drained);
}

}  // namespace ventgate::gateway
