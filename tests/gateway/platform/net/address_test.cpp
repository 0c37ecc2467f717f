#include "ventgate/gateway/platform/net/address.hpp"

#include <gmock/gmock.h>

#include "ventgate/gateway/platform/net/url.hpp"
#include "ventgate/support/errors.hpp"

namespace ventgate::gateway {
namespace {

TEST(Loopback, IsKnownFromTheTextAlone) {
  for (const char* host : {"127.0.0.1", "127.255.0.9", "::1", "0:0:0:0:0:0:0:1", "::ffff:127.0.0.1", "LocalHost"}) {
    EXPECT_TRUE(is_loopback(host)) << host;
  }
  for (const char* host :
       {"", "0.0.0.0", "::", "128.0.0.1", "::ffff:192.0.2.1", "127.0.0.1.example", "localhost.example", "0127.0.0.1"}) {
    EXPECT_FALSE(is_loopback(host)) << host;
  }
}

TEST(Url, HasItsSchemesPort) {
  EXPECT_EQ(parse_url("HTTPS://ehr.example/fhir").address, (Address{"ehr.example", 443}));
  EXPECT_TRUE(parse_url("HTTPS://ehr.example/fhir").secure);
  EXPECT_EQ(parse_url("http://[::1]:8080").address, (Address{"::1", 8080}));
}

TEST(Url, IsRefusedWithoutBeingRepeated) {
  for (const char* url : {"hunter2:8080/fhir", "http://hunter2:99999/fhir", "ftp://hunter2", "http://a/\r\nhunter2",
                          "http://me:hunter2@127.0.0.1/fhir", "http://a/#hunter2"}) {
    EXPECT_THAT(support::error_of([&] { parse_url(url); }),
                testing::AllOf(testing::HasSubstr("a URL"), testing::Not(testing::HasSubstr("hunter2"))));
  }
}

}  // namespace
}  // namespace ventgate::gateway
