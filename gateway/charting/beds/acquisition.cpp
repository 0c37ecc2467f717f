#include "ventgate/gateway/charting/beds/acquisition.hpp"

#include <set>

#include <fmt/format.h>

#include "ventgate/gateway/platform/base/descriptors.hpp"

namespace ventgate::gateway {
namespace {

std::size_t ports_of(const LiveSettings& settings) { return settings.poll ? 2 : 1; }

}  // namespace

void demand_descriptors(const Config& config) {
  // A bed has open the file that is written, and an older one while that is read or synced.
  constexpr std::size_t journal_files = 2;
  std::size_t count = 0;
  for (const BedConfig& bed : config.beds) {
    const auto* live = std::get_if<LiveSettings>(&bed.source);
    count += live != nullptr ? ports_of(*live) + journal_files : 1;
  }
  demand_descriptors(count, fmt::format("{} beds", config.beds.size()));
}

Acquisitions::~Acquisitions() {
  for (const auto& [bed, acquisition] : acquisitions_) {
    if (acquisition) {
      acquisition->journal.prepare_to_close();
    }
  }
}

std::size_t Acquisitions::ports() const {
  std::size_t count = 0;
  for (const auto& [bed, acquisition] : acquisitions_) {
    count += acquisition ? ports_of(acquisition->settings) : 0;
  }
  return count;
}

Acquisition& Acquisitions::of(const Config& config, const std::string& bed, const LiveSettings& settings) {
  std::unique_ptr<Acquisition>& acquisition = acquisitions_[bed];
  if (!acquisition || acquisition->settings != settings) {
    // The old one is closed first, so that the new journal sees all its files.
    acquisition.reset();
    acquisition = std::make_unique<Acquisition>(settings, port_openers(io_, settings, clock_),
                                                journal_folder(config.state_dir, bed), background_, syncs_);
  }
  acquisition->journal.configure(config.journal);
  return *acquisition;
}

void Acquisitions::poll(Now now) {
  for (const auto& [bed, acquisition] : acquisitions_) {
    if (acquisition && acquisition->capture) {
      acquisition->capture->poll(now);
    }
  }
}

void Acquisitions::keep_only(const Config& config) {
  std::set<std::string> live;
  for (const BedConfig& bed : config.beds) {
    if (std::holds_alternative<LiveSettings>(bed.source)) {
      live.insert(bed.id);
    }
  }
  std::erase_if(acquisitions_, [&](const auto& entry) { return !live.contains(entry.first); });
}

}  // namespace ventgate::gateway
