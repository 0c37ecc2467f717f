#include "ventgate/gateway/cluster/leases/leases.hpp"

#include <fmt/format.h>

#include "ventgate/gateway/cluster/exchange/packet.hpp"
#include "ventgate/gateway/platform/base/log.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

template <class Keys>
std::int64_t revision_in(const Keys& keys, const std::string& id) {
  const auto found = keys.find(id);
  return found == keys.end() ? 0 : found->second.revision.seq;
}

}  // namespace

Leases::Leases(std::string id, std::string name, Duration lease, Write write)
    : id_(std::move(id)), member_{.name = std::move(name), .lease = lease}, write_(std::move(write)) {
  release_all();
}

void Leases::offer(std::set<std::string> beds, std::string settings) {
  offered_ = std::move(beds);
  member_.settings = std::move(settings);
  plan_at_ = {};
}

void Leases::poll(Now now, Readiness readiness) {
  if (const auto reply = renewal_.poll(now)) {
    take_renewal(JetStreamReply(*reply), now);
  }
  // A stale revision may be from a bucket that has been lost.
  if (const auto own = known.hubs.find(id_);
      own != known.hubs.end() && !own->second.stale && own->second.revision.seq > revision_) {
    revision_ = own->second.revision.seq;
    if (joined_ && (own->second.value.term != member_.term || !own->second.value.is_alive())) {
      log(LogLevel::warning, "hub", "its lease ran out, and it no longer holds its beds");
      release_all();
    }
  }
  // After an outage of NATS the hubs catch up at different speeds, which is no reason to move beds.
  const bool excused = !is_valid(now) || now.steady - valid_since_ < member_.lease;
  const bool ready = member_.state == HubState::ready ? readiness.can_go_on || excused : readiness.can_start;
  if (const HubState state = ready ? HubState::ready : HubState::starting;
      std::exchange(member_.state, state) != state) {
    renew_at_ = {};
  }
  if (joined_ || readiness.register_is_whole) {
    renew(now);
  }
  if (readiness.register_is_whole && is_valid(now)) {
    known.reached_end();
    revoke_expired(now);
    acquire_and_shed(now);
  }
}

Leases::Duty Leases::duty(const std::string& bed) const {
  const auto lease = known.beds.find(bed);
  if (!joined_ || lease == known.beds.end() || lease->second.value.hub != id_ ||
      lease->second.value.term != member_.term) {
    return Duty::none;
  }
  const auto given = giving_up_.find(bed);
  return given != giving_up_.end() && given->second == lease->second.revision.seq ? Duty::give_up : Duty::keep;
}

void Leases::release(const std::string& bed, Now now) {
  attempt("bed." + bed, encode_lease({}), revision_in(known.beds, bed), now);
}

void Leases::release_all() {
  joined_ = false;
  member_.term = random_name();
  member_.state = HubState::starting;
  renewal_ = {};
  renew_at_ = {};
  valid_until_ = {Instant::min(), Duration::min()};
  giving_up_.clear();
}

Call Leases::leave(Now now) {
  MemberRecord last = member_;
  last.state = HubState::stopped;
  release_all();
  return write_("hub." + id_, encode_member(last), any_revision, now);
}

bool Leases::is_valid(Now now) const { return now.steady < valid_until_.steady && now.wall < valid_until_.wall; }

void Leases::renew(Now now) {
  if (!renewal_ && now.steady >= renew_at_) {
    // A term that may have begun, and been revoked since, must not come back.
    member_.term = joined_ ? member_.term : random_name();
    renewal_sent_ = now;
    renew_at_ = now.steady + member_.lease / 5;
    renewal_ = write_("hub." + id_, encode_member(member_), revision_, now);
  }
}

void Leases::take_renewal(const JetStreamReply& reply, Now now) {
  if (reply.failure.empty()) {
    const Duration trusted = member_.lease * 9 / 10;
    valid_since_ = is_valid(now) ? valid_since_ : now.steady;
    valid_until_ = {renewal_sent_.wall + trusted, renewal_sent_.steady + trusted};
    revision_ = reply.body["seq"].whole_number().value_or(0);
    joined_ = true;
    return;
  }
  if (reply.actual_last && (!joined_ || *reply.actual_last < revision_)) {
    release_all();
    revision_ = *reply.actual_last;
  }
  renew_at_ = now.steady + 250ms;
}

void Leases::revoke_expired(Now now) {
  for (const auto& [id, kept] : known.hubs) {
    // While this hub could not renew, the other may have been unable to as well.
    if (id != id_ && kept.value.is_alive() && now.steady - std::max(kept.seen, valid_since_) > kept.value.lease) {
      MemberRecord dead = kept.value;
      dead.state = HubState::dead;
      attempt("hub." + id, encode_member(dead), kept.revision.seq, now);
    }
  }
}

void Leases::acquire_and_shed(Now now) {
  if (!std::exchange(known.changed, false) && now.steady < plan_at_) {
    return;
  }
  plan_at_ = now.steady + 1s;
  std::erase_if(attempts_, [&](const auto& entry) { return now.steady - entry.second >= 1s; });
  if (const auto own = known.offers.find(id_); own == known.offers.end() || own->second.value != offered_) {
    attempt("offer." + id_, encode_offer(offered_), revision_in(known.offers, id_), now);
    return;
  }
  const HubByBed holders = known.holders();
  for (const auto& [bed, hub] : plan_holders(known.ready_offers(), holders)) {
    if (hub == id_ && !holders.contains(bed)) {
      attempt("bed." + bed, encode_lease({id_, member_.term}), revision_in(known.beds, bed), now);
    } else if (hub != id_ && duty(bed) == Duty::keep) {
      giving_up_[bed] = revision_in(known.beds, bed);
    }
  }
}

void Leases::attempt(const std::string& key, std::string value, std::int64_t revision, Now now) {
  if (attempts_.try_emplace(fmt::format("{} {}", key, revision), now.steady).second) {
    write_(key, std::move(value), revision, now);
  }
}

}  // namespace ventgate::gateway
