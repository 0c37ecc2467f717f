#include "ventgate/gateway/console/api/routes.hpp"

#include <array>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/gateway/platform/base/installation.hpp"

namespace ventgate::gateway {

std::span<const ApiRoute> api_routes() {
  using enum ConsoleRole;
  static constexpr auto routes = std::to_array<ApiRoute>({
      {"POST", "/session", std::nullopt, api::sign_in},
      {"GET", "/session", viewer, api::session},
      {"DELETE", "/session", viewer, api::sign_out},
      {"GET", "/audit", analyst, api::audit_log, "user patient before"},
      {"GET", "/openapi.yaml", viewer, api::description},

      {"GET", "/beds", viewer, api::beds},
      {"GET", "/beds/{bed}/breaths", viewer, api::breaths, "from until last"},
      {"GET", "/beds/{bed}/manual-entries", viewer, api::manual_entries, "from until last"},
      {"GET", "/beds/{bed}/waveform", viewer, api::waveform, "at"},
      {"GET", "/beds/{bed}/live", viewer, api::live},

      {"GET", "/destinations", viewer, api::destinations},
      {"POST", "/destinations/{destination}/actions", analyst, api::change_destination},
      {"GET", "/messages", viewer, api::messages, "destination bed state id from until before"},
      {"GET", "/messages/{number}", viewer, api::message},
      {"POST", "/messages/{number}/actions", analyst, api::change_message},

      {"GET", "/patients", viewer, api::patients},
      {"POST", "/associations", analyst, api::associate},
      {"POST", "/associations/{association}/end", analyst, api::end_association},
      {"DELETE", "/associations/{association}", analyst, api::cancel_association},
      {"POST", "/corrections/approval", analyst, api::approve},

      {"GET", "/destinations/{destination}/profile", viewer, api::profile},
      {"POST", "/destinations/{destination}/profile/preview", analyst, api::preview_profile},
      {"PUT", "/destinations/{destination}/profile", analyst, api::apply_profile},
  });
  return routes;
}

WebReply api::description(const ApiCall& /*call*/) {
  return {200, read_text_file(shipped_folder() / "web/openapi.yaml"), "application/yaml"};
}

}  // namespace ventgate::gateway
