#include "support/site_file.hpp"

namespace ventgate::gateway {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;

class ConfigSections : public SiteFileTest {
 protected:
  template <class Settings>
  Settings source(const std::string& keys) {
    return std::get<Settings>(read(source_with(keys)).beds.at(0).source);
  }
  FhirSettings fhir(const std::string& keys) {
    return std::get<FhirSettings>(read(fhir_with(keys)).destinations.at(0).transport);
  }
};

TEST_F(ConfigSections, APatientIsReadAsTyped) {
  const Config config =
      read(bed_with("patient: {id: 00123, authority: GENERAL, birth_date: 1970-01-31, sex: Male, height_cm: 180}"));
  const mapping::Patient& patient = config.beds.at(0).placement.patient.value();
  EXPECT_EQ(patient.identifier, (mapping::PatientId{"00123", "GENERAL"}));
  EXPECT_EQ(patient.birth_date, 1970y / 1 / 31);
  EXPECT_EQ(patient.sex, Sex::male);
  EXPECT_EQ(patient.height_cm, 180);
}

TEST_F(ConfigSections, ACableAndItsSettingsPortHaveTheirOwnDefaults) {
  const auto live = source<LiveSettings>(
      "type: serial, usb: {vendor: 0x0403, product: 60aB, serial: A1}, settings: {type: serial, port: /dev/ttyS1}");
  const auto& waveform = std::get<adapters::SerialEndpoint>(live.endpoint);
  EXPECT_EQ(std::get<adapters::UsbIdentity>(waveform.port), (adapters::UsbIdentity{0x403, 0x60AB, "A1"}));
  EXPECT_EQ(waveform.baud, 38'400);
  EXPECT_EQ(std::get<adapters::SerialEndpoint>(live.poll.value().endpoint).baud, 9600);
  EXPECT_EQ(live.poll->command, adapters::SettingsCommand::sndf);

  const auto tcp = source<LiveSettings>("type: tcp, host: bed.example, port: 4001, silence: 5s");
  EXPECT_EQ(std::get<adapters::TcpEndpoint>(tcp.endpoint), (adapters::TcpEndpoint{"bed.example", 4001}));
  EXPECT_EQ(tcp.silence, 5s);
  EXPECT_FALSE(tcp.poll);
}

TEST_F(ConfigSections, AReplayHasASpeedAndASimulatorEndsOnlyWithADuration) {
  const std::string replay = "type: replay, path: secret, ";
  EXPECT_EQ(std::get<RecordedFile>(source<ReplaySettings>(replay).recording).path, folder.path() / "secret");
  EXPECT_EQ(source<ReplaySettings>(replay).speed, 1);
  EXPECT_EQ(source<ReplaySettings>(replay + "speed: 10x").speed, 10);
  EXPECT_EQ(source<ReplaySettings>(replay + "speed: max").speed, std::nullopt);
  EXPECT_TRUE(source<LiveSettings>("type: simulator").poll);
  const auto run = source<ReplaySettings>("type: simulator, duration: 2h");
  EXPECT_EQ(std::get<SimulatedRun>(run.recording).duration, 2h);
  EXPECT_TRUE(run.shift_to_now);
}

TEST_F(ConfigSections, EachFaultOfABedIsNamed) {
  const std::string usb = "usb: {vendor: 0403, product: 6001, serial: A1}";
  expect_faults({
      {bed_with("patient: {id: 1}"), R"(beds[0].patient: "authority" is missing)"},
      {bed_with("patient: {id: 1, authority: A, birth_date: 31.1.1970}"),
       "beds[0].patient.birth_date: expected a date"},
      {source_with("type: cable"), R"(beds[0].source.type: unknown value "cable")"},
      {source_with("type: serial"), R"(beds[0].source: "port" is missing)"},
      {source_with("type: serial, port: a, baud: 300"), R"(beds[0].source.baud: unknown value "300")"},
      {source_with("type: serial, port: a, " + usb), "beds[0].source.usb: use either this or `port`"},
      {source_with("type: serial, usb: {vendor: 403, product: 6001, serial: A1}"),
       "beds[0].source.usb.vendor: expected four hexadecimal digits"},
      {source_with("type: tcp, host: a, port: 1, baud: 9600"), R"(beds[0].source: unknown key "baud")"},
      {source_with("type: tcp, host: a, port: 70000"), R"(beds[0].source.port: "70000" is not a number from 1 to)"},
      {source_with("type: replay, path: absent"), "beds[0].source.path: absent cannot be read: No such file"},
      {source_with("type: replay, path: secret, speed: fast"), "beds[0].source.speed: expected recorded, max, or"},
      {source_with("type: replay, path: secret, start: noon"), R"(beds[0].source.start: "noon" is not a time)"},
      {source_with("type: replay, path: secret, rate_hz: x"), "beds[0].source.rate_hz: "},
      {source_with("type: replay, path: secret, start: '2030-01-05T10:00:00', shift_to_now: true"),
       "beds[0].source.start: use either this or shift_to_now"},
      {source_with("type: simulator, speed: 2"), "beds[0].source: `speed` and `start` need a `duration`"},
      {source_with("type: nats"), "beds[0].source: this type needs `nats: {url: ...}`"},
      {source_with("type: nats, collector: a/b/c") + "\nnats: {url: nats://localhost}",
       "beds[0].source.collector: expected a collector's name"},
  });
}

TEST_F(ConfigSections, AnMllpDestinationIsRead) {
  const Config config = read(mllp_with("application: EHR, timeout: 3s, retry: {first: 1s, longest: 1min}"));
  const DestinationConfig& destination = config.destinations.at(0);
  EXPECT_EQ(std::get<MllpSettings>(destination.transport).address, (Address{"127.0.0.1", 2575}));
  EXPECT_EQ(std::get<MllpSettings>(destination.transport).timeout, 3s);
  EXPECT_EQ(destination.receiver.application, "EHR");
  EXPECT_EQ(destination.retry.first, 1s);
  EXPECT_EQ(destination.retry.longest, 1min);
  EXPECT_EQ(destination.profile_file, folder.path() / "hl7.yaml");
}

TEST_F(ConfigSections, AFhirDestinationFollowsItsProfileUnlessItSaysOtherwise) {
  EXPECT_EQ(fhir("").mode, std::nullopt);
  folder.write("base.yaml", support::read_file(folder.path() / "fhir.yaml"));
  folder.write("fhir.yaml", "extends: ./base.yaml\ninterval: 15min\nfhir: {mode: put}");
  EXPECT_EQ(read(fhir_with("")).destinations.at(0).window, 15min);
  EXPECT_EQ(fhir("").mode, (WriteMode{.transactions = false, .derived_ids = true}));
  EXPECT_EQ(fhir("mode: transaction").mode, WriteMode{});
  EXPECT_EQ(fhir("mode: auto").mode, std::nullopt);
}

TEST_F(ConfigSections, ALookupHasTheShippedCodesOrItsOwn) {
  EXPECT_FALSE(fhir("lookup: false").lookup);
  EXPECT_THAT(fhir("lookup: true").lookup.value().height_codes, testing::Contains("http://loinc.org|8302-2"));
  EXPECT_THAT(fhir("lookup: {height_codes: [a|b]}").lookup.value().height_codes, ElementsAre("a|b"));
}

TEST_F(ConfigSections, EachFaultOfADestinationIsNamed) {
  expect_faults({
      {mllp_with("url: a"), R"(destinations[0]: unknown key "url")"},
      {mllp_with("tls: true", "engine:2575"), R"(destinations[0].host: "engine:2575" is not a host name)"},
      {mllp_with("retry: {first: 0s}"), R"(destinations[0].retry.first: "0s" is not from)"},
      {"destinations: [{id: a, type: mllp, host: localhost, port: 1, profile: fhir.yaml}]",
       "destinations[0].profile: this profile makes FHIR, which needs `type: fhir`"},
      {fhir_with("", "ehr.example"), "destinations[0].url: expected a URL"},
      {fhir_with("mode: putt"), R"(destinations[0].mode: unknown value "putt"; did you mean "put"?)"},
      {fhir_with("lookup: {height_codes: [8302-2]}"), "destinations[0].lookup.height_codes[0]: expected a code system"},
      {fhir_with("lookup: {height_codes: []}"), "destinations[0].lookup.height_codes: needs at least one entry"},
  });
}

TEST_F(ConfigSections, AdtHearsOnlyThisMachineAndThisFacilityByDefault) {
  const AdtSettings usual = read("adt: {listen: localhost:2576}").adt.value();
  EXPECT_EQ(usual.listen, (Address{"127.0.0.1", 2576}));
  EXPECT_THAT(usual.allow, ElementsAre("127.0.0.0/8", "::1"));
  EXPECT_THAT(usual.facilities, ElementsAre("GENERAL"));
  const AdtSettings own = read("adt: {listen: localhost:2576, allow: [192.0.2.0/24], facilities: []}").adt.value();
  EXPECT_THAT(own.allow, ElementsAre("192.0.2.0/24"));
  EXPECT_THAT(own.facilities, testing::IsEmpty());
}

TEST_F(ConfigSections, TheConsoleAnswersToItsOwnAddressAndTheListedNames) {
  const auto hosts = [&](const std::string& keys) {
    return read("console: {allow_plain_text: true, " + keys + "}").console.value().hosts;
  };
  using testing::UnorderedElementsAre;
  EXPECT_THAT(hosts("listen: 127.0.0.2:8840"), UnorderedElementsAre("localhost", "127.0.0.1", "::1", "127.0.0.2"));
  EXPECT_THAT(hosts("listen: 192.0.2.1:8840, hosts: [ICU.example]"), UnorderedElementsAre("icu.example", "192.0.2.1"));
  EXPECT_THAT(hosts("listen: 0.0.0.0:8840, hosts: [icu]"),
              UnorderedElementsAre("icu", "localhost", "127.0.0.1", "::1"));
}

TEST_F(ConfigSections, TheConsoleTakesManualEntriesFromTheFirstFhirDestination) {
  const std::string console = "\nconsole: {listen: localhost:8840, sign_in_idle: 5min}";
  const ConsoleSettings settings = read(fhir_with("") + console).console.value();
  EXPECT_EQ(settings.manual_entries_from, "ehr");
  EXPECT_EQ(settings.sign_in_idle, 5min);
  EXPECT_EQ(settings.sign_in_lifetime, 12h);
  EXPECT_EQ(read(console).console.value().manual_entries_from, "");
}

TEST_F(ConfigSections, AHubKeepsThreeReplicasOnceItHasThreeServers) {
  const HubSettings one = read("nats: {url: nats://localhost}").hub.value();
  EXPECT_EQ(one.replicas, 1);
  EXPECT_EQ(one.nats.group, "main");
  EXPECT_FALSE(one.nats.tls);
  const HubSettings three =
      read("nats: {url: ['tls://a:1/, tls://b', 'tls://c:3'], name: hub-1, lease: 4s}").hub.value();
  EXPECT_THAT(three.nats.servers, ElementsAre(Address{"a", 1}, Address{"b", 4222}, Address{"c", 3}));
  EXPECT_EQ(three.replicas, 3);
  EXPECT_EQ(three.nats.name, "hub-1");
  EXPECT_EQ(three.lease, 4s);
  EXPECT_TRUE(three.nats.tls);
}

TEST_F(ConfigSections, TheAuditRepositoryIsReadWithTheShippedCodes) {
  const AuditSettings audit = read("audit: {host: audit.example, port: 6514, tls: true}").audit.value();
  EXPECT_EQ(audit.address, (Address{"audit.example", 6514}));
  EXPECT_TRUE(audit.tls);
  EXPECT_EQ(audit.codes.application.code, "110150");
}

TEST_F(ConfigSections, EachFaultOfAListenerOrOfNatsIsNamed) {
  const std::string adt = "adt: {listen: localhost:2576, ";
  const std::string console = "console: {listen: localhost:8840, ";
  expect_faults({
      {"adt: {listen: 2576}", R"(adt.listen: "2576" is not an address of this machine and a port)"},
      {"adt: {listen: icu.example:2576}", R"(adt.listen: "icu.example:2576" is not an address)"},
      {"adt: {listen: 0.0.0.0:2576, allow_plain_text: true}", "adt.listen: whoever reaches this port decides"},
      {adt + "allow: [engine.example]}", "adt.allow[0]: expected an IP address or a network"},
      {adt + "allow: []}", "adt.allow: needs at least one entry"},
      {adt + "character_set: 8859-1}", R"(adt.character_set: unknown character set "8859-1"; did you mean "8859/1"?)"},
      {adt + "height_units: {stone: kg}}", "adt.height_units.stone: expected a length"},
      {"console: {listen: 0.0.0.0:8840, allow_plain_text: true}", "console.listen: list the names or addresses"},
      {console + "hosts: ['icu.example:8840']}", "console.hosts[0]: expected one host name or address with no port"},
      {console + "manual_entries_from: engine}", R"(console.manual_entries_from: "engine" is not the id of a)"},
      {"nats: {url: http://localhost}", "nats.url: expected nats://HOST:PORT"},
      {"nats: {url: []}", "nats.url: needs at least one entry"},
      {"nats: {url: nats://localhost, group: a.b}", R"(nats.group: "a.b" cannot be used with NATS)"},
      {"nats: {url: nats://localhost, user: hub}", R"(nats: "password" is missing)"},
  });
}

}  // namespace
}  // namespace ventgate::gateway
