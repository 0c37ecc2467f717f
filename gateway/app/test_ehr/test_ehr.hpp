#pragma once

#include <cstdint>
#include <string>

#include "ventgate/gateway/app/test_ehr/flowsheet/record.hpp"

namespace ventgate::gateway {

struct TestEhrSettings {
  // Both ports are on 127.0.0.1. With 0 the system picks a free one.
  std::uint16_t mllp_port = 2575;
  std::uint16_t http_port = 8080;
  TestPatients patients;
};

// Says on standard error where it listens, receives until SIGINT or SIGTERM, and returns the flowsheet.
std::string run_test_ehr(const TestEhrSettings& settings);

}  // namespace ventgate::gateway
