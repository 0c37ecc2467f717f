#pragma once

#include <list>
#include <memory>

#include "support/captured_log.hpp"
#include "support/group/memory_nats.hpp"
#include "support/memory_receiver.hpp"
#include "ventgate/gateway/records/config/collector_config.hpp"
#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/support/adt.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {

class TestGroup;

// What hubs and collectors have in common: a network, a clock, and a process that can be paused.
struct TestMachine {
  explicit TestMachine(TestGroup& its_group) : group(its_group) {}

  // No two machines have the same steady clock.
  [[nodiscard]] Clock clock() const;

  TestGroup& group;
  Network network = Network::works;
  Duration clock_ahead{};
  bool paused = false;
};

// The real store, hub, gateway and sender.
class TestHub : public TestMachine {
 public:
  TestHub(TestGroup& its_group, const std::string& name);
  ~TestHub();

  TestHub& start();
  // With `config` as it is now.
  void reload();
  // As at SIGTERM.
  void stop();
  void kill();
  void kill_with_disk();
  [[nodiscard]] bool is_running() const { return process_ != nullptr; }
  void step();

  // False if the message is refused.
  bool tell(const support::Adt& message);
  // True if it would send the bed's messages now.
  [[nodiscard]] bool may_send(int bed) const;
  // The lines of `ventgate status`.
  [[nodiscard]] std::string attention() const;
  [[nodiscard]] std::int64_t waiting() const;
  Database& database();

  Config config;
  MemoryReceiver* receiver;

 private:
  struct Process;

  int disks_ = 0;
  std::unique_ptr<Process> process_;
};

// The real collector of one bed. Its simulated ventilator starts at second 0, and breathes in real time.
class TestCollector : public TestMachine {
 public:
  TestCollector(TestGroup& its_group, const std::string& name, int bed, int seconds);
  ~TestCollector();

  TestCollector& start();
  void kill();
  void step();
  [[nodiscard]] bool drained() const;
  ReplaySettings& replay() { return std::get<ReplaySettings>(config.beds.front().source); }

  CollectorConfig config;

 private:
  struct Process;

  std::unique_ptr<Process> process_;
};

// Hubs and collectors around a NATS in memory, in one thread and on one passed-in clock. The beds are 1 and 2, at
// MICU^1^A and MICU^2^A. Windows and leases last 10 s.
class TestGroup {
 public:
  TestHub& add_hub(const std::string& name) { return hubs.emplace_back(*this, name); }
  TestCollector& add_collector(const std::string& name, int bed, int seconds) {
    return collectors.emplace_back(*this, name, bed, seconds);
  }

  // Both fail the test if two hubs ever may send for one bed.
  void run_for(Duration length);
  // False if that has not come about within two minutes.
  [[nodiscard]] bool run_until(const std::function<bool()>& condition);

  CapturedLog log;
  support::ScratchFolder folder;
  MemoryNats nats{at_second(0)};
  MemoryReceiver receiver;
  std::list<TestHub> hubs;
  std::list<TestCollector> collectors;
};

// An ADT message that says what happened at that second.
support::Adt movement(const std::string& event, const std::string& patient, int bed, int second);

// What one machine charts of these collectors' ventilators, if it is told of the patients first.
std::vector<ChartEntry> chart_on_one_machine(std::list<TestCollector>& collectors,
                                             std::span<const support::Adt> messages);

std::ostream& operator<<(std::ostream& out, const ChartEntry& entry);

}  // namespace ventgate::gateway
