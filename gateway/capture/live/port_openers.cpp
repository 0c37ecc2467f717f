#include "ventgate/gateway/capture/live/port_openers.hpp"

#include <utility>

#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>

#include "ventgate/gateway/capture/live/playback.hpp"

namespace ventgate::gateway {
namespace {

// The simulator in real time. Its waveform port and its settings port share it.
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
    after_tick([this] {
      listener_.opened();
      send_due();
    });
  }

  void write(std::string_view bytes) override {
    using enum adapters::SettingsCommand;
    reply_ = ventilator_->playback.answer(bytes == adapters::request_bytes(snda) ? snda : sndf);
  }

 private:
  void send_due() {
    const std::string bytes = waveform_
                                  ? ventilator_->playback.take_until(ventilator_->clock().steady - ventilator_->began)
                                  : std::exchange(reply_, {});
    if (!bytes.empty()) {
      listener_.received(bytes);
    }
    after_tick([this] { send_due(); });
  }

  void after_tick(std::function<void()> action) {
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
  const auto opener_of = [&](const Endpoint& endpoint, bool waveform) -> PortOpener {
    if (const auto* serial = std::get_if<adapters::SerialEndpoint>(&endpoint)) {
      return [&io, at = *serial](auto listener) { return adapters::open_port(io, at, std::move(listener)); };
    }
    if (const auto* tcp = std::get_if<adapters::TcpEndpoint>(&endpoint)) {
      return [&io, at = *tcp](auto listener) { return adapters::open_port(io, at, std::move(listener)); };
    }
    if (!ventilator) {
      ventilator = std::make_shared<SimulatedVentilator>(
          SimulatedVentilator{{std::get<adapters::SimulatorSettings>(endpoint), std::nullopt}, clock, clock().steady});
    }
    return [&io, ventilator, waveform](auto listener) {
      return std::make_unique<SimulatedPort>(io, ventilator, waveform, std::move(listener));
    };
  };
  return {opener_of(settings.endpoint, true), settings.poll ? opener_of(settings.poll->endpoint, false) : nullptr};
}

}  // namespace ventgate::gateway
