#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>

#include "ventgate/gateway/cluster/leases/register.hpp"

namespace ventgate::gateway {

// Takes, renews and gives up one hub's leases on beds. It does no I/O, and never compares two machines' clocks. A hub
// trusts its leases for nine tenths of the lease time after it sent a renewal. The others wait the whole lease time
// after they saw that renewal, and their revocation is stored only if no later renewal has been.
class Leases {
 public:
  // Writes a key, but only if the key is still at `revision`.
  using Write = std::function<Call(const std::string& key, std::string value, std::int64_t revision, Now now)>;
  enum class Duty { none, keep, give_up };
  struct Readiness {
    bool register_is_whole = false;  // the hub has read the lease register to its end
    bool can_start = false;          // the hub has read all that a successor needs
    bool can_go_on = false;
  };

  Leases(std::string id, std::string name, Duration lease, Write write);

  void offer(std::set<std::string> beds, std::string settings);
  void poll(Now now, Readiness readiness);

  [[nodiscard]] Duty duty(const std::string& bed) const;
  // Frees a bed whose duty is `give_up`, once the hub has stopped working on it.
  void release(const std::string& bed, Now now);
  // Drops every lease without telling the others. The hub joins again, under a new term, at the next `poll`.
  void release_all();
  // Tells the others that the hub has stopped, which frees its beds at once. The call ends when that is stored.
  Call leave(Now now);

  // Nothing may be sent from this time on, by either clock.
  [[nodiscard]] Now valid_until() const { return valid_until_; }
  [[nodiscard]] bool is_valid(Now now) const;
  [[nodiscard]] bool offers(const std::string& bed) const { return offered_.contains(bed); }
  [[nodiscard]] const MemberRecord& member() const { return member_; }

  LeaseRegister known;

 private:
  void renew(Now now);
  void take_renewal(const JetStreamReply& reply, Now now);
  void revoke_expired(Now now);
  // Takes the free beds that the plan gives this hub, and marks those that it must give up.
  void acquire_and_shed(Now now);
  // Tries a conditional write, at most once a second for each key. The result shows in the register.
  void attempt(const std::string& key, std::string value, std::int64_t revision, Now now);

  std::string id_;
  MemberRecord member_;
  Write write_;
  std::set<std::string> offered_;
  bool joined_ = false;
  std::int64_t revision_ = 0;
  Call renewal_;
  Now renewal_sent_;
  Duration renew_at_{};
  Now valid_until_{Instant::min(), Duration::min()};
  Duration valid_since_{};
  Duration plan_at_{};
  std::map<std::string, std::int64_t> giving_up_;  // the revision of each lease
  std::map<std::string, Duration> attempts_;
};

}  // namespace ventgate::gateway
