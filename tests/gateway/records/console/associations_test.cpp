#include "ventgate/gateway/records/console/associations.hpp"

#include <gmock/gmock.h>

#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/gateway/records/patients/adt_recorder.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;

TEST(ManualAssociations, OfAnotherHubAreListedEndedAndCancelled) {
  const support::ScratchFolder folder;
  Store store(folder.path(), Store::Role::gateway);
  const auto console = open_console_database(folder.path());
  const Config config{.beds = {{"a", {.device_eui64 = "0123456789ABCDEF"}}}};
  ManualAssociation theirs{
      .device = "0123456789ABCDEF", .patient = {{"7", "MRN"}}, .from = Instant{1h}, .made = Instant{2h}};
  std::int64_t seq = 0;
  const auto listed_after = [&](mapping::PatientEvent::Action action, Instant now) {
    record_events(config, store.database(), theirs.events(action, now), now);
    seq = import_associations(store.database(), *console, config, seq);
    Transaction transaction(*console, Transaction::Mode::read);
    return manual_associations(transaction, std::nullopt);
  };

  auto listed = listed_after(mapping::PatientEvent::Action::report, Instant{2h});
  ASSERT_EQ(listed.size(), 1);
  EXPECT_EQ(listed[0].bed, "a");
  EXPECT_EQ(listed[0].patient.identifier, theirs.patient.identifier);
  EXPECT_EQ(listed[0].until, std::nullopt);

  theirs.until = Instant{3h};
  listed = listed_after(mapping::PatientEvent::Action::report, Instant{3h});
  ASSERT_EQ(listed.size(), 1);
  EXPECT_EQ(listed[0].until, theirs.until);

  EXPECT_TRUE(listed_after(mapping::PatientEvent::Action::cancel, Instant{4h}).empty());
}

}  // namespace
}  // namespace ventgate::gateway
