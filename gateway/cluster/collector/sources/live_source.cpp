
#include "ventgate/gateway/capture/live/capture.hpp"
#include "ventgate/gateway/cluster/collector/sources/source.hpp"
#include "ventgate/gateway/platform/base/time_sync.hpp"

namespace ventgate::gateway {
namespace {

// Captures a ventilator, onto a new epoch whenever the clock steps or is found to have been wrong.
class LiveSource final : public BedsideSource {
 public:
  LiveSource(SourceContext context, const LiveSettings& settings, PortOpeners ports)
      : context_(std::move(context)), settings_(settings), ports_(std::move(ports)) {
    change_epoch(context_.clock());
  }

  bool work(Now now) override {
    using namespace std::chrono_literals;
    try {
      if (has_stepped(now) || context_.spool.open().clock == ClockEpoch::Clock::wrong) {
        change_epoch(now);
        log(LogLevel::warning, "bed " + context_.bed, "the clock has been set, so a new reel begins");
      }
      if (!context_.spool.open().synchronised && now.steady >= ask_kernel_at_) {
        ask_kernel_at_ = now.steady + 10s;
        if (host_clock_is_synchronised().value_or(false) && !has_stepped(context_.clock())) {
          context_.spool.note_synchronised();
        }
      }
      spool_trouble_.clear("the journal is written again");
    } catch (const Error& error) {
      spool_trouble_.report(error.what());
    }
    now = on_epoch(now);
    capture_->poll(now);
    // Only a later time closes a hub's windows, and a ventilator that is silent brings none.
    if (now.wall - capture_->last_stamp() > (capture_->state() == SourceState::receiving ? 10min : 5s)) {
      capture_->note_time(now);
    }
    return false;
  }

  [[nodiscard]] SourceState state() const override { return capture_->state(); }
  [[nodiscard]] std::optional<Instant> newest() const override { return capture_->last_stamp(); }
  [[nodiscard]] std::string trouble() const override {
    return first_trouble({spool_trouble_.text(), capture_->trouble()});
  }

 private:
  [[nodiscard]] bool has_stepped(Now now) const {
    return std::chrono::abs(now.wall - Instant{now.steady + context_.spool.open().base}) > std::chrono::seconds{1};
  }

  // Bytes can arrive between a step and the next look at the clock, and no stepped time may get onto the old epoch.
  [[nodiscard]] Now on_epoch(Now now) const {
    return has_stepped(now) ? Now{Instant{now.steady + context_.spool.open().base}, now.steady} : now;
  }

  void change_epoch(Now now) {
    auto next = std::make_unique<Journal>(context_.spool.open_epoch({.base = now.wall.time_since_epoch() - now.steady}),
                                          context_.config.journal, context_.background, context_.syncs);
    capture_.reset();
    journal_ = std::move(next);
    capture_.emplace(context_.bed, settings_, ports_, *journal_, now.wall,
                     [this] { return on_epoch(context_.clock()); });
  }

  SourceContext context_;
  const LiveSettings& settings_;
  PortOpeners ports_;
  std::unique_ptr<Journal> journal_;
  std::optional<Capture> capture_;
  Condition spool_trouble_{"bed " + context_.bed, LogLevel::error};
  Duration ask_kernel_at_{};
};

}  // namespace

std::unique_ptr<BedsideSource> make_live_source(const SourceContext& context, const LiveSettings& settings,
                                                PortOpeners ports) {
  return std::make_unique<LiveSource>(context, settings, std::move(ports));
}

}  // namespace ventgate::gateway
