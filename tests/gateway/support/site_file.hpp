#pragma once

#include <string>
#include <vector>

#include <gmock/gmock.h>

#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {

// Reads a small, sound site.yaml with one change. Beside it are the profiles hl7.yaml and fhir.yaml, which have one row
// each and so are quick to read, and a file named `secret`.
class SiteFileTest : public testing::Test {
 protected:
  // A change, and how its only fault starts after "site.yaml:6: ".
  struct FaultCase {
    std::string change;
    std::string fault;
  };

  SiteFileTest();

  // `change` starts on line 6. It replaces the sound file's section of the same name, if there is one.
  std::filesystem::path write_site(const std::string& change);
  // Throws if there is a fault.
  Config read(const std::string& change = "");
  std::vector<std::string> faults(const std::string& change);
  void expect_faults(const std::vector<FaultCase>& cases);
  [[nodiscard]] std::vector<std::string> without_folder(std::vector<std::string> lines) const;

  // These make a change from the keys of one bed, source or destination.
  static std::string bed_with(const std::string& keys, const std::string& source = "type: simulator");
  static std::string source_with(const std::string& keys) { return bed_with("", keys); }
  static std::string mllp_with(const std::string& keys, const std::string& host = "127.0.0.1");
  static std::string fhir_with(const std::string& keys, const std::string& url = "https://ehr.example/fhir");

  support::ScratchFolder folder;
  std::filesystem::path shipped = support::project_path("profiles");
};

}  // namespace ventgate::gateway
