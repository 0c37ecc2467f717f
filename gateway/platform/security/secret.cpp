#include "ventgate/gateway/platform/security/secret.hpp"

#include <cstdlib>
#include <system_error>

#include <fmt/format.h>
#include <unistd.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"

namespace ventgate::gateway {

Secret read_secret(const SecretSource& source) {
  const auto fault = [&](std::string_view what) {
    return Error(ErrorKind::configuration,
                 fmt::format("the {} of {} {}", source.file.empty() ? "variable" : "file", source.name, what));
  };
  std::string text;
  if (source.file.empty()) {
    const char* value = std::getenv(source.variable.c_str());  // NOLINT(concurrency-mt-unsafe): nothing sets one
    if (value == nullptr) {
      throw fault("is not set in the environment");
    }
    text = value;
  } else if (access(source.file.c_str(), R_OK) != 0) {
    throw fault("cannot be read: " + std::generic_category().message(errno));
  } else if (std::error_code ignored; !is_regular_file(source.file, ignored)) {
    // A pipe could be read only once, and might block for ever.
    throw fault("is not a regular file");
  } else {
    try {
      text = read_text_file(source.file);
    } catch (const Error&) {
      throw fault("is not UTF-8 text; a key must be in PEM form");
    }
  }
  text.erase(text.find_last_not_of("\r\n") + 1);
  if (text.empty()) {
    throw fault("is empty");
  }
  return Secret(std::move(text));
}

}  // namespace ventgate::gateway
