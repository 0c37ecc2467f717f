#include "ventgate/gateway/ehr/fhir/fhir_transport.hpp"

#include "ventgate/gateway/ehr/fhir/auth/client.hpp"
#include "ventgate/gateway/ehr/fhir/writing/uploader.hpp"

namespace ventgate::gateway {
namespace {

class FhirTransport final : public Transport {
 public:
  explicit FhirTransport(const FhirSettings& settings)
      : client_(settings),
        uploader_(
            [this](const HttpRequest& request) { return client_.exchange(request); }, [] { return host_clock().wall; },
            settings.mode,
            [subject = settings.log_subject](LogLevel level, std::string_view text) { log(level, subject, text); }) {}

  Outcome send(const mapping::Message& message) override {
    Outcome outcome = client_.cancelled() ? Outcome{Outcome::Kind::retry, "stopping"} : uploader_.send(message);
    client_.conceal(outcome.reason);
    client_.conceal(outcome.reply);
    return outcome;
  }

  void cancel() override { client_.cancel(); }

 private:
  FhirClient client_;
  FhirUploader uploader_;
};

}  // namespace

std::unique_ptr<Transport> make_fhir_transport(const FhirSettings& settings) {
  return std::make_unique<FhirTransport>(settings);
}

}  // namespace ventgate::gateway
