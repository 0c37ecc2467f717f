#include <fstream>
#include <stdexcept>

#include <fmt/format.h>

#include "peers/receivers.hpp"
#include "trials/fixtures.hpp"
#include "trials/trials.hpp"
#include "ventgate/gateway/ehr/delivery/sender.hpp"
#include "ventgate/gateway/ehr/mllp/mllp_transport.hpp"
#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/mapping/hl7/mllp.hpp"
#include "ventgate/mapping/profile/build.hpp"

namespace ventgate::bench {
namespace {

// One minute's ORU, under as many identities as are wanted.
class OruMaker {
 public:
  explicit OruMaker(const gateway::Config& config) : config_(config), closed_(busy_minute(config)) {
    const gateway::BedConfig& bed = config.beds.front();
    bed_ = {bed.id, bed.placement.location, bed.placement.device_eui64, closed_.device};
    grade_volumes(closed_.window, 60, config.engine.volume_classes);
  }

  [[nodiscard]] mapping::Message make(int revision) const {
    const gateway::DestinationConfig& destination = config_.destinations.front();
    const mapping::Patient& patient = config_.beds.front().placement.patient.value();
    return mapping::build_message(destination.profile,
                                  {config_.site, bed_, patient, destination.receiver, first_day, false, revision, true},
                                  closed_.window)
        .value();
  }

 private:
  const gateway::Config& config_;
  gateway::ClosedWindow closed_;
  mapping::Bed bed_;
};

// As after an outage: a message a minute from each bed.
void fill_outbox(const gateway::Config& config, gateway::Database& database, const OruMaker& maker, int count) {
  const std::string& destination = config.destinations.front().id;
  constexpr int at_a_time = 1000;
  for (int n = 0; n < count;) {
    gateway::Transaction transaction(database, gateway::Transaction::Mode::write);
    register_destination(transaction, destination, mapping::Format::hl7v2);
    for (const int end = std::min(count, n + at_a_time); n < end; ++n) {
      const gateway::BedConfig& bed = config.beds[n % config.beds.size()];
      const Instant start = first_day + std::chrono::minutes{n / config.beds.size()};
      enqueue(transaction,
              {destination, bed.id, open_stream(transaction, bed.id, "journal", {}).id,
               Period{start, start + std::chrono::minutes{1}}, bed.placement.patient.value().identifier},
              maker.make(n), start);
    }
    transaction.commit();
  }
}

template <class Work>
Duration time_of(Work work) {
  const Duration start = gateway::host_clock().steady;
  work();
  return gateway::host_clock().steady - start;
}

void send_bare(const Socket& socket, const std::string& frame, std::uint64_t count) {
  for (std::string reply; count > 0; --count) {
    bool alive = socket.send(frame);
    for (reply.clear(); alive && !reply.ends_with("\x1C\r");) {
      alive = socket.receive_into(reply);
    }
    if (!alive) {
      throw std::runtime_error("the receiver has hung up");
    }
  }
}

}  // namespace

void build_orus(const gateway::Config& config, int count, const std::filesystem::path& file) {
  const OruMaker maker(config);
  std::size_t bytes = 0;
  const double start = cpu_seconds();
  for (int n = 0; n < count; ++n) {
    bytes += maker.make(n).body.size();
  }
  fmt::print(R"({{"cpu_s":{},"bytes":{}}})"
             "\n",
             cpu_seconds() - start, bytes);
  std::ofstream out(file, std::ios::binary);
  for (int n = 0; n < count; ++n) {
    out << maker.make(n).body;
  }
}

void drain_outbox(const gateway::Config& config, int count) {
  const OruMaker maker(config);
  gateway::Store store(config.state_dir, gateway::Store::Role::gateway);
  fill_outbox(config, store.database(), maker, count);

  const Receiver receiver(answer_mllp, [](std::string_view) {});
  const auto transport = gateway::make_mllp_transport({.address = {"127.0.0.1", receiver.port()}});
  gateway::Sender sender(config.destinations.front().id, {}, store.database(), *transport, gateway::host_clock);
  const Socket bare = Socket::connect(receiver.port());
  const std::string frame = mapping::frame_mllp(maker.make(0).body);

  // They take turns, so that whatever else the machine does slows both.
  constexpr std::uint64_t turn = 2000;
  Duration ours{};
  Duration theirs{};
  for (bool more = true; more;) {
    const std::uint64_t before = sender.delivered();
    ours += time_of([&] {
      while (more && sender.delivered() < before + turn) {
        more = sender.step();
      }
    });
    theirs += time_of([&] { send_bare(bare, frame, sender.delivered() - before); });
  }
  fmt::print(R"({{"delivered":{},"seconds":{},"bare_seconds":{}}})"
             "\n",
             sender.delivered(), to_seconds(ours), to_seconds(theirs));
}

}  // namespace ventgate::bench
