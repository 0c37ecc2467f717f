#include "ventgate/gateway/cluster/leases/register.hpp"

#include <algorithm>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/cluster/exchange/packet.hpp"

namespace ventgate::gateway {
namespace {

template <class Read>
auto read_lease_value(std::string_view value, Read read) -> decltype(read(std::declval<Packet>())) {
  try {
    return read(Packet(value, value.size()));
  } catch (const Error&) {
    return {};
  }
}

MemberRecord member_in(const Packet& packet) {
  return {packet.name("name"), packet.name("term"),
          parse_spelling<HubState>(packet.name("state")).value_or(HubState::unknown), Duration{packet.number("lease")},
          packet.name("settings")};
}

BedLease lease_in(const Packet& packet) { return {packet.name("hub"), packet.name("term")}; }

std::set<std::string> offer_in(const Packet& packet) {
  std::set<std::string> beds;
  for (const Json& bed : packet["beds"].items()) {
    beds.emplace(bed.text());
  }
  return beds;
}

}  // namespace

std::string encode_member(const MemberRecord& member) {
  return pack(Json()
                  .set("name", member.name)
                  .set("term", member.term)
                  .set("state", spelling_of(member.state))
                  .set("lease", wire_duration(member.lease))
                  .set("settings", member.settings));
}

std::string encode_lease(const BedLease& lease) { return pack(Json().set("hub", lease.hub).set("term", lease.term)); }

std::string encode_offer(const std::set<std::string>& beds) {
  return pack(Json().set("beds", Json::array_of(beds, Json::string)));
}

template <class Value>
void LeaseRegister::keep(Keys<Value>& keys, std::string_view id, Entry<Value> kept) {
  Entry<Value>& known = keys[std::string(id)];
  changed = changed || known.value != kept.value;
  known = std::move(kept);
}

void LeaseRegister::observe(std::string_view key, Bookmark revision, std::string_view value, Now now) {
  const std::string_view id = key.substr(key.find('.') + 1);
  if (key.starts_with("hub.")) {
    keep(hubs, id, {read_lease_value(value, member_in), revision, now.steady});
  } else if (key.starts_with("offer.")) {
    keep(offers, id, {read_lease_value(value, offer_in), revision, now.steady});
  } else if (key.starts_with("bed.")) {
    keep(beds, id, {read_lease_value(value, lease_in), revision, now.steady});
  }
}

void LeaseRegister::start_over() {
  const auto mark = [](auto& keys) {
    for (auto& entry : keys) {
      entry.second.stale = true;
    }
  };
  mark(hubs);
  mark(offers);
  mark(beds);
  has_stale_ = true;
}

void LeaseRegister::reached_end() {
  if (std::exchange(has_stale_, false)) {
    const auto is_stale = [](const auto& entry) { return entry.second.stale; };
    std::erase_if(hubs, is_stale);
    std::erase_if(offers, is_stale);
    std::erase_if(beds, is_stale);
    changed = true;
  }
}

const BedLease* LeaseRegister::holder_of(const std::string& bed) const {
  const auto lease = beds.find(bed);
  const auto hub = lease == beds.end() ? hubs.end() : hubs.find(lease->second.value.hub);
  const bool in_force =
      hub != hubs.end() && hub->second.value.is_alive() && hub->second.value.term == lease->second.value.term;
  return in_force ? &lease->second.value : nullptr;
}

HubByBed LeaseRegister::holders() const {
  HubByBed found;
  for (const auto& [bed, kept] : beds) {
    if (holder_of(bed) != nullptr) {
      found[bed] = kept.value.hub;
    }
  }
  return found;
}

BedsByHub LeaseRegister::ready_offers() const {
  BedsByHub found;
  for (const auto& [id, offer] : offers) {
    if (const auto hub = hubs.find(id); hub != hubs.end() && hub->second.value.state == HubState::ready) {
      found[id] = offer.value;
    }
  }
  for (const auto& lease : beds) {
    if (std::ranges::none_of(found, [&](const auto& offer) { return offer.second.contains(lease.first); })) {
      for (auto& offer : found) {
        offer.second.insert(lease.first);
      }
    }
  }
  return found;
}

}  // namespace ventgate::gateway
