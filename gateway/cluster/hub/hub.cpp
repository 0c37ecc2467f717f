#include "ventgate/gateway/cluster/hub/hub.hpp"

#include <tuple>

#include "ventgate/gateway/cluster/exchange/packet.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"
#include "ventgate/gateway/records/status/reports.hpp"
#include "ventgate/gateway/records/streams/shares.hpp"
#include "ventgate/mapping/base/digest.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

// The chief things that a successor must have in common with the last holder to send the same values.
std::string agreed_settings(const Config& config) {
  mapping::Digest digest;
  digest.add(config.site.name).add(config.site.facility).add(config.site.eui64).add(config.site.zone.name());
  digest.add(config.site.method);
  for (const DestinationConfig& destination : config.destinations) {
    digest.add(destination.id).add(destination.profile.name).add(destination.profile.version);
    digest.add(destination.window.count());
  }
  for (const BedConfig& bed : config.beds) {
    if (const auto* collected = std::get_if<CollectedSettings>(&bed.source)) {
      add_placement(digest.add(bed.id).add(collected->collector), bed.placement);
    }
  }
  for (const std::string& facility : config.adt ? config.adt->facilities : std::vector<std::string>{}) {
    digest.add(facility);
  }
  return digest.add(config.adt ? "adt" : "").add(static_cast<std::int64_t>(config.corrections)).code();
}

}  // namespace

Hub::Hub(const Config& config, std::string id, Database& database, Bus& bus, Background background, Clock clock)
    : config_(&config),
      clock_(std::move(clock)),
      inbox_("_INBOX." + random_name()),
      streams_(bus, inbox_),
      context_{bus, streams_, GroupNames(config.hub->nats.group), inbox_, database, config.state_dir, std::move(id)},
      lease_feed_(bus, streams_, inbox_, context_.names.lease_stream(), true),
      leases_(context_.hub_id, config.hub->nats.name, config.hub->lease,
              [this, &bus](const std::string& key, std::string value, std::int64_t revision, Now now) {
                return bus.call(inbox_, conditional_write(context_.names.lease(key), std::move(value), revision), now);
              }),
      patients_(context_),
      log_(context_),
      waveforms_(context_, std::move(background), clock_) {}

// Goes back to what the store has. It holds no bed then, though the last run may have left some marked as held.
void Hub::load() {
  if (!loaded_) {
    log_.load();
    patients_.load();
    waveforms_.load();
    loaded_ = true;
  }
}

void Hub::follow(const Config& config) {
  config_ = &config;
  const HubSettings& hub = *config.hub;
  const GroupNames& names = context_.names;
  // With no limit of their own, waveforms could fill the servers, and then no lease could be renewed.
  constexpr std::uint64_t bytes_a_day = 60'000'000;
  const std::uint64_t ample = std::max<std::uint64_t>(
      1'000'000'000, config.beds.size() * std::chrono::ceil<std::chrono::days>(hub.keep).count() * bytes_a_day);
  streams_.want(
      {{.name = names.lease_stream(), .subjects = names.lease(">"), .replicas = hub.replicas, .key_value = true},
       {names.stream("patients"), names.patients(), hub.replicas},
       {names.stream("ledger"), names.ledger("*"), hub.replicas, hub.keep},
       {names.stream("waveforms"), names.waveform("*"), hub.replicas, hub.keep, hub.keep_bytes.value_or(ample)}});
  waveforms_.follow(config);
  std::set<std::string> beds;
  for (const BedConfig& bed : config.beds) {
    if (std::holds_alternative<CollectedSettings>(bed.source)) {
      beds.insert(bed.id);
    }
  }
  leases_.offer(std::move(beds), agreed_settings(config));
  load();
}

Hub::News Hub::read(Now now) {
  load();
  streams_.poll(now);
  streams_trouble_.update(streams_.failure(), "the streams are set up");
  const StreamFeed::Batch keys = lease_feed_.poll(now);
  if (keys.started_over) {
    leases_.known.start_over();
  }
  for (const StreamEntry& entry : keys.entries) {
    leases_.known.observe(std::string_view(entry.subject).substr(context_.names.lease("").size()), entry.place,
                          entry.body, now);
  }
  const StreamFeed& history = patients_.feed();
  const bool events = patients_.work(*config_, now);
  const bool batches = log_.read(history.at_end() ? std::optional{history.place().seq} : std::nullopt, now);
  const bool more = waveforms_.work([this](const std::string& bed) { return tenure(bed) != 0; }, now);
  return {events || batches, more || (events && !history.at_end()) || (batches && !log_.feed().at_end())};
}

void Hub::write(Now now) {
  const Duration lately = now.steady - config_->hub->lease;
  const bool can_go_on = knows_patients(now) && log_.feed().has_all_until(lately);
  leases_.poll(now, {lease_feed_.at_end(), can_go_on && waveforms_.feed().has_all_until(lately), can_go_on});
  valid_until_wall_ = leases_.valid_until().wall;
  valid_until_steady_ = leases_.valid_until().steady;
  review_removed_beds(now);
  log_.write(leases_, patients_.feed().place().seq + 1, std::min<Duration>(24h, config_->hub->keep / 3), now);
  report(now);
}

void Hub::release_all() {
  valid_until_steady_ = Duration::min();
  leases_.release_all();
  loaded_ = false;
}

void Hub::leave() {
  const Duration deadline = clock_().steady + 2s;
  try {
    for (Now now = clock_(); loaded_ && context_.bus.connection() != 0 && now.steady < deadline; now = clock_()) {
      read(now);
      write(now);
      if (log_.is_up_to_date()) {
        break;
      }
      context_.bus.wait(50ms);
    }
    log_.load();
  } catch (const Error& error) {
    log(LogLevel::error, "hub", error.what());
  }
  Call last_write = leases_.leave(clock_());
  while (!last_write.poll(clock_()) && clock_().steady < deadline + 1s) {
    context_.bus.wait(50ms);
  }
  release_all();
}

bool Hub::may_send() const {
  // Both clocks, since the steady one stands still while a virtual machine is suspended.
  const Now now = clock_();
  return now.steady < valid_until_steady_.load() && now.wall < valid_until_wall_.load();
}

bool Hub::is_held_elsewhere(const std::string& bed) const {
  const BedLease* lease = leases_.known.holder_of(bed);
  return lease != nullptr && lease->hub != context_.hub_id;
}

bool Hub::knows_patients(Now now) const { return patients_.feed().has_all_until(now.steady - config_->hub->lease); }

SourceStatus Hub::status_of(const std::string& bed) const {
  SourceStatus status = waveforms_.status_of(bed, clock_());
  if (const BedLease* lease = leases_.known.holder_of(bed)) {
    status.route->hub = leases_.known.hubs.at(lease->hub).value.name;
  } else {
    status.trouble = "no hub holds this bed";
  }
  return status;
}

std::string Hub::own_trouble(Now now) const {
  const std::string lapse = leases_.is_valid(now) ? "" : "it has no lease, so it sends nothing for the beds it shares";
  const std::string behind =
      leases_.member().state == HubState::ready ? "" : "it is catching up, and takes no bed until then";
  return first_trouble(
      {context_.bus.trouble(), streams_.failure(), lapse, behind, log_.trouble(), waveforms_.unknown_collector(now)});
}

void Hub::review_removed_beds(Now now) {
  for (const auto& [bed, lease] : leases_.known.beds) {
    if (leases_.offers(bed) || tenure(bed) == 0 || tenure(bed) == reviewed_[bed]) {
      continue;
    }
    Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
    const StreamId stream = open_shared_stream(transaction, bed);
    review_and_commit(transaction, *config_, stream, take_deferred_review(transaction, stream), now.wall);
    reviewed_[bed] = tenure(bed);
  }
}

void Hub::report(Now now) {
  if (now.steady < report_at_) {
    return;
  }
  report_at_ = now.steady + 1s;
  std::map<std::string, int> loads;
  for (const auto& [bed, hub] : leases_.known.holders()) {
    ++loads[hub];
  }
  std::vector<HubStatus> hubs;
  const auto add = [&](const std::string& id, const MemberRecord& member, const std::string& trouble) {
    hubs.push_back({member.name, id == context_.hub_id, member.state, loads[id], trouble});
  };
  add(context_.hub_id, leases_.member(), own_trouble(now));
  for (const auto& [id, kept] : leases_.known.hubs) {
    const MemberRecord& member = kept.value;
    const bool replaced =
        member.name == leases_.member().name || std::ranges::any_of(leases_.known.hubs, [&](const auto& other) {
          return other.second.value.name == kept.value.name && other.second.revision.seq > kept.revision.seq;
        });
    if (id != context_.hub_id && member.is_alive()) {
      add(id, member,
          member.settings == leases_.member().settings
              ? ""
              : "its beds, destinations, engine or site differ from this hub's; give all hubs one configuration");
    } else if (id != context_.hub_id && !member.name.empty() && !replaced && now.wall - kept.revision.time < 24h) {
      add(id, member,
          member.state == HubState::dead ? "it stopped answering at " + format_iso(kept.revision.time, 0) : "");
    }
  }
  Transaction transaction(context_.database, Transaction::Mode::write_unsynced);
  replace_hub_reports(transaction, hubs);
  transaction.commit();
}

bool hub_can_follow(const Config& from, const Config& to) {
  const auto fixed = [](const HubSettings& hub) {
    return std::tuple{hub.nats.servers, hub.nats.tls.has_value(), hub.nats.user, hub.nats.group, hub.nats.name,
                      hub.lease};
  };
  return from.hub.has_value() == to.hub.has_value() && (!from.hub || fixed(*from.hub) == fixed(*to.hub));
}

}  // namespace ventgate::gateway
