#include "ventgate/mapping/table/import.hpp"

#include <algorithm>
#include <fstream>
#include <map>

#include <fmt/format.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/mapping/base/escape.hpp"
#include "ventgate/mapping/hl7/encoding.hpp"
#include "ventgate/mapping/table/csv.hpp"
#include "ventgate/mapping/table/export.hpp"

namespace ventgate::mapping {
namespace {

std::string column_name(const CsvCell& cell) {
  std::string name = lower_case(cell.text);
  std::ranges::replace_if(
      name, [](char c) { return c == ' ' || c == '-'; }, '_');
  return name;
}

bool is_header(const CsvRecord& record) {
  return std::ranges::any_of(record.cells, [](const CsvCell& cell) { return column_name(cell) == "row"; });
}

// From the header on. The separator is the one that gives a header, so a title or a `sep=` line above it does no harm.
std::vector<CsvRecord> records_of(std::string_view csv) {
  std::vector<CsvRecord> best;
  for (const char separator : {',', ';', '\t', '|'}) {
    std::vector<CsvRecord> records = read_csv(csv, separator);
    records.erase(records.begin(), std::ranges::find_if(records, is_header));
    if (!records.empty() && (best.empty() || records.front().cells.size() > best.front().cells.size())) {
      best = std::move(records);
    }
  }
  return best;
}

bool is_digits(std::string_view text) { return !text.empty() && std::ranges::all_of(text, is_digit); }

// 1.5E+05, 152,660, 417.0, Jan-79, 2-Jan and 01/02/2030.
bool looks_converted(const std::string& code) {
  const std::string text = lower_case(code);
  const auto made_of = [&](std::string_view characters) {
    return text.find_first_not_of(characters) == std::string::npos;
  };
  const auto groups = [&](char mark) {
    const auto parts = split(text, mark);
    return parts.size() > 1 && parts[0].size() <= 3 && std::ranges::all_of(parts, is_digits) &&
           std::all_of(parts.begin() + 1, parts.end(), [](auto part) { return part.size() == 3; });
  };
  if ((made_of("0123456789.,e+") && text.find("e+") != std::string::npos) || groups(',') || groups('.') ||
      groups(' ') ||
      (made_of("0123456789.,") &&
       (text.ends_with(".0") || text.ends_with(",0") || text.ends_with(".00") || text.ends_with(",00"))) ||
      (made_of("0123456789/") && std::ranges::count(text, '/') == 2)) {
    return true;
  }
  // What a failed formula leaves, in any language.
  if (text.starts_with('#') && (text.ends_with('!') || text.ends_with('?') || text == "#n/a" || text == "#nv")) {
    return true;
  }
  const auto parts = split(text, '-');
  const auto is_month = [](std::string_view part) {
    return std::ranges::count(split("jan feb mar apr may jun jul aug sep oct nov dec", ' '), part) > 0;
  };
  return parts.size() >= 2 &&
         ((is_month(parts[0]) && is_digits(parts[1])) || (is_digits(parts[0]) && is_month(parts[1])));
}

// Turns records into YAML that keeps their lines, so that the profile's own readers check them and name the place.
class TableImporter {
 public:
  TableImporter(const TableSettings& settings, Faults& faults) : settings_(settings), faults_(faults) {}

  std::string yaml_of(const std::vector<CsvRecord>& records) {
    read_header(records.front());
    zeros_kept_ = std::any_of(records.begin() + 1, records.end(), [&](const CsvRecord& record) {
      const CsvCell code = cell(record, "code");
      return !code.marked_as_text && is_digits(code.text) && code.text.size() > 1 && code.text.front() == '0';
    });
    std::string rows;
    std::vector<std::string> names;
    int line = records.front().line;
    for (auto record = records.begin() + 1; record != records.end(); ++record) {
      if (is_sound(*record)) {
        names.push_back(json_text(cell(*record, "row").text));
        rows += fmt::format("{}{}: {{{}}},", std::string(record->line - line, '\n'), names.back(),
                            fmt::join(keys_of(*record), ", "));
        line = record->line;
      }
    }
    return fmt::format("{}{{only: [{}], rows: {{{}}}}}", std::string(records.front().line - 1, '\n'),
                       fmt::join(names, ", "), rows);
  }

 private:
  void fault(const CsvRecord& record, std::string_view message) {
    faults_.add(fmt::format("{}:{}: {}", settings_.path.string(), record.line, message),
                {settings_.path.string(), record.line});
  }

  void read_header(const CsvRecord& header) {
    for (std::size_t index = 0; index < header.cells.size(); ++index) {
      const std::string name = column_name(header.cells[index]);
      if (name.empty()) {
        continue;
      }
      width_ = index + 1;
      if (name.starts_with("note") || name.starts_with("comment") || name.starts_with("remark")) {
        continue;
      }
      if (std::ranges::find(table_columns, name) == table_columns.end()) {
        const std::string hint = suggest(name, table_columns);
        fault(header, "unknown column " + quote(header.cells[index].text) +
                          (hint.empty() ? "; for a column of your own, start its name with \"note\"" : hint));
      } else if (!columns_.emplace(name, index).second) {
        fault(header, "the column " + quote(name) + " stands twice");
      }
    }
  }

  bool is_sound(const CsvRecord& record) {
    const auto has_text = [](const CsvCell& each) { return !each.text.empty(); };
    if (record.unclosed_quote) {
      fault(record, "a quotation mark is never closed");
    } else if (record.cells.size() > width_ && std::ranges::any_of(std::span(record.cells).subspan(width_), has_text)) {
      fault(record, "there are more cells than columns; put quotes around text that has the separator in it");
    } else if (cell(record, "row").text.empty()) {
      fault(record, "the column \"row\" is empty; every line needs the name of its row");
    } else {
      return true;
    }
    return false;
  }

  [[nodiscard]] CsvCell cell(const CsvRecord& record, const std::string& column) const {
    const auto found = columns_.find(column);
    return found != columns_.end() && found->second < record.cells.size() ? record.cells[found->second] : CsvCell{};
  }

  std::vector<std::string> keys_of(const CsvRecord& record) {
    std::vector<std::string> keys;
    for (const std::string key : {"enabled", "label", "quantity", "statistic", "code", "second_code", "unit",
                                  "decimals", "flag_above_target", "channel"}) {
      std::string text = key.ends_with("code") ? coding(record, key.substr(0, key.size() - 4)) : cell(record, key).text;
      if (key == "decimals") {
        std::ranges::replace(text, ',', '.');
      }
      // An empty cell leaves what is inherited, except where a row can do without.
      const bool takes_away =
          key == "label" || key == "second_code" || (key == "statistic" && !cell(record, "quantity").text.empty());
      if (!text.empty()) {
        keys.push_back(key + ": " + json_text(text));
      } else if (takes_away && columns_.contains(key)) {
        keys.push_back(key + ": null");
      } else if (key == "code" && columns_.contains(key) && !cell(record, "name").text.empty()) {
        fault(record, "the code is empty; fill it in, or take the row away");
      }
    }
    return keys;
  }

  std::string coding(const CsvRecord& record, const std::string& prefix) {
    const CsvCell code = cell(record, prefix + "code");
    const std::string name = cell(record, prefix + "name").text;
    const std::string system = cell(record, prefix + "system").text;
    if (code.text.empty() ||
        (!code.marked_as_text && code.text.find('^') != std::string::npos && (name + system).empty())) {
      return code.text;
    }
    if (!code.marked_as_text) {
      check_code(record, code.text, system, prefix.empty());
    }
    return fmt::format("{}^{}^{}", escape_hl7(code.text), escape_hl7(name), escape_hl7(system));
  }

  void check_code(const CsvRecord& record, const std::string& code, const std::string& system, bool first) {
    if (looks_converted(code)) {
      fault(record, fmt::format("the code {} looks like a spreadsheet's number or date; type it again with an "
                                "apostrophe that stays in the cell, as in '00417",
                                quote(code)));
    }
    // The codes of these systems never start with a zero. A small number is a site's own, typed over one of them.
    const bool standard = (system == "MDC" || system == "SCT") && parse_number(code) >= 65'536;
    if (!is_digits(code) || standard || settings_.any_digits) {
      return;
    }
    if (first && settings_.code_digits) {
      if (std::ssize(code) != *settings_.code_digits) {
        fault(record,
              fmt::format("the code {} has {} digits, not the {} of table.code_digits; has it lost leading zeros?",
                          quote(code), code.size(), *settings_.code_digits));
      }
    } else if (code.front() != '0' && !(first && zeros_kept_)) {
      fault(record, fmt::format("the code {} is a bare number, so a spreadsheet may have dropped leading zeros; type "
                                "it whole after an apostrophe that stays in the cell, or say how long codes are, as in "
                                "`table: {{path: {}, code_digits: 5}}` (or `any`)",
                                quote(code), printable(settings_.path.filename().string())));
    }
  }

  const TableSettings& settings_;
  Faults& faults_;
  std::map<std::string, std::size_t> columns_;
  std::size_t width_ = 0;
  bool zeros_kept_ = false;
};

}  // namespace

std::optional<TableSettings> read_table_settings(const Setting& table) {
  if (!table.is_map()) {
    const auto path = table.path();
    return path ? std::optional{TableSettings{*path}} : std::nullopt;
  }
  table.allow({"path", "encoding", "code_digits"});
  const auto path = table.required("path").path();
  TableSettings settings{path.value_or(""), table["encoding"].text().value_or("")};
  if (settings.encoding.find('/') != std::string::npos ||
      (!settings.encoding.empty() && convert_text("row", settings.encoding.c_str(), "UTF-8") != "row")) {
    table["encoding"].fault("expected a code page, such as Windows-1252 or Shift_JIS; Unicode is recognised by itself");
    return std::nullopt;
  }
  settings.any_digits = table["code_digits"].text() == "any";
  settings.code_digits = settings.any_digits ? std::nullopt : table["code_digits"].integer(1, 40);
  return path ? std::optional{settings} : std::nullopt;
}

std::string read_table_file(const std::filesystem::path& path, const std::string& encoding) {
  try {
    return read_text_file(path);
  } catch (const Error& refusal) {
    if (std::string_view(refusal.what()).find("code page") == std::string_view::npos) {
      throw;
    }
    if (encoding.empty()) {
      throw path.extension() == ".yaml"
          ? refusal
          : Error(refusal.kind(), refusal.what() + std::string(", or state table.encoding"));
    }
  }
  std::ifstream file(path, std::ios::binary);
  auto text = convert_text(std::string(std::istreambuf_iterator<char>(file), {}), encoding.c_str(), "UTF-8");
  if (!text) {
    throw Error(ErrorKind::configuration,
                fmt::format("{}: is neither Unicode nor {}; save it as UTF-8", path.string(), printable(encoding)));
  }
  if (text->find('\n') == std::string::npos) {
    std::ranges::replace(*text, '\r', '\n');
  }
  std::erase(*text, '\r');
  return *text;
}

Setting import_rows(std::string_view csv, const TableSettings& settings, Faults& faults) {
  const std::vector<CsvRecord> records = records_of(csv);
  if (records.empty()) {
    faults.add(
        settings.path.string() + ":1: there is no header with a column \"row\"; start from `ventgate export-rows`",
        {settings.path.string(), 1});
    return Setting::parse("{}", settings.path, faults)["rows"];
  }
  return Setting::parse(TableImporter(settings, faults).yaml_of(records), settings.path, faults);
}

}  // namespace ventgate::mapping
