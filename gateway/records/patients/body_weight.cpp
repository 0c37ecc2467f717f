#include "ventgate/gateway/records/patients/body_weight.hpp"

namespace ventgate::gateway {

BodyWeight predicted_weight(const mapping::Patient& patient, Instant when) {
  constexpr std::chrono::years adult{18};
  if (patient.birth_date && when < std::chrono::sys_days{*patient.birth_date + adult}) {
    return {.why_not = "the patient is under 18, and predicted body weight is an adult formula"};
  }
  if (!patient.sex || !patient.height_cm) {
    return {.why_not = patient.sex ? "the patient's height is not known" : "the patient's sex is not known"};
  }
  const auto pbw_kg = predicted_body_weight_kg(*patient.sex, *patient.height_cm);
  return {pbw_kg, pbw_kg ? "" : "the patient's height is implausible for an adult (120 to 230 cm); check its unit"};
}

}  // namespace ventgate::gateway
