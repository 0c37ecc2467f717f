#include "ventgate/gateway/app/service/reloader.hpp"

#include <boost/asio/ip/tcp.hpp>
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "support/captured_log.hpp"
#include "support/memory_receiver.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/console/operation/status.hpp"
#include "ventgate/gateway/records/patients/choose_patient.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

// One live bed, with A in it from second 0. The event loop never runs, so no breath comes and nothing is sent.
class Reloads : public testing::Test {
 protected:
  Reloads() { reloader.start(); }

  // `more` goes on with the list of beds, or adds keys.
  std::filesystem::path write(const std::string& patient, const std::string& more = "",
                              const std::string& state_dir = "state") const {
    return folder.write("site.yaml", fmt::format(R"(
state_dir: {}
timezone: UTC
gateway: {{name: VENTGATE, eui64: "0200000000000001"}}
destinations: [{{id: engine, type: mllp, host: 127.0.0.1, port: 1, profile: flowsheet-v23}}]
beds:
  - {{id: "1", location: {{unit: MICU, room: "1", bed: A}}, device: {{eui64: "0200000000000101"}},
     patient: {{id: {}, authority: GENERAL}}, source: {{type: simulator}}}}
{})",
                                                 state_dir, patient, more));
  }

  static std::string replay_bed(const std::string& source) {
    return R"(  - {id: "2", location: {unit: MICU, room: "2", bed: A}, device: {eui64: "0200000000000102"},
     patient: {id: C, authority: GENERAL}, source: )" +
           source + "}\n";
  }

  void work_at(Duration time) {
    elapsed = time;
    while (reloader.work()) {
    }
  }

  std::string occupants() {
    Transaction transaction(observer().database(), Transaction::Mode::read);
    Spans spans;
    for (const Attribution& part :
         attribute(transaction, all_streams(transaction).front(), {at_second(0), at_second(60)})) {
      spans.add(part.placement.patient.value_or(mapping::Patient{}).identifier.id, second_of(part.period.start),
                second_of(part.period.end));
    }
    return spans.text();
  }

  std::string trouble() { return read_status(observer(), clock().wall).trouble; }

  void alter_store(const std::string& sql) {
    Transaction transaction(observer().database(), Transaction::Mode::write);
    transaction.run(sql);
    transaction.commit();
  }

  Store& observer() { return store ? *store : store.emplace(folder.path() / "state", Store::Role::observer); }

  CapturedLog log;
  support::ScratchFolder folder;
  std::atomic<Duration> elapsed{};
  Clock clock = [this] { return Now{at_second(0) + elapsed.load(), elapsed.load()}; };
  boost::asio::io_context io;
  Reloader reloader{write("A"), io, [](const std::function<void()>& job) { job(); }, clock};
  std::optional<Store> store;
};

TEST_F(Reloads, GiveANewPatientOnlyTheTimeFromThenOn) {
  work_at(20s);
  write("B");
  EXPECT_EQ(reloader.reload(), "");
  EXPECT_EQ(occupants(), "A 0-20, B 20-60");
}

TEST_F(Reloads, AreRefusedWithTheReasonAndChangeNothing) {
  const boost::asio::ip::tcp::acceptor taken(io, {boost::asio::ip::address_v4::loopback(), 0});
  static_cast<void>(folder.write("empty.txt", ""));
  const std::vector<std::pair<std::string, std::string>> cases{
      {"windw: 1s", "did you mean \"window\""},
      {"console: {listen: \"127.0.0.1:0\"}", "the console, or switching its TLS on or off, needs a restart"},
      {"nats: {url: \"nats://127.0.0.1:1\"}", "adding or removing `nats`"},
      {fmt::format("adt: {{listen: \"127.0.0.1:{}\"}}", taken.local_endpoint().port()), "in use"},
      // By then the first bed has been given to B.
      {replay_bed("{type: replay, path: empty.txt}"), "empty"}};
  for (const auto& [more, reason] : cases) {
    write("B", more);
    work_at(elapsed.load() + 5s);
    EXPECT_THAT(reloader.reload(), HasSubstr(reason));
    EXPECT_EQ(occupants(), "A 0-60") << more;
  }
  write("B", "", "elsewhere");
  EXPECT_THAT(reloader.reload(), HasSubstr("a new state_dir needs a restart"));
}

TEST_F(Reloads, ShowARefusalInStatusUntilOneWorks) {
  write("A", "windw: 1s");
  reloader.reload();
  work_at(1s);
  EXPECT_THAT(trouble(), HasSubstr("the last reload was refused"));
  write("A");
  reloader.reload();
  work_at(2s);
  EXPECT_EQ(trouble(), "");
}

TEST_F(Reloads, BringTheOldConfigurationBackOnceAFailingStoreWorks) {
  alter_store("ALTER TABLE hub_reports RENAME TO damaged");
  write("B");
  work_at(10s);
  EXPECT_THAT(reloader.reload(), HasSubstr("no such table"));
  work_at(20s);
  EXPECT_FALSE(reloader.drained());
  EXPECT_EQ(reloader.ports(), 2) << "the ventilator is still recorded";
  alter_store("ALTER TABLE damaged RENAME TO hub_reports");
  work_at(30s);
  work_at(31s);
  EXPECT_TRUE(reloader.drained());
  EXPECT_EQ(occupants(), "A 0-60");
}

TEST_F(Reloads, LeaveAnErrorThatIsNotTheStoresOutOfStoreTrouble) {
  Config config = load_config(write("A", replay_bed("{type: simulator, duration: 1min, speed: max}")),
                              support::project_path("profiles"));
  Database database(":memory:");
  migrate(database, store_migrations());
  config.beds.erase(config.beds.begin());
  Acquisitions none(io, {}, clock);
  const auto fail = [] { throw Error(ErrorKind::network, "the wire is down"); };
  const auto gateway = Gateway::start(config, {io, database, none, clock, fail}, clock().wall);
  while (gateway->work()) {
  }
  EXPECT_THAT(log.text(), HasSubstr("error charting: the wire is down"));
  EXPECT_THAT(log.text(), testing::Not(HasSubstr("store:")));
}

}  // namespace
}  // namespace ventgate::gateway
