#include <fmt/format.h>
#include <gmock/gmock.h>

#include "../scene.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::mapping {
namespace {

using ShippedCodes = support::SharedDataTest;

std::vector<Profile> all_shipped() {
  std::vector<Profile> profiles;
  for (const auto& file : std::filesystem::directory_iterator(support::project_path("profiles"))) {
    if (file.path().extension() == ".yaml") {
      profiles.push_back(shipped_profile(file.path().stem()));
    }
  }
  EXPECT_GE(profiles.size(), 2);
  return profiles;
}

bool is_private(const Coding& coding) {
  const bool mdc = coding.system == "MDC" || coding.system == "urn:iso:std:iso:11073:10101";
  return mdc && std::stoi(coding.code) % 0x10000 >= 0xF000;
}

std::vector<Coding> codes_of(const Profile& profile) {
  std::vector<Coding> codes{profile.device.mds};
  std::ranges::transform(profile.device.vmds, std::back_inserter(codes), &DeviceTree::Vmd::code);
  std::ranges::transform(profile.device.channels, std::back_inserter(codes), &DeviceTree::Channel::code);
  for (const auto& code : {profile.hl7.manufacturer_code, profile.hl7.model_code}) {
    if (code) {
      codes.push_back(*code);
    }
  }
  for (const Row& row : profile.rows) {
    codes.insert(codes.end(), row.codes.begin(), row.codes.end());
  }
  return codes;
}

bool has_text(std::string_view whole, const std::string& part) { return whole.find(part) != std::string_view::npos; }

TEST_F(ShippedCodes, EveryCodeThatIsNotPrivateIsSourcedWithItsName) {
  const std::string terms = support::read_file(shared_path("standards/terms.csv"));
  const std::string framework = support::read_file(shared_path("standards/ihe-pcd.md"));
  for (const Profile& profile : all_shipped()) {
    for (const Coding& code : codes_of(profile)) {
      EXPECT_TRUE(is_private(code) || has_text(terms, fmt::format(",{},{},", code.code, code.name))) << code.code;
    }
    for (const auto& [kind, code] : profile.hl7.methods) {
      EXPECT_TRUE(has_text(framework, fmt::format("`{}^{}^{}`", code.code, code.name, code.system))) << code.code;
    }
  }
}

TEST_F(ShippedCodes, EveryRowHasTheUnitAndTheLoincCodeOfItsTerm) {
  const std::string terms = support::read_file(shared_path("standards/terms.csv"));
  for (const Row& row : shipped_profile("ihe-pcd").rows) {
    const Coding& code = row.codes.front();
    std::string line = fmt::format(",{},{},{},", row.unit_code.code, row.unit_code.name, row.unit);
    if (!is_private(code)) {
      line = fmt::format(",{},{}{}{},", code.code, code.name, line, row.codes.size() > 1 ? row.codes[1].code : "");
    }
    EXPECT_TRUE(has_text(terms, line)) << row.name << ": " << line;
  }
}

TEST_F(ShippedCodes, EveryUnitThatASiteCanChooseIsSourced) {
  const std::string terms = support::read_file(shared_path("standards/terms.csv"));
  Faults faults;
  const auto units = Setting::load(support::project_path("profiles/base/ventilation.yaml"), faults)["units"].entries();
  EXPECT_FALSE(units.empty());
  for (const auto& [ucum, setting] : units) {
    const std::string code = setting.text().value();
    const auto parts = split(code, '^');
    EXPECT_TRUE(has_text(terms, fmt::format(",{},{},{},", parts.at(0), parts.at(1), ucum))) << code;
  }
}

TEST(MessagesPage, ListsEveryShippedRowWithItsCodesAndUnit) {
  const std::string page = support::read_file(support::project_path("docs/analysts/messages.md"));
  for (const Profile& profile : all_shipped()) {
    for (const Row& row : profile.rows) {
      const auto start = page.find("\n| `" + row.name + "` |");
      ASSERT_NE(start, std::string::npos) << row.name;
      const std::string line = page.substr(start, page.find('\n', start + 1) - start);
      EXPECT_THAT(line, testing::HasSubstr(row.is_text() ? "| text |" : "| " + row.unit + " |"));
      for (const Coding& code : row.codes) {
        EXPECT_THAT(line, testing::HasSubstr(code.code));
      }
    }
  }
}

TEST(MessagesPage, ShowsSamplesThatTheProgramWrites) {
  const std::string page = support::read_file(support::project_path("docs/analysts/messages.md"));
  const auto sample = [&](const std::string& fence) {
    const auto start = page.find(fence) + fence.size();
    return std::string_view(page).substr(start, page.find("\n```", start) - start);
  };
  const std::string oru = Scene().build(shipped_profile("ihe-pcd")).body;
  for (const std::string_view segment : split(sample("```hl7\n"), '\n')) {
    EXPECT_TRUE(has_text(oru, std::string{segment} + '\r')) << segment;
  }
  std::string entry;
  for (const std::string_view line : split(sample("```json\n"), '\n')) {
    entry += trim(line);
  }
  EXPECT_TRUE(has_text(Scene().build(shipped_profile("fhir-pocd")).body, entry)) << entry;
}

}  // namespace
}  // namespace ventgate::mapping
