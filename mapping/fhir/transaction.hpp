#pragma once

#include <span>
#include <string>
#include <string_view>

#include "ventgate/mapping/profile/profile.hpp"

namespace ventgate::mapping {

struct Identifier {
  std::string_view system;
  std::string value;
};

// In ventgate's own system. The value is the bare UUID: some servers rewrite every text that equals a fullUrl.
Identifier own_identifier(std::string uuid);

Identifier eui64_identifier(std::string_view eui64);

// Writes a FHIR transaction Bundle in JSON. Empty text is left out with its key, since FHIR allows none.
class TransactionWriter {
 public:
  enum class Condition { create_if_absent, create_or_update };

  TransactionWriter();

  // One resource, under a profile of the PoCD guide if it names one. Between these two, the functions below write its
  // other elements.
  struct Resource {
    std::string_view type;
    std::string_view pocd_profile;
    std::string uuid;  // names it within the Bundle
    Identifier identifier;
    Condition condition = Condition::create_or_update;
    bool test_data = false;
  };
  void begin_resource(Resource resource);
  void end_resource();

  // An object, or a list of one object, whose elements `write` gives.
  template <class Write>
  void object(std::string_view key, Write&& write) {
    open(key, "{");
    write();
    json_ += '}';
  }
  template <class Write>
  void list_of_one(std::string_view key, Write&& write) {
    open(key, "[{");
    write();
    json_ += "}]";
  }

  void text(std::string_view key, std::string_view value);
  // Digit for digit, since trailing zeros state the precision.
  void decimal(std::string_view key, std::string_view digits);
  void time(std::string_view key, Instant value, std::chrono::minutes utc_offset = {});
  // The elements of a CodeableConcept and of an Identifier.
  void codings(std::span<const Coding> codes, std::string_view label = {});
  void identifier(const Identifier& identifier);

  std::string finish();

 private:
  void write_meta();
  void begin_item();
  // Writes a key, and the brackets with which its value begins.
  void open(std::string_view key, std::string_view brackets = {});

  std::string json_;
  Resource resource_;
};

}  // namespace ventgate::mapping
