#include "ventgate/gateway/platform/net/url.hpp"

#include <Poco/Exception.h>
#include <Poco/URI.h>

#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"

namespace ventgate::gateway {

Url parse_url(const std::string& text) {
  // They are refused anywhere in the text, since a slash in a password would make the rest of it look like a path.
  if (text.find_first_of("@#") != std::string::npos) {
    throw Error(ErrorKind::configuration,
                "a URL may hold no user name, password or fragment; credentials belong under `auth`");
  }
  Poco::URI url;
  try {
    url = text;
  } catch (const Poco::SyntaxException&) {
    url.clear();
  }
  if ((url.getScheme() != "http" && url.getScheme() != "https") || url.getHost().empty() ||
      text.find(' ') != std::string::npos || printable(text, text.size() + 1) != text) {
    throw Error(ErrorKind::configuration, "expected a URL such as https://ehr.example/fhir");
  }
  return {url.getScheme() == "https", {url.getHost(), url.getPort()}, url.getAuthority(), url.getPathEtc()};
}

std::string percent_encode(const std::string& text, const std::string& reserved) {
  std::string encoded;
  Poco::URI::encode(text, reserved, encoded);
  return encoded;
}

std::optional<std::string> percent_decode(std::string_view text, bool plus_is_space) {
  std::string decoded;
  try {
    Poco::URI::decode(std::string(text), decoded, plus_is_space);
  } catch (const Poco::SyntaxException&) {
    return std::nullopt;
  }
  return decoded;
}

}  // namespace ventgate::gateway
