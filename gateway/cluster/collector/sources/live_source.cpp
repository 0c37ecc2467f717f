#include <fmt/format.h>

#include "ventgate/gateway/capture/live/capture.hpp"
#include "ventgate/gateway/cluster/collector/sources/source.hpp"
#include "ventgate/gateway/platform/base/time_sync.hpp"

namespace ventgate::gateway {
namespace {

// Captures a ventilator, onto a new reel whenever the clock steps or is found to have been wrong.
class LiveSource final : public BedsideSource {
 public:
  LiveSource(BedsideBench bench, const LiveSettings& settings, PortOpeners ports)
      : bench_(std::move(bench)), settings_(settings), ports_(std::move(ports)) {
    change_reel(bench_.clock());
  }

  bool work(Now now) override {
    using namespace std::chrono_literals;
    try {
      if (has_stepped(now) || bench_.shelf.open().clock == Reel::Clock::wrong) {
        change_reel(now);
        log(LogLevel::warning, "bed " + bench_.bed, "the clock has been set, so a new reel begins");
      }
      if (!bench_.shelf.open().synchronised && now.steady >= ask_kernel_at_) {
        ask_kernel_at_ = now.steady + 10s;
        if (host_clock_is_synchronised().value_or(false) && !has_stepped(bench_.clock())) {
          bench_.shelf.note_synchronised();
        }
      }
      shelf_trouble_.clear("the journal is written again");
    } catch (const Error& error) {
      shelf_trouble_.report(error.what());
    }
    now = on_reel(now);
    capture_->tend(now);
    // Only a later time closes a hub's windows, and a ventilator that is silent brings none.
    if (now.wall - capture_->last_stamp() > (capture_->state() == "receiving" ? 10min : 5s)) {
      capture_->note_time(now);
    }
    return false;
  }

  [[nodiscard]] std::string_view state() const override { return capture_->state(); }
  [[nodiscard]] std::optional<Instant> newest() const override { return capture_->last_stamp(); }
  [[nodiscard]] std::string trouble() const override {
    return shelf_trouble_.text().empty() ? capture_->trouble() : shelf_trouble_.text();
  }

 private:
  [[nodiscard]] bool has_stepped(Now now) const {
    return std::chrono::abs(now.wall - Instant{now.steady + bench_.shelf.open().base}) > std::chrono::seconds{1};
  }

  // Bytes can arrive between a step and the next look at the clock, and no stepped time may get onto the old reel.
  [[nodiscard]] Now on_reel(Now now) const {
    return has_stepped(now) ? Now{Instant{now.steady + bench_.shelf.open().base}, now.steady} : now;
  }

  void change_reel(Now now) {
    auto next = std::make_unique<Journal>(bench_.shelf.open_reel({.base = now.wall.time_since_epoch() - now.steady}),
                                          bench_.config.journal, bench_.background, bench_.syncs);
    capture_.reset();
    journal_ = std::move(next);
    capture_.emplace(bench_.bed, settings_, ports_, *journal_, now.wall, [this] { return on_reel(bench_.clock()); });
  }

  BedsideBench bench_;
  const LiveSettings& settings_;
  PortOpeners ports_;
  std::unique_ptr<Journal> journal_;
  std::optional<Capture> capture_;
  Trouble shelf_trouble_{"bed " + bench_.bed, LogLevel::error};
  Duration ask_kernel_at_{};
};

}  // namespace

std::unique_ptr<BedsideSource> make_live_source(const BedsideBench& bench, const LiveSettings& settings,
                                                PortOpeners ports) {
  return std::make_unique<LiveSource>(bench, settings, std::move(ports));
}

}  // namespace ventgate::gateway
