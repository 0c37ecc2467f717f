#include "ventgate/mapping/fhir/transaction.hpp"

#include <utility>

#include <Poco/URI.h>
#include <fmt/format.h>

#include "ventgate/mapping/base/escape.hpp"

namespace ventgate::mapping {
namespace {

// Only our own identifiers come here, and they hold none of the characters that FHIR search would need escaped.
std::string search_for(const Identifier& identifier) {
  std::string query = "identifier=";
  Poco::URI::encode(fmt::format("{}|{}", identifier.system, identifier.value), ":/|", query);
  return query;
}

}  // namespace

Identifier own_identifier(std::string uuid) {
  // An OID below 2.25 is made from a random UUID and needs no registration (ITU-T X.667).
  return {"urn:oid:2.25.104681884181064821629872176488446568887", std::move(uuid)};
}

Identifier eui64_identifier(std::string_view eui64) {
  std::string text;
  for (std::size_t i = 0; i < eui64.size(); i += 2) {
    text.append(i == 0 ? "" : "-").append(eui64.substr(i, 2));
  }
  return {"urn:oid:1.2.840.10004.1.1.1.0.0.1.0.0.1.2680", text};
}

TransactionWriter::TransactionWriter() : json_(R"({"resourceType":"Bundle","type":"transaction","entry":[)") {}

void TransactionWriter::begin_resource(Resource resource) {
  resource_ = std::move(resource);
  begin_item();
  json_ += '{';
  text("fullUrl", "urn:uuid:" + resource_.uuid);
  open("resource", "{");
  text("resourceType", resource_.type);
  if (!resource_.pocd_profile.empty() || resource_.test_data) {
    write_meta();
  }
  list_of_one("identifier", [&] { identifier(resource_.identifier); });
}

void TransactionWriter::write_meta() {
  object("meta", [&] {
    if (!resource_.pocd_profile.empty()) {
      open("profile", "[");
      append_json_text(json_,
                       std::string("http://hl7.org/fhir/uv/pocd/StructureDefinition/").append(resource_.pocd_profile));
      json_ += ']';
    }
    if (resource_.test_data) {
      list_of_one("security", [&] {
        text("system", "http://terminology.hl7.org/CodeSystem/v3-ActReason");
        text("code", "HTEST");
        text("display", "test health data");
      });
    }
  });
}

void TransactionWriter::end_resource() {
  json_ += '}';
  object("request", [&] {
    if (resource_.condition == Condition::create_if_absent) {
      text("method", "POST");
      text("url", resource_.type);
      text("ifNoneExist", search_for(resource_.identifier));
    } else {
      text("method", "PUT");
      text("url", fmt::format("{}?{}", resource_.type, search_for(resource_.identifier)));
    }
  });
  json_ += '}';
}

void TransactionWriter::text(std::string_view key, std::string_view value) {
  if (!value.empty()) {
    open(key);
    append_json_text(json_, value);
  }
}

void TransactionWriter::decimal(std::string_view key, std::string_view digits) {
  open(key);
  json_ += digits;
}

void TransactionWriter::time(std::string_view key, Instant value, std::chrono::minutes utc_offset) {
  const int microsecond = to_civil(value).microsecond;
  const int fraction_digits = microsecond % 1000 == 0 ? 3 : 6;
  const auto minutes = std::chrono::abs(utc_offset).count();
  std::string written = format_iso(Timestamp{value + utc_offset, minutes == 0}, microsecond == 0 ? 0 : fraction_digits);
  if (minutes != 0) {
    written += fmt::format("{}{:02}:{:02}", utc_offset.count() < 0 ? '-' : '+', minutes / 60, minutes % 60);
  }
  text(key, written);
}

void TransactionWriter::codings(std::span<const Coding> codes, std::string_view label) {
  open("coding", "[");
  for (const Coding& coding : codes) {
    begin_item();
    json_ += '{';
    text("system", coding.system);
    text("code", coding.code);
    text("display", coding.name);
    json_ += '}';
  }
  json_ += ']';
  text("text", label);
}

void TransactionWriter::identifier(const Identifier& identifier) {
  text("system", identifier.system);
  text("value", identifier.value);
}

std::string TransactionWriter::finish() {
  json_ += "]}";
  return std::move(json_);
}

void TransactionWriter::begin_item() {
  if (json_.back() != '{' && json_.back() != '[') {
    json_ += ',';
  }
}

void TransactionWriter::open(std::string_view key, std::string_view brackets) {
  begin_item();
  append_json_text(json_, key);
  (json_ += ':') += brackets;
}

}  // namespace ventgate::mapping
