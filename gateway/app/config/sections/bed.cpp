#include "ventgate/gateway/app/config/sections/sections.hpp"

namespace ventgate::gateway {
namespace {

std::optional<std::chrono::year_month_day> read_date(const Setting& setting) {
  const auto written = setting.text();
  const auto midnight = written ? parse_timestamp(*written + "T00:00:00") : std::nullopt;
  if (written && !midnight) {
    setting.fault("expected a date, year first, as in 1970-01-31");
  }
  return midnight ? std::optional{std::chrono::floor<std::chrono::days>(midnight->time)} : std::nullopt;
}

mapping::Patient read_patient(const Setting& patient) {
  patient.allow({"id", "authority", "family_name", "given_name", "birth_date", "sex", "height_cm", "visit", "account"});
  return {.identifier = {patient.required("id").text().value_or(""), patient.required("authority").text().value_or("")},
          .family_name = patient["family_name"].text().value_or(""),
          .given_name = patient["given_name"].text().value_or(""),
          .birth_date = read_date(patient["birth_date"]),
          .sex = patient["sex"].choice<Sex>({{"female", Sex::female}, {"male", Sex::male}}),
          .height_cm = patient["height_cm"].number(0, 10'000),
          .visit = patient["visit"].text().value_or(""),
          .account = patient["account"].text().value_or("")};
}

}  // namespace

BedConfig read_bed(const Setting& bed) {
  bed.allow({"id", "location", "device", "source", "patient"});
  const Setting location = bed.required("location");
  location.allow({"unit", "room", "bed"});
  const Setting device = bed.required("device");
  device.allow({"eui64"});
  BedConfig config{
      .id = bed.required("id").text().value_or(""),
      .placement = {.location = {location.required("unit").text().value_or(""), location["room"].text().value_or(""),
                                 location["bed"].text().value_or("")},
                    .device_eui64 = read_eui64(device.required("eui64"))},
      .source = read_source(bed.required("source"))};
  if (const Setting patient = bed["patient"]) {
    config.placement.patient = read_patient(patient);
  }
  return config;
}

}  // namespace ventgate::gateway
