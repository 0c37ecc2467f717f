#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <utility>

namespace ventgate::gateway {

// A password, token or key. It converts to nothing, so neither fmt nor a stream can print it.
class Secret {
 public:
  Secret() = default;
  explicit Secret(std::string text) : text_(std::move(text)) {}

  [[nodiscard]] const std::string& reveal() const { return text_; }
  bool operator==(const Secret&) const = default;

 private:
  std::string text_;
};

// Settings hold only where a secret is kept. It is read when needed, so a file can be replaced while the gateway runs.
struct SecretSource {
  std::string name;  // of the setting
  std::filesystem::path file;
  std::string variable;  // of the environment, if there is no file
};

struct KeySource {
  SecretSource pem;
  std::optional<SecretSource> passphrase;
};

// Drops line ends from the end. If the secret is missing or empty, it throws a configuration Error that names neither
// file nor variable, since the secret itself may have been typed in their place.
Secret read_secret(const SecretSource& source);

}  // namespace ventgate::gateway
