#include "ventgate/gateway/records/status/site_status.hpp"

#include <gmock/gmock.h>

#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

TEST(HubReports, ReplaceTheEarlierOnes) {
  const support::ScratchFolder folder;
  Store gateway(folder.path(), Store::Role::gateway);
  Transaction transaction(gateway.database(), Transaction::Mode::write);
  replace_hub_reports(transaction, std::vector<HubStatus>{{"old"}});
  replace_hub_reports(transaction,
                      std::vector<HubStatus>{{"b", false, HubState::dead, 0, "gone"}, {"a", true, HubState::ready, 3}});
  transaction.commit();
  Store observer(folder.path(), Store::Role::observer);
  EXPECT_THAT(read_status(observer, {}).hubs,
              testing::ElementsAre(testing::FieldsAre("a", true, HubState::ready, 3, ""),
                                   testing::FieldsAre("b", false, HubState::dead, 0, "gone")));
}

}  // namespace

}  // namespace ventgate::gateway
