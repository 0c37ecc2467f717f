#pragma once

#include <string>
#include <vector>

#include "support/memory_receiver.hpp"
#include "ventgate/gateway/charting/backfill/backfill.hpp"
#include "ventgate/gateway/ehr/delivery/sender.hpp"
#include "ventgate/support/adt.hpp"

namespace ventgate::gateway {

// Two beds, MICU^1^A and MICU^2^A, with the real reader, store, message builder, backfill and sender, and a receiver in
// memory. Each bed has a breath in the middle of every even second for a minute, each 6 mL larger than the last.
// Windows are 10 s.
class TestWard : public MemoryReceiver {
 public:
  static constexpr int seconds = 60;
  static double tvi_ml_at(int second);

  TestWard();

  // Starts the gateway again, after a change to `config`.
  void restart();
  void configure_patient(int bed, const std::string& id);
  // Throws if the message is not accepted.
  void receive(const std::string& message);
  // Lets the ventilators run up to that second, and charts what has found a patient.
  void run_until(int second);
  void deliver();
  // Runs to the end and delivers.
  void settle();

  // Such as "A 0-25, no patient 25-60".
  std::string occupants(int bed);
  mapping::Patient patient_at(int bed, int second);
  std::int64_t count(const std::string& table_and_condition);
  [[nodiscard]] StreamId stream(int bed) const { return beds_.at(bed - 1)->origin().stream; }

  Config config;
  Database database{":memory:"};

 private:
  MessageBuilder builder_{config, database};
  ChartingContext ward_{config, database, builder_};
  std::vector<std::unique_ptr<Bed>> beds_;
  std::optional<Backfill> backfill_;
};

}  // namespace ventgate::gateway
