#pragma once

#include <map>
#include <set>
#include <string>

#include "ventgate/gateway/cluster/leases/plan.hpp"
#include "ventgate/gateway/platform/nats/feed.hpp"
#include "ventgate/gateway/records/status/hub_state.hpp"

namespace ventgate::gateway {

// What a hub says of itself under `hub.ID`. Writing it again renews all its leases at once.
struct MemberRecord {
  std::string name;
  std::string term;  // new each time that it joins; a bed's lease names it
  HubState state = HubState::unknown;
  Duration lease{};
  std::string settings;  // a digest of what all hubs must agree on

  [[nodiscard]] bool is_alive() const { return state == HubState::starting || state == HubState::ready; }
  bool operator==(const MemberRecord&) const = default;
};

// What `bed.ID` says. Both are empty for a free bed.
struct BedLease {
  std::string hub;
  std::string term;

  bool operator==(const BedLease&) const = default;
};

std::string encode_member(const MemberRecord& member);
std::string encode_lease(const BedLease& lease);
std::string encode_offer(const std::set<std::string>& beds);

// The key-value bucket of a group, as far as this hub has read it. A value that cannot be read counts as none.
class LeaseRegister {
 public:
  template <class Value>
  struct Entry {
    Value value{};
    Bookmark revision;
    Duration seen{};     // by the steady clock
    bool stale = false;  // not seen since the reading started over
  };
  template <class Value>
  using Keys = std::map<std::string, Entry<Value>>;

  void observe(std::string_view key, Bookmark revision, std::string_view value, Now now);
  // The bucket is read again from its start. A key that has not been seen again by `reached_end` is then removed.
  void start_over();
  void reached_end();

  // Null unless the bed's lease names a living hub in its present term.
  [[nodiscard]] const BedLease* holder_of(const std::string& bed) const;
  [[nodiscard]] HubByBed holders() const;
  // The beds that each ready hub can take. A bed that none offers counts as offered by all, since its messages must
  // still be sent and corrected.
  [[nodiscard]] BedsByHub ready_offers() const;

  Keys<MemberRecord> hubs;
  Keys<std::set<std::string>> offers;
  Keys<BedLease> beds;
  bool changed = false;  // a value has changed, which a mere renewal does not do; the reader clears it

 private:
  template <class Value>
  void keep(Keys<Value>& keys, std::string_view id, Entry<Value> kept);

  bool has_stale_ = false;
};

}  // namespace ventgate::gateway
