#include <algorithm>
#include <memory>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/commands/commands.hpp"
#include "ventgate/gateway/app/config/load_config.hpp"
#include "ventgate/gateway/ehr/fhir/auth/signing_key.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"

namespace ventgate::gateway {
namespace {

std::vector<Json> public_keys(const Config& config, const std::string& only) {
  std::vector<Json> keys;
  for (const DestinationConfig& destination : config.destinations) {
    const auto* fhir = std::get_if<FhirSettings>(&destination.transport);
    const auto* smart = fhir != nullptr ? std::get_if<SmartAuth>(&fhir->auth) : nullptr;
    if (smart == nullptr || (!only.empty() && destination.id != only)) {
      continue;
    }
    Json key = SigningKey(*smart).public_jwk();
    const auto same = std::ranges::find(keys, key["kid"].text(), [](const Json& each) { return each["kid"].text(); });
    if (same == keys.end()) {
      keys.push_back(std::move(key));
    } else if (*same != key) {
      throw Error(ErrorKind::usage,
                  fmt::format("two keys have the kid {}; choose one with --destination", quote(key["kid"].text())));
    }
  }
  if (keys.empty()) {
    throw Error(ErrorKind::configuration,
                fmt::format("no destination {}has `auth: {{type: smart}}`", only.empty() ? "" : quote(only) + " "));
  }
  return keys;
}

}  // namespace

Action define_jwks(CLI::App& command) {
  auto file = std::make_shared<std::string>();
  auto destination = std::make_shared<std::string>();
  command.add_option("CONFIG", *file, "The configuration file")->required();
  command.add_option("--destination", *destination, "Only the key of the destination with this id");
  return [file, destination] {
    const Config config = load_config(*file, shipped_profiles_folder());
    fmt::print("{}\n", Json().set("keys", Json::array(public_keys(config, *destination))).write());
    return 0;
  };
}

}  // namespace ventgate::gateway
