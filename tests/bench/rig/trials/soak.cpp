#include <atomic>
#include <fstream>
#include <iostream>
#include <stdexcept>
#include <thread>
#include <utility>

#include <boost/asio/io_context.hpp>
#include <fmt/format.h>
#include <unistd.h>

#include "peers/loopback.hpp"
#include "peers/script.hpp"
#include "trials/fixtures.hpp"
#include "trials/trials.hpp"
#include "ventgate/gateway/app/service/gateway.hpp"
#include "ventgate/gateway/app/service/senders.hpp"
#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"

namespace ventgate::bench {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

std::uintmax_t bytes_below(const fs::path& folder) {
  std::uintmax_t bytes = 0;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    bytes += entry.is_regular_file() ? entry.file_size() : 0;
  }
  return bytes;
}

void report_day(int day, const fs::path& state_dir, gateway::Database& database) {
  std::int64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages >> pages;
  const std::uintmax_t journals = bytes_below(state_dir / "journal");
  gateway::Transaction transaction(database, gateway::Transaction::Mode::read);
  const auto delivered = transaction.integer(
      "SELECT sum(pruned) + (SELECT count(*) FROM messages WHERE state = 'delivered') FROM destinations");
  std::cout << fmt::format(R"({{"day":{},"memory":{},"descriptors":{},"journals":{},"store":{},"delivered":{}}})", day,
                           pages * sysconf(_SC_PAGESIZE), std::distance(fs::directory_iterator("/proc/self/fd"), {}),
                           journals, bytes_below(state_dir) - journals, delivered.value_or(0))
            << std::endl;
}

// The gateway's loop, and a cable for each bed, on a clock that moves only when the next packet is sent.
class FastWard {
 public:
  explicit FastWard(gateway::Config& config) : store_(config.state_dir, gateway::Store::Role::gateway) {
    const Socket door = Socket::listen();
    for (gateway::BedConfig& bed : config.beds) {
      bed.source = gateway::LiveSettings{.endpoint = adapters::TcpEndpoint{"127.0.0.1", door.port()}, .silence = 1min};
    }
    gateway_ =
        gateway::Gateway::start(config, {io_, database(), acquisitions_, clock_, [this] { senders_->wake(); }}, now());
    senders_.emplace(config, database(), clock_, gateway::LeaseCheck{});
    gateway_->work();
    for (std::size_t i = 0; i < config.beds.size(); ++i) {
      io_.run_for(100ms);
      cables_.push_back(door.accept());
    }
  }

  void play_for(Duration length) {
    for (const Duration end = elapsed_.load() + length; elapsed_.load() < end;) {
      packet_ = (packet_ + 1) % script_.packet_ends.size();
      const std::size_t start = packet_ == 0 ? 0 : script_.packet_ends[packet_ - 1];
      elapsed_ = elapsed_.load() + script_.interval;
      for (const Socket& cable : cables_) {
        if (!cable.send(std::string_view(script_.bytes).substr(start, script_.packet_ends[packet_] - start))) {
          throw std::runtime_error("the gateway has hung up");
        }
      }
      do {
        io_.poll();
      } while (gateway_->work());
    }
    // The senders keep to the host's pace.
    for (const auto deadline = std::chrono::steady_clock::now() + 1min; !gateway_->drained();) {
      if (std::chrono::steady_clock::now() > deadline) {
        throw std::runtime_error("the messages are not delivered");
      }
      std::this_thread::sleep_for(1ms);
    }
  }

  [[nodiscard]] Instant now() const { return clock_().wall; }
  gateway::Database& database() { return store_.database(); }

 private:
  Script script_ = write_script(1, 1h, 30s);
  std::size_t packet_ = script_.packet_ends.size() - 1;
  std::atomic<Duration> elapsed_{};
  gateway::Clock clock_ = [this] {
    const Duration elapsed = elapsed_;
    return Now{first_day + elapsed, elapsed};
  };
  boost::asio::io_context io_;
  gateway::Store store_;
  gateway::Acquisitions acquisitions_{io_, [](const std::function<void()>& job) { job(); }, clock_};
  std::unique_ptr<gateway::Gateway> gateway_;
  std::optional<gateway::Senders> senders_;
  std::vector<Socket> cables_;
};

}  // namespace

void soak(gateway::Config config, int days) {
  FastWard ward(config);
  for (int day = 0; day < days; ++day) {
    for (const gateway::BedConfig& bed : config.beds) {
      if (day % 2 == 0) {
        record_events(config, ward.database(), change_of_patient(bed, day / 2, ward.now()), ward.now());
      }
    }
    for (int hour = 0; hour < 24; ++hour) {
      ward.play_for(1h);
    }
    report_day(day + 1, config.state_dir, ward.database());
  }
}

}  // namespace ventgate::bench
