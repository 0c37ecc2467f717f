#include "ventgate/gateway/app/test_ehr/test_ehr.hpp"

#include <cstdio>
#include <memory>

#include <CLI/CLI.hpp>

#include "ventgate/core/base/error.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"

namespace ventgate::gateway {

Action define_test_ehr(CLI::App& command) {
  auto settings = std::make_shared<TestEhrSettings>();
  command.add_option("--mllp-port", settings->mllp_port, "For HL7 v2, on 127.0.0.1; 0 takes any free port")
      ->check(CLI::Range(0, 65535))
      ->capture_default_str();
  command.add_option("--http-port", settings->http_port, "For FHIR at /fhir and the flowsheet at /; 0 as above")
      ->check(CLI::Range(0, 65535))
      ->capture_default_str();
  command.add_option("--patient", settings->patients.identifiers,
                     "Know only the patients with these identifiers; by default any is a test patient's");
  return [settings] {
    if (std::fputs(run_test_ehr(*settings).c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
      throw Error(ErrorKind::storage, "cannot write the flowsheet to standard output");
    }
    return 0;
  };
}

}  // namespace ventgate::gateway
