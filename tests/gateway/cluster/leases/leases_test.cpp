#include "ventgate/gateway/cluster/leases/leases.hpp"

#include <deque>
#include <random>

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

TEST(BedPlans, EvenTheLoadAndMoveNothingElse) {
  const std::set<std::string> beds{"a", "b", "c"};
  EXPECT_EQ(plan_holders({{"x", beds}, {"y", beds}}, {}), (HubByBed{{"a", "x"}, {"b", "y"}, {"c", "x"}}));
  const HubByBed even{{"a", "y"}, {"b", "y"}, {"c", "x"}};
  EXPECT_EQ(plan_holders({{"x", beds}, {"y", beds}}, even), even);
  EXPECT_EQ(plan_holders({{"x", beds}, {"y", beds}}, {{"a", "x"}, {"b", "x"}, {"c", "x"}}),
            (HubByBed{{"a", "y"}, {"b", "x"}, {"c", "x"}}));
}

TEST(BedPlans, GiveABedOnlyToAHubThatOffersIt) {
  EXPECT_EQ(plan_holders({{"x", {"a", "b", "c"}}, {"y", {"d"}}}, {{"d", "x"}}),
            (HubByBed{{"a", "x"}, {"b", "x"}, {"c", "x"}, {"d", "y"}}));
}

// Three hubs around a key-value bucket in memory. Each hub's link can stall, and the hub itself can be paused.
class LeaseWorld {
 public:
  static constexpr Duration lease = 10s;
  static constexpr Duration tick = 200ms;
  struct Request {
    std::string key;
    std::string value;
    std::int64_t revision = 0;
    std::shared_ptr<Mailbox> reply;
  };
  struct Member {
    std::optional<Leases> leases;
    std::deque<Request> requests;
    std::size_t read = 0;
    bool paused = false;
    bool can_write = true;
    bool can_read = true;
  };

  LeaseWorld() {
    for (Member& hub : hubs) {
      const std::string id = fmt::format("hub{}", &hub - hubs.data());
      hub.leases.emplace(id, id, lease, [&hub](const std::string& key, std::string value, std::int64_t last, Now now) {
        hub.requests.push_back({key, std::move(value), last, std::make_shared<Mailbox>()});
        return Call(hub.requests.back().reply, now.steady + 3s);
      });
      hub.leases->offer(beds, "same");
    }
  }

  // Fails the test if two hubs ever may send for one bed.
  void run_for(Duration length) {
    for (const Duration end = time_ + length; time_ < end; time_ += tick) {
      for (Member& hub : hubs) {
        step(hub);
      }
      for (const std::string& bed : beds) {
        ASSERT_LE(std::ranges::count_if(hubs, [&](const Member& hub) { return sends(hub, bed); }), 1) << bed;
      }
    }
  }

  [[nodiscard]] std::vector<int> loads() const {
    std::vector<int> found;
    std::ranges::transform(hubs, std::back_inserter(found), [&](const Member& hub) {
      return static_cast<int>(std::ranges::count_if(beds, [&](const std::string& bed) { return sends(hub, bed); }));
    });
    return found;
  }

  void lose_bucket() {
    log_.clear();
    revisions_.clear();
    for (Member& hub : hubs) {
      hub.read = 0;
      hub.leases->known.start_over();
    }
  }

  std::array<Member, 3> hubs;
  const std::set<std::string> beds{"a", "b", "c", "d", "e", "f"};

 private:
  // No two of them have the same time.
  [[nodiscard]] Now now_of(const Member& hub) const {
    const Duration own = time_ + (&hub - hubs.data() + 1) * 1h;
    return {Instant{own}, own};
  }

  [[nodiscard]] bool sends(const Member& hub, const std::string& bed) const {
    return hub.leases->is_valid(now_of(hub)) && hub.leases->duty(bed) == Leases::Duty::keep;
  }

  void step(Member& hub) {
    for (; hub.can_write && !hub.requests.empty(); hub.requests.pop_front()) {
      store(hub.requests.front());
    }
    if (hub.paused) {
      return;
    }
    for (; hub.can_read && hub.read < log_.size(); ++hub.read) {
      hub.leases->known.observe(log_[hub.read].key, {log_[hub.read].revision}, log_[hub.read].value, now_of(hub));
    }
    hub.leases->poll(now_of(hub), {true, true, true});
    for (const std::string& bed : beds) {
      if (hub.leases->duty(bed) == Leases::Duty::give_up) {
        hub.leases->release(bed, now_of(hub));
      }
    }
  }

  void store(const Request& request) {
    std::int64_t& last = revisions_[request.key];
    if (request.revision != any_revision && request.revision != last) {
      request.reply->put(
          {.body = fmt::format(R"({{"error":{{"err_code":10071,"description":"wrong last sequence: {}"}}}})", last)});
      return;
    }
    last = std::ssize(log_) + 1;
    log_.push_back({request.key, request.value, last});
    request.reply->put({.body = fmt::format(R"({{"seq":{}}})", last)});
  }

  Duration time_{};
  std::vector<Request> log_;
  std::map<std::string, std::int64_t> revisions_;
};

TEST(BedLeases, PassOnWithinALeaseOfADeath) {
  LeaseWorld world;
  world.run_for(10s);
  EXPECT_THAT(world.loads(), testing::ElementsAre(2, 2, 2));
  world.hubs[0].paused = true;
  world.run_for(LeaseWorld::lease + 1s);
  EXPECT_THAT(world.loads(), testing::ElementsAre(0, 3, 3));
}

TEST(BedLeases, StayWhereTheyAreThroughAnOutageOfAll) {
  LeaseWorld world;
  world.run_for(10s);
  const HubByBed before = world.hubs[0].leases->known.holders();
  for (const bool works : {false, true}) {
    for (LeaseWorld::Member& hub : world.hubs) {
      hub.can_read = hub.can_write = works;
    }
    world.run_for(1min);
    EXPECT_THAT(world.loads(), testing::Each(works ? 2 : 0));
  }
  EXPECT_EQ(world.hubs[0].leases->known.holders(), before);
}

TEST(BedLeases, AreTakenAnewWhenTheBucketIsLost) {
  LeaseWorld world;
  world.run_for(1min);
  world.lose_bucket();
  world.run_for(30s);
  EXPECT_THAT(world.loads(), testing::ElementsAre(2, 2, 2));
}

TEST(BedLeases, NeverLetTwoHubsSendWhateverStallsOrPauses) {
  for (unsigned seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 chance(seed);
    LeaseWorld world;
    for (int change = 0; change < 40; ++change) {
      LeaseWorld::Member& hub = world.hubs.at(chance() % world.hubs.size());
      hub.paused = chance() % 5 == 0;
      hub.can_read = chance() % 5 != 0;
      hub.can_write = chance() % 5 != 0;
      world.run_for(chance() % 70 * LeaseWorld::tick);
    }
    for (LeaseWorld::Member& hub : world.hubs) {
      hub.paused = false;
      hub.can_read = hub.can_write = true;
    }
    world.run_for(30s);
    EXPECT_THAT(world.loads(), testing::ElementsAre(2, 2, 2));
  }
}

}  // namespace
}  // namespace ventgate::gateway
