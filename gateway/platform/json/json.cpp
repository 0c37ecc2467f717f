#include "ventgate/gateway/platform/json/json.hpp"

#include <algorithm>
#include <charconv>
#include <iterator>
#include <utility>

#include <rapidjson/memorystream.h>
#include <rapidjson/reader.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/mapping/base/escape.hpp"

namespace ventgate::gateway {
namespace {

const Json& null_json() {
  static const Json null;
  return null;
}

}  // namespace

// RapidJSON's own document turns numbers into doubles, or else into strings.
class Json::Builder : public rapidjson::BaseReaderHandler<rapidjson::UTF8<>, Builder> {
 public:
  // NOLINTBEGIN(readability-identifier-naming): RapidJSON's names
  bool Null() { return add(Kind::null); }
  bool Bool(bool value) { return add(Kind::literal, value ? "true" : "false"); }
  bool RawNumber(const char* text, rapidjson::SizeType size, bool) { return add(Kind::literal, {text, size}); }
  bool String(const char* text, rapidjson::SizeType size, bool) { return add(Kind::string, {text, size}); }
  bool Key(const char* text, rapidjson::SizeType size, bool) {
    next_key_.assign(text, size);
    return true;
  }
  bool StartObject() { return open(Kind::object); }
  bool StartArray() { return open(Kind::array); }
  bool EndObject(rapidjson::SizeType members) { return close(members); }
  bool EndArray(rapidjson::SizeType items) { return close(items); }
  // NOLINTEND(readability-identifier-naming)

  Json take() { return std::move(stack_.front()); }

 private:
  static constexpr std::size_t deepest = 64;
  static constexpr std::size_t most_parts = 500'000;

  bool add(Kind kind, std::string_view text = {}) {
    Json& value = stack_.emplace_back();
    value.kind_ = kind;
    value.text_ = text;
    value.key_ = std::exchange(next_key_, {});
    return ++parts_ <= most_parts;
  }
  bool open(Kind kind) { return ++depth_ <= deepest && add(kind); }
  // Children wait on the stack until their number is known, so that each parent allocates once.
  bool close(std::size_t children) {
    const auto first = stack_.end() - static_cast<std::ptrdiff_t>(children);
    std::prev(first)->children_.assign(std::make_move_iterator(first), std::make_move_iterator(stack_.end()));
    stack_.erase(first, stack_.end());
    --depth_;
    return true;
  }

  std::vector<Json> stack_;
  std::size_t depth_ = 0;
  std::string next_key_;
  std::size_t parts_ = 0;
};

Json Json::string(std::string_view text) { return {Kind::string, text}; }

Json Json::array(std::vector<Json> items) {
  Json array{Kind::array, {}};
  array.children_ = std::move(items);
  for (Json& item : array.children_) {
    item.key_.clear();
  }
  return array;
}

Json Json::object() { return {Kind::object, {}}; }

std::optional<Json> Json::parse(std::string_view text) {
  // The builder bounds the depth, and so the parser's recursion.
  constexpr unsigned flags = rapidjson::kParseNumbersAsStringsFlag;
  if (constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF"; text.starts_with(byte_order_mark)) {
    text.remove_prefix(byte_order_mark.size());
  }
  rapidjson::MemoryStream stream(text.data(), text.size());
  Builder builder;
  if (!is_utf8(text) || rapidjson::Reader().Parse<flags>(stream, builder).IsError() || stream.Tell() != text.size()) {
    return std::nullopt;
  }
  return builder.take();
}

const Json& Json::operator[](std::string_view key) const {
  const auto member = std::ranges::find(children_, key, &Json::key_);
  return kind_ == Kind::object && member != children_.end() ? *member : null_json();
}

std::span<const Json> Json::items() const { return kind_ == Kind::array ? children_ : std::span<const Json>{}; }

const Json& Json::first() const { return items().empty() ? null_json() : children_.front(); }

std::optional<std::int64_t> Json::whole_number() const {
  const std::string_view digits = literal();
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), number);
  return error == std::errc{} && end == digits.end() ? std::optional{number} : std::nullopt;
}

Json& Json::set(std::string_view key, Json value) {
  if (kind_ != Kind::object) {
    kind_ = Kind::object;
    text_.clear();
    children_.clear();
  }
  value.key_ = key;
  if (const auto member = std::ranges::find(children_, key, &Json::key_); member != children_.end()) {
    *member = std::move(value);
  } else {
    children_.push_back(std::move(value));
  }
  return *this;
}

Json Json::take(std::string_view key) {
  const auto member = std::ranges::find(children_, key, &Json::key_);
  if (kind_ != Kind::object || member == children_.end()) {
    return {};
  }
  Json value = std::exchange(*member, {});
  std::swap(value.key_, member->key_);
  return value;
}

std::string Json::write() const {
  std::string out;
  append_to(out);
  return out;
}

void Json::append_to(std::string& out) const {
  if (kind_ == Kind::null) {
    out += "null";
  } else if (kind_ == Kind::literal) {
    out += text_;
  } else if (kind_ == Kind::string) {
    mapping::append_json_text(out, text_);
  } else {
    const bool keyed = kind_ == Kind::object;
    out += keyed ? '{' : '[';
    for (const Json& child : children_) {
      if (&child != children_.data()) {
        out += ',';
      }
      if (keyed) {
        mapping::append_json_text(out, child.key_);
        out += ':';
      }
      child.append_to(out);
    }
    out += keyed ? '}' : ']';
  }
}

}  // namespace ventgate::gateway
