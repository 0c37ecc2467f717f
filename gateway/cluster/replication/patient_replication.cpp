#include "ventgate/gateway/cluster/replication/patient_replication.hpp"

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/cluster/exchange/packet.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"
#include "ventgate/mapping/adt/codec.hpp"

namespace ventgate::gateway {
namespace {

constexpr std::string_view offer_all_events =
    "UPDATE hub SET offered = 0, offer_until = coalesce((SELECT max(seq) FROM patient_events), 0)";

std::vector<mapping::PatientEvent> events_in(std::string_view body) {
  constexpr std::size_t largest = 1 << 20;
  std::vector<mapping::PatientEvent> events;
  for (const std::string_view line : split(Packet(body, largest).payload(), '\n')) {
    if (line.empty()) {
      continue;
    }
    try {
      events.push_back(mapping::decode_event(std::string(line)));
    } catch (const Error&) {
      Packet::refuse("event");
    }
    if (events.back().patient.identifier.id.empty()) {
      Packet::refuse("patient");
    }
  }
  return events;
}

}  // namespace

PatientReplication::PatientReplication(const HubContext& context)
    : context_(context), feed_(context.bus, context.streams, context.inbox, context.names.stream("patients")) {}

void PatientReplication::publish(std::span<const mapping::PatientEvent> events, const Clock& clock) const {
  std::string lines;
  for (const mapping::PatientEvent& event : events) {
    lines += mapping::encode_event(event) + '\n';
  }
  Call call = context_.bus.call(context_.inbox, {context_.names.patients(), pack({}, lines)}, clock());
  std::optional<Incoming> reply = call.poll(clock());
  for (; !reply; reply = call.poll(clock())) {
    context_.bus.wait(std::chrono::milliseconds{10});
  }
  if (const std::string failure = JetStreamReply(*reply).failure; !failure.empty()) {
    throw Error(ErrorKind::network, "the patient history cannot be shared: " + failure);
  }
}

void PatientReplication::load() {
  Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
  const auto bookmark = stored_bookmark(transaction, feed_);
  feed_.seek(bookmark.value_or(Bookmark{}));
  if (!bookmark) {
    transaction.run(offer_all_events);
    store_bookmark(transaction, feed_);
  }
  load_offer(transaction);
  transaction.commit();
}

bool PatientReplication::work(const Config& config, Now now) {
  const StreamFeed::Batch batch = feed_.poll(now);
  offer_own_events(now);
  if (batch.entries.empty() && !batch.started_over) {
    return false;
  }
  std::vector<mapping::PatientEvent> events;
  Transaction reading(context_.database, Transaction::Mode::write_unsynced);
  for (const StreamEntry& entry : batch.entries) {
    try {
      std::ranges::move(events_in(entry.body), std::back_inserter(events));
    } catch (const Error& unusable) {
      set_aside(reading, context_, entry, unusable.what(), now.wall);
    }
  }
  if (batch.started_over) {
    reading.run(offer_all_events);
    load_offer(reading);
  }
  reading.commit();
  record_events(config, context_.database, events, now.wall);
  Transaction marking(context_.database, Transaction::Mode::write_unsynced);
  store_bookmark(marking, feed_);
  marking.commit();
  return true;
}

void PatientReplication::offer_own_events(Now now) {
  if (const auto reply = offer_.poll(now); reply && JetStreamReply(*reply).failure.empty()) {
    Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
    transaction.run("UPDATE hub SET offered = ?", {offering_});
    transaction.commit();
    offered_ = offering_;
  }
  if (offer_ || offered_ >= offer_until_ || !feed_.at_end()) {
    return;
  }
  constexpr std::size_t enough = 256 << 10;
  std::string lines;
  offering_ = offer_until_;
  Transaction transaction(context_.database, Transaction::Mode::read);
  transaction.each("SELECT seq, content FROM patient_events WHERE seq > ? AND seq <= ? ORDER BY seq LIMIT 1000",
                   {offered_, offer_until_}, [&](const Row& row) {
                     if (lines.size() < enough) {
                       offering_ = row.integer(0);
                       lines += row.text(1) + '\n';
                     }
                   });
  offer_ = context_.bus.call(context_.inbox, {context_.names.patients(), pack({}, lines)}, now);
}

void PatientReplication::load_offer(Transaction& transaction) {
  offer_ = {};
  transaction.each("SELECT offered, offer_until FROM hub", {}, [&](const Row& row) {
    offered_ = row.integer(0);
    offer_until_ = row.integer(1);
  });
}

}  // namespace ventgate::gateway
