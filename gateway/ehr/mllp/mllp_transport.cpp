#include "ventgate/gateway/ehr/mllp/mllp_transport.hpp"

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/ehr/mllp/ack_reader.hpp"
#include "ventgate/gateway/platform/net/connection.hpp"

namespace ventgate::gateway {
namespace {

class MllpTransport final : public Transport {
 public:
  explicit MllpTransport(const MllpSettings& settings)
      : timeout_(settings.timeout), connection_(settings.address, settings.tls) {}

  Outcome send(const mapping::Message& message) override {
    const Connection::Deadline deadline = std::chrono::steady_clock::now() + timeout_;
    const bool reused = connection_.is_open();
    Outcome outcome = exchange(message, deadline);
    // A receiver may close an idle connection, which shows only when it is next used.
    if (reused && outcome.kind == Outcome::Kind::retry && std::chrono::steady_clock::now() < deadline) {
      outcome = exchange(message, deadline);
      outcome.partly_stored = true;  // the first try may have arrived all the same
    }
    return outcome;
  }

  void cancel() override { connection_.cancel(); }

 private:
  // A failure closes the connection, so that a late reply cannot be taken for the next message's.
  Outcome exchange(const mapping::Message& message, Connection::Deadline deadline) {
    try {
      if (!connection_.is_open()) {
        acks_ = {};
        connection_.open(deadline);
      }
      acks_.expect(message.id);
      connection_.write(mapping::frame_mllp(message.body), deadline);
      for (;;) {
        if (auto outcome = acks_.feed(connection_.read(deadline))) {
          return *outcome;
        }
      }
    } catch (const Error& failure) {
      return acks_.give_up(failure.what());
    }
  }

  Duration timeout_;
  Connection connection_;
  AckReader acks_;
};

}  // namespace

std::unique_ptr<Transport> make_mllp_transport(const MllpSettings& settings) {
  return std::make_unique<MllpTransport>(settings);
}

}  // namespace ventgate::gateway
