#include "support/group/test_group.hpp"

#include <boost/asio/io_context.hpp>
#include <fmt/format.h>

#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/app/service/gateway.hpp"
#include "ventgate/gateway/cluster/collector/collector.hpp"
#include "ventgate/gateway/cluster/hub/hub.hpp"
#include "ventgate/gateway/console/operation/status.hpp"
#include "ventgate/gateway/ehr/delivery/sender.hpp"
#include "ventgate/gateway/records/database/store.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

constexpr Duration group_tick = 250ms;

// Syncs are left out, since no test cuts the power.
void skip_job(const std::function<void()>& /*job*/) {}

const Config& hub_of_two_beds() {
  static const Config config = load_config(support::ScratchFolder().write("hub.yaml", R"(
state_dir: state
timezone: UTC
gateway: {name: VENTGATE, facility: GENERAL, eui64: "0200000000000001"}
window: 10s
nats: {url: "nats://127.0.0.1:1"}
beds:
  - {id: "1", location: {unit: MICU, room: "1", bed: A}, device: {eui64: "0200000000000101"}, source: {type: nats}}
  - {id: "2", location: {unit: MICU, room: "2", bed: A}, device: {eui64: "0200000000000102"}, source: {type: nats}}
destinations: [{id: engine, type: mllp, host: 127.0.0.1, port: 1, profile: ihe-pcd}]
adt: {listen: "127.0.0.1:0"}
)"),
                                           support::project_path("profiles"));
  return config;
}

}  // namespace

Clock TestMachine::clock() const {
  const auto before_me = [&](const auto& machines) {
    return std::distance(machines.begin(),
                         std::ranges::find(machines, this, [](const TestMachine& each) { return &each; }));
  };
  const Duration uptime = 1h * (before_me(group.hubs) + before_me(group.collectors) + 1);
  return [this, uptime] { return Now{group.nats.now().wall + clock_ahead, group.nats.now().steady + uptime}; };
}

struct TestHub::Process {
  explicit Process(TestHub& machine)
      : config(std::make_unique<Config>(machine.config)),
        clock(machine.clock()),
        store(config->state_dir, Store::Role::gateway),
        bus(machine.group.nats, machine.network, clock),
        // A wait of one tick at most, so that its random part changes nothing.
        sender("engine", {1ms, 1ms}, store.database(), *machine.receiver, clock, [this] { return hub->may_send(); }) {}

  void start_gateway() {
    gateway = Gateway::start(*config, {io, store.database(), acquisitions, clock, [] {}, hub.get()}, clock().wall);
  }

  std::unique_ptr<Config> config;
  Clock clock;
  boost::asio::io_context io;
  Store store;
  Acquisitions acquisitions{io, skip_job, clock};
  MemoryBus bus;
  std::unique_ptr<Hub> hub;
  std::unique_ptr<Gateway> gateway;
  Sender sender;
};

TestHub::TestHub(TestGroup& its_group, const std::string& name)
    : TestMachine(its_group), config(hub_of_two_beds()), receiver(&group.receiver) {
  config.state_dir = group.folder.path() / name;
  config.hub->nats.name = name;
}

TestHub::~TestHub() = default;

TestHub& TestHub::start() {
  process_ = std::make_unique<Process>(*this);
  // The ids decide who takes which bed, so they are not left to chance.
  const std::string id = fmt::format("{}{}", config.hub->nats.name, disks_);
  process_->hub = std::make_unique<Hub>(*process_->config, id, database(), process_->bus, skip_job, process_->clock);
  process_->start_gateway();
  return *this;
}

void TestHub::reload() {
  process_->gateway.reset();
  const auto old = std::exchange(process_->config, std::make_unique<Config>(config));
  process_->start_gateway();
}

void TestHub::stop() {
  process_->hub->leave();
  kill();
}

void TestHub::kill() { process_.reset(); }

void TestHub::kill_with_disk() {
  kill();
  std::filesystem::remove_all(config.state_dir);
  ++disks_;
}

void TestHub::step() {
  while (process_->gateway->work()) {
  }
  while (process_->sender.step()) {
  }
}

bool TestHub::tell(const support::Adt& message) {
  try {
    process_->gateway->record(mapping::read_feed_message(message.text(), config.adt->feed, config.site).events);
    return true;
  } catch (const Error&) {
    return false;
  }
}

bool TestHub::may_send(int bed) const {
  return process_ && process_->hub->may_send() && process_->hub->tenure(std::to_string(bed)) != 0;
}

std::string TestHub::attention() const {
  Store store(config.state_dir, Store::Role::observer);
  return fmt::format("{}", fmt::join(needs_attention(read_status(store, clock()().wall), usual_longest_wait), "\n"));
}

std::int64_t TestHub::waiting() const {
  Transaction transaction(process_->store.database(), Transaction::Mode::read);
  return read_destinations(transaction).front().counts.waiting;
}

Database& TestHub::database() { return process_->store.database(); }

struct TestCollector::Process {
  explicit Process(TestCollector& machine)
      : collector(
            machine.config,
            [&](const NatsSettings&, const Clock& clock) {
              return std::make_unique<MemoryBus>(machine.group.nats, machine.network, clock);
            },
            io, skip_job, machine.clock()) {}

  boost::asio::io_context io;
  Collector collector;
};

TestCollector::TestCollector(TestGroup& its_group, const std::string& name, int bed, int seconds)
    : TestMachine(its_group), config{.state_dir = group.folder.path() / name, .nats = {.name = name}} {
  SimulatedRun run{.duration = std::chrono::seconds{seconds}};
  run.simulator.seed = bed;
  config.beds.push_back(
      {std::to_string(bed), ReplaySettings{.recording = run, .start = Timestamp{at_second(0), true}}});
}

TestCollector::~TestCollector() = default;

TestCollector& TestCollector::start() {
  kill();
  process_ = std::make_unique<Process>(*this);
  return *this;
}

void TestCollector::kill() { process_.reset(); }

void TestCollector::step() {
  while (process_ && process_->collector.work()) {
  }
}

bool TestCollector::drained() const { return process_->collector.drained(); }

void TestGroup::run_for(Duration length) {
  for (const Duration end = nats.now().steady + length; nats.now().steady < end;) {
    nats.advance(group_tick);
    for (TestCollector& collector : collectors) {
      if (!collector.paused) {
        collector.step();
      }
    }
    for (TestHub& hub : hubs) {
      if (hub.is_running() && !hub.paused) {
        hub.step();
      }
      for (const int bed : {1, 2}) {
        ASSERT_LE(std::ranges::count_if(hubs, [&](const TestHub& each) { return each.may_send(bed); }), 1) << bed;
      }
    }
  }
}

bool TestGroup::run_until(const std::function<bool()>& condition) {
  for (const Duration end = nats.now().steady + 2min; !condition(); run_for(group_tick)) {
    if (nats.now().steady > end) {
      return false;
    }
  }
  return true;
}

support::Adt movement(const std::string& event, const std::string& patient, int bed, int second) {
  const std::string time = second < 0 ? "20300105090000+0000" : support::hl7_second(second);
  return {.event = event,
          .patient = patient + "^^^GENERAL^MR",
          .bed = fmt::format("MICU^{}^A", bed),
          .happened = time,
          .recorded = time};
}

std::vector<ChartEntry> chart_on_one_machine(std::list<TestCollector>& collectors,
                                             std::span<const support::Adt> messages) {
  const support::ScratchFolder folder;
  Config config = hub_of_two_beds();
  config.hub.reset();
  config.beds.resize(collectors.size());
  for (TestCollector& collector : collectors) {
    ReplaySettings replay = collector.replay();
    replay.speed.reset();
    config.beds.at(std::stoul(collector.config.beds.front().id) - 1).source = replay;
  }
  const Clock clock = [] { return Now{at_second(3600), 1h}; };
  boost::asio::io_context io;
  Store store(folder.path(), Store::Role::gateway);
  Acquisitions acquisitions(io, skip_job, clock);
  const auto gateway = Gateway::start(config, {io, store.database(), acquisitions, clock, [] {}}, clock().wall);
  for (const support::Adt& message : messages) {
    gateway->record(mapping::read_feed_message(message.text(), config.adt->feed, config.site).events);
  }
  while (gateway->work()) {
  }
  MemoryReceiver receiver;
  for (Sender sender("engine", {}, store.database(), receiver, clock); sender.step();) {
  }
  return receiver.entries();
}

std::ostream& operator<<(std::ostream& out, const ChartEntry& entry) {
  return out << fmt::format("bed {}: {} {}-{} {} mL", entry.bed, entry.patient, entry.start, entry.end,
                            entry.median_tvi_ml);
}

}  // namespace ventgate::gateway
