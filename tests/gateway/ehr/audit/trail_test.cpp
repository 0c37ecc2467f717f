#include "ventgate/gateway/ehr/audit/trail.hpp"

#include <gmock/gmock.h>

#include "ventgate/gateway/records/database/store.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

TEST(AuditTrailStart, NothingIsWrittenBeforeIt) {
  const support::ScratchFolder folder;
  Store store(folder.path(), Store::Role::gateway);
  {
    Transaction transaction(store.database(), Transaction::Mode::write);
    set_audited_peers(transaction, {{"engine", "localhost"}});
    transaction.commit();
  }
  const auto events_noted = [&] {
    Transaction transaction(store.database(), Transaction::Mode::read);
    return oldest_audit_events(transaction, 10).size();
  };
  std::optional<AuditTrail> trail;
  trail.emplace(store.database(), [] { return Now{}; });
  trail.reset();
  EXPECT_EQ(events_noted(), 0);

  // This configuration has no `audit`, so the one event says that the trail is switched off.
  trail.emplace(store.database(), [] { return Now{}; }).start(Config{});
  EXPECT_EQ(events_noted(), 1);
}

}  // namespace
}  // namespace ventgate::gateway
