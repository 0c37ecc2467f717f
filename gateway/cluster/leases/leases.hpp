#pragma once

#include <functional>
#include <map>
#include <set>
#include <string>

#include "ventgate/gateway/cluster/leases/register.hpp"

namespace ventgate::gateway {

// One hub's part in sharing beds. It does no I/O, and compares no two machines' clocks: a hub trusts its leases for
// less time after it sent a renewal than the others wait after they saw it, and they must then revoke that very one.
class Leases {
 public:
  // Writes a key only if its revision is still that.
  using Write = std::function<Call(const std::string& key, std::string value, std::int64_t revision, Now now)>;
  enum class Claim { none, keep, give_up };
  struct Fitness {
    bool register_is_whole = false;  // it has been read to its end
    bool can_start = false;          // the hub has read all that a successor needs
    bool can_go_on = false;
  };

  Leases(std::string id, std::string name, Duration lease, Write write);

  void offer(std::set<std::string> beds, std::string settings);
  void poll(Now now, Fitness fitness);

  [[nodiscard]] Claim claim(const std::string& bed) const;
  // Once a bed that it is to give up is at rest.
  void release(const std::string& bed, Now now);
  // Holds nothing from now on, and joins anew at the next `poll`.
  void release_all();
  // Frees its beds at once. The call ends when that is stored.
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
  void revoke_the_silent(Now now);
  void take_and_give(Now now);
  // At most once a second for each key. The register shows what came of it.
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
