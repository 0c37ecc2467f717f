#include "ventgate/gateway/capture/live/port_openers.hpp"

#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>

#include "ventgate/core/base/overloaded.hpp"
#include "ventgate/gateway/capture/live/playback.hpp"

namespace ventgate::gateway {
namespace {

// The simulator in real time, behind the same interface as a cable.
struct SimulatedVentilator {
  Playback playback;
  Clock clock;
  Duration began;
};

class SimulatedPort final : public adapters::Port {
 public:
  SimulatedPort(boost::asio::io_context& io, std::shared_ptr<SimulatedVentilator> ventilator, bool waveform,
                adapters::PortListener listener)
      : timer_(io), ventilator_(std::move(ventilator)), waveform_(waveform), listener_(std::move(listener)) {
    after_a_moment([this] {
      listener_.opened();
      speak();
    });
  }

  void write(std::string_view bytes) override {
    using enum adapters::SettingsCommand;
    reply_ = ventilator_->playback.answer(bytes == adapters::request_bytes(snda) ? snda : sndf);
  }

 private:
  void speak() {
    const std::string bytes = waveform_
                                  ? ventilator_->playback.take_until(ventilator_->clock().steady - ventilator_->began)
                                  : std::exchange(reply_, {});
    if (!bytes.empty()) {
      listener_.received(bytes);
    }
    after_a_moment([this] { speak(); });
  }

  void after_a_moment(std::function<void()> action) {
    timer_.expires_after(std::chrono::milliseconds{100});
    timer_.async_wait([alive = std::weak_ptr(alive_), action = std::move(action)](const boost::system::error_code&) {
      if (!alive.expired()) {
        action();
      }
    });
  }

  boost::asio::steady_timer timer_;
  std::shared_ptr<SimulatedVentilator> ventilator_;
  bool waveform_;
  adapters::PortListener listener_;
  std::string reply_;
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();
};

}  // namespace

PortOpeners port_openers(boost::asio::io_context& io, const LiveSettings& settings, const Clock& clock) {
  std::shared_ptr<SimulatedVentilator> ventilator;
  const auto opener_of = [&](const Endpoint& endpoint, bool waveform) {
    return std::visit(Overloaded{[&](const adapters::SimulatorSettings& simulator) -> PortOpener {
                                   if (!ventilator) {
                                     ventilator = std::make_shared<SimulatedVentilator>(SimulatedVentilator{
                                         Playback(simulator, std::nullopt, [](const adapters::SimulatedBreath&) {}),
                                         clock, clock().steady});
                                   }
                                   return [&io, ventilator, waveform](adapters::PortListener listener) {
                                     return std::make_unique<SimulatedPort>(io, ventilator, waveform,
                                                                            std::move(listener));
                                   };
                                 },
                                 [&](const auto& cable) -> PortOpener {
                                   return [&io, cable](adapters::PortListener listener) {
                                     return adapters::open_port(io, cable, std::move(listener));
                                   };
                                 }},
                      endpoint);
  };
  return {opener_of(settings.endpoint, true), settings.poll ? opener_of(settings.poll->endpoint, false) : nullptr};
}

}  // namespace ventgate::gateway
