#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ventgate/gateway/records/config/config.hpp"
#include "ventgate/gateway/records/messages/outcome.hpp"
#include "ventgate/mapping/base/message.hpp"

// A message's way from being made to being confirmed.
namespace ventgate::gateway {

// What a message is about.
struct Envelope {
  std::string destination;
  std::string bed;
  StreamId stream = 0;
  Period period;
  mapping::PatientId patient;
  int revision = 0;
  mapping::Format format = mapping::Format::hl7v2;
  std::string profile;
  bool withdrawal = false;
  std::optional<std::int64_t> device_resources;  // from store_device_resources, in place of the message's own
};

// Addresses a new message. Its revision is above that of every withdrawn message for the same patient and time.
Envelope new_envelope(Transaction& transaction, const DestinationConfig& destination, const Origin& origin,
                      Period period, const mapping::PatientId& patient);

std::string_view stored_name(mapping::Format format);

// Stores a FHIR bed's device resources once. The same content always gets the same number, and empty content gets none.
std::optional<std::int64_t> store_device_resources(Transaction& transaction, const std::string& content);

// False if the destination already has a message of this identity.
bool enqueue(Transaction& transaction, const Envelope& envelope, const mapping::Message& message, Instant now);
mapping::Message load_message(Transaction& transaction, std::int64_t seq);

struct Claim {
  std::int64_t seq = 0;
  std::string bed;
  mapping::Message message;
  bool leased = false;  // its bed is one that hubs share
};

// Returns the oldest waiting messages, but none of `skipped_beds`. Those of a shared bed come only `with_lease`, and
// once they are in its replication log.
std::vector<Claim> next_waiting(Transaction& transaction, const std::string& destination,
                                std::span<const std::string> skipped_beds, int most, bool with_lease = false);
// Call this before sending. From then on, a correction must assume that the receiver has these messages.
void note_possible_delivery(Transaction& transaction, std::span<const Claim> claims);
// Records what came of sending. `outcome` is null if the message was not sent after all.
void settle(Transaction& transaction, std::int64_t seq, const Outcome* outcome, Instant now);

// Takes a message back and holds its period again. Returns true if the receiver may have the message, and is therefore
// sent a withdrawal.
bool take_back(Transaction& transaction, std::int64_t seq, Instant now,
               const std::string& why_held = "taken back by a correction");

struct DestinationControl {
  bool paused = false;
  std::int64_t retry_requests = 0;
};
DestinationControl control_of(Transaction& transaction, const std::string& destination);
void register_destination(Transaction& transaction, const std::string& destination, mapping::Format format);
// Marks every destination as no longer configured. Their messages stay.
void unregister_destinations(Transaction& transaction);
// Includes those that are no longer configured.
std::vector<std::string> all_destinations(Transaction& transaction);
void note_outcome(Transaction& transaction, const std::string& destination, const Outcome& outcome, Instant now);

bool has_waiting(Transaction& transaction, const std::string& destination);

// Deletes up to `most` messages that were delivered, discarded or cancelled before `before`. Returns how many.
int prune(Transaction& transaction, const std::string& destination, Instant before, int most);

}  // namespace ventgate::gateway
