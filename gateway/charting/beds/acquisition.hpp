#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>

#include "ventgate/gateway/capture/live/capture.hpp"
#include "ventgate/gateway/records/config/config.hpp"

namespace ventgate::gateway {

// The recording half of a live bed. It outlives a configuration, so that a reload costs no breath.
struct Acquisition {
  Acquisition(LiveSettings source, PortOpeners openers, std::filesystem::path folder, Background background,
              std::shared_ptr<SyncGroup> syncs = std::make_shared<SyncGroup>())
      : settings(std::move(source)),
        ports(std::move(openers)),
        journal(std::move(folder), {}, std::move(background), std::move(syncs)) {}

  LiveSettings settings;
  PortOpeners ports;
  Journal journal;
  std::optional<Capture> capture;  // once the store has said where its times begin
};

// Throws a configuration Error if the live beds need more open files than the process may have.
void demand_descriptors(const Config& config);

class Acquisitions {
 public:
  Acquisitions(boost::asio::io_context& io, Background background, Clock clock)
      : io_(io), background_(std::move(background)), clock_(std::move(clock)) {}
  ~Acquisitions();
  Acquisitions(const Acquisitions&) = delete;
  Acquisitions& operator=(const Acquisitions&) = delete;

  // The bed's acquisition, which is made anew if its source has changed. Throws if the journal cannot be used.
  Acquisition& of(const Config& config, const std::string& bed, const LiveSettings& settings);
  // Closes the acquisitions of beds that are no longer live.
  void keep_only(const Config& config);
  // Keeps the captures going while no gateway runs, whose beds would do that.
  void poll(Now now);
  // The number of ventilator ports, open or not.
  [[nodiscard]] std::size_t ports() const;

 private:
  boost::asio::io_context& io_;
  Background background_;
  std::shared_ptr<SyncGroup> syncs_ = std::make_shared<SyncGroup>();
  Clock clock_;
  std::map<std::string, std::unique_ptr<Acquisition>> acquisitions_;
};

}  // namespace ventgate::gateway
