#include "ventgate/gateway/app/config/load_config.hpp"

#include "support/site_file.hpp"
#include "ventgate/support/errors.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;
using ConfigFile = SiteFileTest;

TEST_F(ConfigFile, WhatIsLeftOutHasItsDocumentedDefault) {
  const Config config = read();
  EXPECT_EQ(config.state_dir, folder.path() / "state");
  EXPECT_EQ(config.window, 60s);
  EXPECT_EQ(config.keep_messages, 7 * 24h);
  EXPECT_EQ(config.corrections, CorrectionPolicy::automatic);
  EXPECT_EQ(config.engine.rules, RuleSet::inflations);
  EXPECT_EQ(config.journal.sync, 5s);
  EXPECT_EQ(config.journal.keep, 30 * 24h);
  EXPECT_EQ(config.journal.keep_bytes, 4'000'000'000);
  EXPECT_FALSE(config.adt || config.audit || config.console || config.hub || config.beds.at(0).placement.patient);
  const DestinationConfig& destination = config.destinations.at(0);
  EXPECT_EQ(destination.window, 60s);
  EXPECT_EQ(destination.retry.first, 500ms);
  EXPECT_EQ(destination.retry.longest, 30s);
  EXPECT_EQ(std::get<MllpSettings>(destination.transport).timeout, 10s);
}

TEST_F(ConfigFile, TheSiteEngineAndJournalAreRead) {
  const Config config = read(R"(timezone: Europe/Berlin
gateway: {name: ICU, eui64: "02-00-00-00-00-00-0a:bc"}
identifier_systems: {GENERAL: "urn:oid:1.2.3"}
window: 5min
keep_messages: 2d
corrections: approve
engine: {rules: published, short_e_time: 400ms, volume_classes_ml_kg: [6, 8, 10], leak_trapped_ml: 2000}
journal: {sync: 1s, keep: 2h, keep_size: 1.5 GB})");
  EXPECT_EQ(config.site.zone.name(), "Europe/Berlin");
  EXPECT_EQ(config.site.eui64, "0200000000000ABC");
  EXPECT_EQ(config.site.identifier_systems.at("GENERAL"), "urn:oid:1.2.3");
  EXPECT_EQ(config.destinations.at(0).window, 5min);
  EXPECT_EQ(config.keep_messages, 48h);
  EXPECT_EQ(config.corrections, CorrectionPolicy::approve);
  EXPECT_EQ(config.engine.rules, RuleSet::published);
  EXPECT_EQ(config.engine.short_e_time, 400ms);
  EXPECT_THAT(config.engine.volume_classes, ElementsAre(6, 8, 10));
  EXPECT_EQ(config.engine.leak_trapped_ml, 2000);
  EXPECT_EQ(config.journal.sync, 1s);
  EXPECT_EQ(config.journal.keep, 2h);
  EXPECT_EQ(config.journal.keep_bytes, 1'500'000'000);
}

TEST_F(ConfigFile, EachFaultOfTheSiteIsNamed) {
  expect_faults({
      {"windwo: 1min", R"(unknown key "windwo"; did you mean "window"?)"},
      {"window: 60", R"(window: "60" is not a duration)"},
      {"window: 2d", R"(window: "2d" is not from 1s to)"},
      {"state_dir:", "state_dir: needs a value"},
      {"timezone: CEST", R"(timezone: unknown time zone "CEST")"},
      {"gateway: {name: A}", R"(gateway: "eui64" is missing)"},
      {"gateway: {name: A, eui64: 02AB}", R"(gateway.eui64: "02AB" is not an EUI-64)"},
      {"identifier_systems: {GENERAL: mrn}", "identifier_systems.GENERAL: expected a URI"},
      {"corrections: aprove", R"(corrections: unknown value "aprove"; did you mean "approve"?)"},
      {"engine: {volume_classes_ml_kg: [6, 8]}", "engine.volume_classes_ml_kg: expected three rising limits"},
      {"engine: {volume_classes_ml_kg: [8, 6, 10]}", "engine.volume_classes_ml_kg: expected three rising limits"},
      {"journal: {keep_size: 4}", R"(journal.keep_size: "4" is not a size)"},
      {"beds: []", "beds: needs at least one entry"},
      {"destinations: []", "destinations: needs at least one entry"},
  });
}

TEST_F(ConfigFile, LoadingThrowsEveryFaultAtOnceWithItsFileAndLine) {
  folder.write("hl7.yaml", support::read_file(folder.path() / "hl7.yaml") + "intervall: 1min\n");
  const std::string error = support::error_of([&] { read("window: soon\njournal:\n  sync: 1s\n  kep: 1d"); });
  EXPECT_THAT(error, testing::AllOf(HasSubstr("/site.yaml:6: window: "), HasSubstr("/site.yaml:9: journal: unknown"),
                                    HasSubstr("/hl7.yaml:5: unknown key")));
  EXPECT_EQ(std::ranges::count(error, '\n'), 2);
}

TEST_F(ConfigFile, NoTwoEntriesShareWhatWouldMixTheirData) {
  const std::string beds = R"(beds:
  - {id: a, location: {unit: U, bed: A}, device: {eui64: 020000000000000A}, source: {type: simulator}}
  - {id: a, location: {unit: U, bed: B}, device: {eui64: 020000000000000B}, source: {type: simulator}}
  - {id: c, location: {unit: U, bed: A}, device: {eui64: 02-00-00-00-00-00-00-0b}, source: {type: simulator}}
)";
  EXPECT_THAT(faults(beds),
              ElementsAre(R"(site.yaml:8: beds[1].id: "a" is already used on line 7)",
                          R"(site.yaml:9: beds[2].device.eui64: "020000000000000B" is already used on line 8)"));
  EXPECT_THAT(faults(beds + "adt: {listen: 127.0.0.1:2576}"),
              testing::Contains(R"(site.yaml:9: beds[2].location: "U^^A" is already used on line 7)"));
  EXPECT_THAT(faults(R"(destinations:
  - {id: a, type: fhir, profile: fhir.yaml, url: "https://a.example", lookup: true}
  - {id: a, type: fhir, profile: fhir.yaml, url: "https://b.example", lookup: true})"),
              ElementsAre(R"(site.yaml:8: destinations[1].id: "a" is already used on line 7)",
                          R"(site.yaml:8: destinations[1].lookup: "lookup" is already used on line 7)"));
  EXPECT_THAT(faults("window: 1s\nwindow: 2s"), ElementsAre(R"(site.yaml:7: the key "window" stands twice)"));
}

TEST_F(ConfigFile, TextThatNoMessageCouldCarryIsReportedOnceWhereItStands) {
  const std::string too_long(21, 'X');
  EXPECT_THAT(faults("gateway: {name: " + too_long + ", eui64: 0200000000000001}"),
              ElementsAre(StartsWith("site.yaml:5: destinations[0]: nothing could be charted here: ")));
  expect_faults({
      {"beds: [{id: a, location: {unit: " + too_long +
           "}, device: {eui64: 020000000000000A}, source: {type: simulator}, patient: {id: 1, authority: A}}]",
       R"(beds[0]: cannot be charted on destination "engine": )"},
      {bed_with("patient: {authority: A, id: " + too_long + "}"), "beds[0].patient: cannot be charted on destination"},
  });
}

TEST_F(ConfigFile, TheStateFolderIsFoundThoughTheRestIsFaulty) {
  EXPECT_EQ(find_state_dir(write_site("window: soon")), folder.path() / "state");
  EXPECT_EQ(find_state_dir(folder.path()), folder.path());
  EXPECT_THAT(support::error_of([&] { find_state_dir(write_site("state_dir:")); }), HasSubstr("needs a value"));
}

class CollectorFile : public SiteFileTest {
 protected:
  std::filesystem::path write_collector(const std::string& beds) {
    return folder.write("collector.yaml",
                        "state_dir: state\nnats: {url: nats://localhost, clock_limit: 9s}\nbeds: " + beds);
  }
};

TEST_F(CollectorFile, ItsSectionsAreRead) {
  const CollectorConfig config = load_collector_config(write_collector("[{id: a, source: {type: simulator}}]"));
  EXPECT_THAT(config.nats.servers, ElementsAre(Address{"localhost", 4222}));
  EXPECT_EQ(config.clock_limit, 9s);
  EXPECT_EQ(config.publish_every, 2s);
  EXPECT_EQ(config.beds.at(0).id, "a");
  EXPECT_TRUE(std::holds_alternative<LiveSettings>(config.beds.at(0).source));
}

TEST_F(CollectorFile, EachFaultIsNamed) {
  for (const FaultCase& each : std::vector<FaultCase>{
           {"[{id: a, source: {type: simulator}, patient: {id: 1}}]",
            "3: beds[0].patient: a collector knows no patient"},
           {"[{id: a, source: {type: nats}}]", "3: beds[0].source.type: this type is for a hub"},
           {"[{id: a.b, source: {type: simulator}}]", R"(3: beds[0].id: "a.b" cannot be used with NATS)"},
           {"[{id: a, source: &s {type: simulator}}, {id: a, source: *s}]", R"(3: beds[1].id: "a" is already used)"},
           {"[{id: a, source: {type: replay, path: secret}}]", R"(1: "timezone" is missing)"}}) {
    EXPECT_THAT(support::error_of([&] { load_collector_config(write_collector(each.change)); }),
                HasSubstr("/collector.yaml:" + each.fault));
  }
}

TEST_F(CollectorFile, AFileForTheOtherCommandIsNamedAsSuch) {
  const std::filesystem::path collector = write_collector("[]");
  EXPECT_THAT(support::error_of([&] { load_config(collector, shipped); }), HasSubstr("is for `ventgate collect`"));
  EXPECT_THAT(support::error_of([&] { find_state_dir(collector); }), HasSubstr("a collector has no store"));
  EXPECT_THAT(support::error_of([&] { load_collector_config(write_site("")); }), HasSubstr("is for `ventgate run`"));
}

}  // namespace
}  // namespace ventgate::gateway
