#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ventgate::gateway {

// A JSON value whose numbers stay as they were written: in FHIR, 5.0 is more precise than 5.
// Reading never fails. What is absent or of another kind is null, empty text or an empty list.
class Json {
 public:
  Json() = default;
  static Json string(std::string_view text);
  static Json integer(std::int64_t number) { return {Kind::literal, std::to_string(number)}; }
  static Json boolean(bool truth) { return {Kind::literal, truth ? "true" : "false"}; }
  static Json array(std::vector<Json> items);
  template <class Items, class Convert>
  static Json array_of(const Items& items, Convert convert) {
    Json made = array({});
    for (const auto& item : items) {
      made.children_.push_back(convert(item));
    }
    return made;
  }
  static Json object();
  // Nothing unless `text` is one JSON value in UTF-8, at most 64 deep and of at most 500,000 parts.
  static std::optional<Json> parse(std::string_view text);

  explicit operator bool() const { return kind_ != Kind::null; }
  bool operator==(const Json&) const = default;

  const Json& operator[](std::string_view key) const;
  [[nodiscard]] std::span<const Json> items() const;
  [[nodiscard]] const Json& first() const;
  [[nodiscard]] std::string_view text() const { return kind_ == Kind::string ? text_ : std::string_view{}; }
  // The text of a number, or "true" or "false".
  [[nodiscard]] std::string_view literal() const { return kind_ == Kind::literal ? text_ : std::string_view{}; }

  [[nodiscard]] std::optional<std::int64_t> whole_number() const;

  // Makes this an object if it is none.
  Json& set(std::string_view key, Json value);
  Json& set(std::string_view key, std::string_view text) { return set(key, string(text)); }
  // The members of an object or the items of an array, to change in place.
  [[nodiscard]] std::span<Json> children() { return children_; }
  // Moves a member's value out and leaves null in its place, for `set` to fill again. Null if there is none.
  Json take(std::string_view key);

  [[nodiscard]] std::string write() const;
  void append_to(std::string& out) const;

 private:
  enum class Kind : std::uint8_t { null, literal, string, array, object };
  class Builder;

  Json(Kind kind, std::string_view text) : kind_(kind), text_(text) {}

  Kind kind_ = Kind::null;
  std::string text_;
  std::string key_;  // within the parent object
  std::vector<Json> children_;
};

}  // namespace ventgate::gateway
