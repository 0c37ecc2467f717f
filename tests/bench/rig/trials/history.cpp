#include <fmt/format.h>

#include "trials/fixtures.hpp"
#include "trials/trials.hpp"
#include "ventgate/gateway/charting/messages/message_builder.hpp"
#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"

namespace ventgate::bench {

void grow_history(const gateway::Config& config, int stays) {
  using gateway::Transaction;
  constexpr Duration length_of_stay = std::chrono::days{2};
  gateway::Store store(config.state_dir, gateway::Store::Role::gateway);
  std::vector<gateway::Origin> origins;
  Transaction placing(store.database(), Transaction::Mode::write);
  for (const gateway::BedConfig& bed : config.beds) {
    origins.push_back({bed.id, open_stream(placing, bed.id, "journal", {}).id});
    place_stream(placing, origins.back().stream, first_day, bed.placement);
  }
  placing.commit();
  record_configuration(config, store.database(), first_day);

  const double start = cpu_seconds();
  Instant now = first_day;
  for (int stay = 0; stay < stays / std::ssize(config.beds); ++stay) {
    now += length_of_stay;
    for (const gateway::BedConfig& bed : config.beds) {
      record_events(config, store.database(), change_of_patient(bed, stay, now), now);
    }
  }
  const double recording_s = cpu_seconds() - start;

  constexpr int minutes = 50;
  const gateway::ClosedWindow minute = busy_minute(config);
  gateway::MessageBuilder builder(config, store.database());
  const double charting_start = cpu_seconds();
  for (int n = 0; n < minutes; ++n, now += std::chrono::minutes{1}) {
    for (const gateway::Origin& origin : origins) {
      builder.submit(origin, gateway::MessageBuilder::Part::past_checkpoint, moved_to(minute, now));
    }
    builder.commit(now);
  }
  const double charting_s = cpu_seconds() - charting_start;
  Transaction counting(store.database(), Transaction::Mode::read);
  fmt::print(R"({{"recording_s":{},"charting_s":{},"messages":{}}})"
             "\n",
             recording_s, charting_s, counting.integer("SELECT count(*) FROM messages").value_or(0));
}

}  // namespace ventgate::bench
