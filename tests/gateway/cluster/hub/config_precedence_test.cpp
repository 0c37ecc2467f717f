#include "ventgate/gateway/cluster/hub/config_precedence.hpp"

#include <gmock/gmock.h>

#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::FieldsAre;
using testing::Pair;

// A hub that has Ann in the bed since the tenth hour is followed by others.
class TakingABed : public testing::Test {
 protected:
  TakingABed() : first(take("ann", {Instant{10h}})) {}

  ConfigPrecedence take(const std::string& patient, Configured configured) {
    const Placement placement{{"MICU", "12", "A"}, "0200000000000002", mapping::Patient{{patient, "GENERAL"}}};
    return place_taken_bed(transaction_, stream_, placement, configured, now);
  }

  std::vector<std::pair<Instant, std::string>> patients() {
    std::vector<std::pair<Instant, std::string>> found;
    for (const auto& [since, placement] : placements_of(transaction_, stream_)) {
      found.emplace_back(since, placement.patient ? placement.patient->identifier.id : "nobody");
    }
    return found;
  }

  static constexpr Instant now{20h};
  static constexpr Instant never = Instant::max();

 private:
  support::ScratchFolder folder_;
  Store store_{folder_.path(), Store::Role::gateway};
  Transaction transaction_{store_.database(), Transaction::Mode::write_unsynced};
  StreamId stream_ = open_shared_stream(transaction_, "micu-12");

 protected:
  const ConfigPrecedence first;
};

TEST_F(TakingABed, WhatCameBeforeTheFirstConfigurationIsNobodys) {
  EXPECT_THAT(first, FieldsAre(Instant::min(), true));
  EXPECT_THAT(patients(), ElementsAre(Pair(Instant::min(), "nobody"), Pair(Instant{10h}, "ann")));
}

TEST_F(TakingABed, AHubThatAgreesChangesNothing) {
  EXPECT_THAT(take("ann", {Instant{15h}}), FieldsAre(never, true));
  EXPECT_THAT(take("ann", {Instant{15h}, true}), FieldsAre(never, true));
  EXPECT_EQ(patients().size(), 2);
}

TEST_F(TakingABed, ALaterChangeCountsFromWhenItWasMade) {
  EXPECT_THAT(take("bob", {Instant{15h}, true}), FieldsAre(Instant{15h}, true));
  EXPECT_THAT(patients().back(), Pair(Instant{15h}, "bob"));
}

TEST_F(TakingABed, AnOlderWordDoesNotBringItsPatientBack) {
  EXPECT_THAT(take("bob", {Instant{5h}}), FieldsAre(never, false));
  EXPECT_THAT(take("bob", {Instant{5h}, true}), FieldsAre(never, false));
  EXPECT_THAT(patients().back(), Pair(Instant{10h}, "ann"));
}

TEST_F(TakingABed, ANewHubThatNamesAnotherPatientLeavesTheBedToNeither) {
  EXPECT_THAT(take("bob", {Instant{15h}}), FieldsAre(now, false));
  EXPECT_THAT(patients().back(), Pair(now, "nobody"));
}

}  // namespace
}  // namespace ventgate::gateway
