#pragma once

#include <memory>
#include <vector>

#include "ventgate/gateway/cluster/collector/uplink.hpp"

namespace ventgate::gateway {

// The bedside half of a site. Its owner calls `work` from one thread.
class Collector {
 public:
  using Connect = std::function<std::unique_ptr<Bus>(NatsSettings, Clock)>;

  // Throws if the state folder or a recording cannot be used. It needs no NATS to start.
  Collector(CollectorConfig config, const Connect& connect, boost::asio::io_context& io, const Background& background,
            Clock clock);

  // True if there is more to do at once.
  bool work();
  // A collector does not reload, so this only logs that it needs a restart.
  static void reload();

  // The number of ventilator ports, open or not.
  [[nodiscard]] std::size_t ports() const { return ports_; }
  // Replays have ended, and a hub has all that was recorded.
  [[nodiscard]] bool drained() const;
  // Returns the exit status, which with `strict` is a failure if a replay failed.
  [[nodiscard]] int finish(bool strict) const;

 private:
  struct Bedside {
    explicit Bedside(const std::filesystem::path& folder) : spool(folder, host_boot_id()) {}

    Spool spool;
    std::unique_ptr<BedsideSource> source;
    std::optional<Uplink> uplink;
  };

  CollectorConfig config_;
  Clock clock_;
  std::unique_ptr<File> lock_;
  std::unique_ptr<Bus> bus_;
  std::vector<std::unique_ptr<Bedside>> beds_;
  std::size_t ports_ = 0;
};

}  // namespace ventgate::gateway
