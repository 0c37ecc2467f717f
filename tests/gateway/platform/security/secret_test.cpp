#include "ventgate/gateway/platform/security/secret.hpp"

#include <cstdlib>

#include <gmock/gmock.h>

#include "ventgate/support/errors.hpp"
#include "ventgate/support/files.hpp"

namespace ventgate::gateway {
namespace {

static_assert(!std::is_convertible_v<Secret, std::string> && !std::is_convertible_v<Secret, std::string_view>);

TEST(SecretSource, AFileIsReadEachTimeWithoutItsLastLineEnds) {
  const support::ScratchFolder folder;
  const SecretSource source{"token", folder.write("token", " one\ntwo \r\n\n")};
  EXPECT_EQ(read_secret(source).reveal(), " one\ntwo ");
  folder.write("token", "renewed");
  EXPECT_EQ(read_secret(source).reveal(), "renewed");
}

TEST(SecretSource, AVariableIsReadAndMayNotBeEmpty) {
  const SecretSource source{.name = "token", .variable = "VENTGATE_TEST_SECRET"};
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs.
  setenv(source.variable.c_str(), "open sesame\n", 1);
  EXPECT_EQ(read_secret(source).reveal(), "open sesame");
  setenv(source.variable.c_str(), "", 1);
  EXPECT_EQ(support::error_of([&] { read_secret(source); }), "the variable of token is empty");
  unsetenv(source.variable.c_str());
  // NOLINTEND(concurrency-mt-unsafe)
  EXPECT_EQ(support::error_of([&] { read_secret(source); }), "the variable of token is not set in the environment");
}

// The secret itself may have been typed in place of the file's name.
TEST(SecretSource, AnErrorNamesTheSettingAndNotTheFile) {
  const support::ScratchFolder folder;
  const std::vector<std::pair<std::filesystem::path, std::string>> cases{
      {folder.path() / "hunter2", "cannot be read: No such file or directory"},
      {folder.path(), "is not a regular file"},
      {folder.write("blank", "\r\n"), "is empty"},
      {folder.write("binary", "hunter2\xFF"), "is not UTF-8 text; a key must be in PEM form"},
  };
  for (const auto& [file, why] : cases) {
    const SecretSource source{"password", file};
    EXPECT_EQ(support::error_of([&] { read_secret(source); }), "the file of password " + why);
  }
}

}  // namespace
}  // namespace ventgate::gateway
