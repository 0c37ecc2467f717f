#include "support/site_file.hpp"

namespace ventgate::gateway {

SiteFileTest::SiteFileTest() {
  const std::string rows = R"(
device: {code: 1^Device^L, vmds: {airway: {code: 2^Airway^L, channels: {breaths: 3^Breaths^L}}}}
rows: {tvi: {quantity: tvi_ml, statistic: median, code: 4^Volume^L, channel: breaths}}
)";
  folder.write("hl7.yaml", "format: hl7v2\nhl7: {longest: {MSH-3.1: 20, PV1-3.1: 20, PID-3.1: 15}}" + rows);
  folder.write("fhir.yaml", "format: fhir\nfhir: {device_tree: false, systems: {L: 'urn:example:codes'}}" + rows);
  folder.write("secret", "open-sesame\n");
}

std::filesystem::path SiteFileTest::write_site(const std::string& change) {
  const std::vector<std::pair<std::string, std::string>> sections{
      {"state_dir:", "state_dir: state"},
      {"timezone:", "timezone: UTC"},
      {"gateway:", "gateway: {name: VENTGATE, facility: GENERAL, eui64: 0200000000000001}"},
      {"beds:", bed_with("")},
      {"destinations:", mllp_with("")},
  };
  std::string text;
  for (const auto& [key, line] : sections) {
    text += ("\n" + change).find("\n" + key) == std::string::npos ? line + "\n" : "\n";
  }
  return folder.write("site.yaml", text + change);
}

Config SiteFileTest::read(const std::string& change) { return load_config(write_site(change), shipped); }

std::vector<std::string> SiteFileTest::faults(const std::string& change) {
  mapping::Faults found;
  read_config(mapping::Setting::load(write_site(change), found), shipped, found);
  return without_folder(found.all());
}

void SiteFileTest::expect_faults(const std::vector<FaultCase>& cases) {
  for (const FaultCase& each : cases) {
    EXPECT_THAT(faults(each.change), testing::ElementsAre(testing::StartsWith("site.yaml:6: " + each.fault)))
        << each.change;
  }
}

std::vector<std::string> SiteFileTest::without_folder(std::vector<std::string> lines) const {
  const std::string prefix = folder.path().string() + "/";
  for (std::string& line : lines) {
    for (std::size_t at = line.find(prefix); at != std::string::npos; at = line.find(prefix)) {
      line.erase(at, prefix.size());
    }
  }
  return lines;
}

std::string SiteFileTest::bed_with(const std::string& keys, const std::string& source) {
  return "beds: [{id: micu-12, location: {unit: MICU}, device: {eui64: 0200000000000002}, source: {" + source + "}, " +
         keys + "}]";
}

std::string SiteFileTest::mllp_with(const std::string& keys, const std::string& host) {
  return "destinations: [{id: engine, type: mllp, profile: hl7.yaml, host: '" + host + "', port: 2575, " + keys + "}]";
}

std::string SiteFileTest::fhir_with(const std::string& keys, const std::string& url) {
  return "destinations: [{id: ehr, type: fhir, profile: fhir.yaml, url: '" + url + "', " + keys + "}]";
}

}  // namespace ventgate::gateway
