#include "ventgate/gateway/app/test_ehr/flowsheet/table.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/app/test_ehr/flowsheet/made_up_entries.hpp"

namespace ventgate::gateway {
namespace {

struct TableColumn {
  std::string_view row;  // of the shipped profiles
  std::string_view title;
  std::size_t per_line = 1;
};

constexpr auto table_columns = std::to_array<TableColumn>({
    {"tvi", "TVi"},
    {"pip", "PIP"},
    {"peep", "PEEP"},
    {"rate", "Rate"},
    {"leak", "Leak"},
    {"tvi_fused", "Fused breaths, each", 5},
});

struct TableRow {
  Instant end;
  std::string manual;
  std::array<std::vector<const ReceivedValue*>, table_columns.size()> cells;
};
using TableRows = std::map<Instant, TableRow>;

// A value with a time of its own goes into the window that holds it, or else into its minute.
TableRow& row_for(TableRows& rows, const ReceivedValue& value) {
  if (value.end) {
    TableRow& row = rows[value.time];
    row.end = std::max(row.end, *value.end);
    return row;
  }
  const auto after = rows.upper_bound(value.time);
  if (after != rows.begin() && value.time < std::prev(after)->second.end) {
    return std::prev(after)->second;
  }
  return rows[std::chrono::floor<std::chrono::minutes>(value.time)];
}

std::string cell_text(const ReceivedValue& value) {
  const std::string number = printable(value.value, 12);
  return value.withdrawn ? '[' + number + ']' : number + (value.high ? 'H' : ' ');
}

void append_line(std::string& out, std::string_view line) {
  out.append(line.substr(0, line.find_last_not_of(' ') + 1)) += '\n';
}

void append_row(std::string& out, std::string_view time, const TableRow& row) {
  for (std::size_t line = 0;; ++line) {
    std::string text = fmt::format("{:<8}{:>8}", line == 0 ? time : "", line == 0 ? row.manual : "");
    bool more = false;
    for (std::size_t column = 0; column < table_columns.size(); ++column) {
      const auto& cell = row.cells[column];
      const std::size_t per_line = table_columns[column].per_line;
      for (std::size_t i = line * per_line; i < (line + 1) * per_line; ++i) {
        text += fmt::format(" {:>{}}", i < cell.size() ? cell_text(*cell[i]) : "", per_line == 1 ? 6 : 5);
      }
      more = more || cell.size() > (line + 1) * per_line;
    }
    append_line(out, text);
    if (!more) {
      return;
    }
  }
}

void append_heading(std::string& out, const mapping::Profile& profile) {
  std::string titles = "Time     Manual ";
  std::string units = "UTC      TVi mL ";
  for (const TableColumn& column : table_columns) {
    const auto row = std::ranges::find(profile.rows, column.row, &mapping::Row::name);
    std::string unit = row == profile.rows.end() ? "" : row->unit;
    std::erase_if(unit, [](char c) { return c == '[' || c == ']'; });
    const auto pad = [&](std::string_view text) {
      return column.per_line == 1 ? fmt::format("{:>6} ", text) : fmt::format("  {}", text);
    };
    titles += pad(column.title);
    units += pad(unit);
  }
  append_line(out, titles);
  append_line(out, units);
  append_line(out, std::string(80, '-'));
}

void append_other_rows(std::string& out, std::span<const ReceivedValue* const> values) {
  std::map<std::tuple<std::string_view, std::string_view, std::string_view>, const ReceivedValue*> latest;
  for (const ReceivedValue* value : values) {
    latest[{value->system, value->code, value->unit}] = value;
  }
  out += latest.empty() ? "" : "Rows that the shipped profile does not have, each with its latest value:\n";
  for (const auto& [code, value] : latest) {
    append_line(
        out, fmt::format("  {:<10} {:<32} {:>7} {}", printable(value->code, 12), printable(value->name, 32),
                         cell_text(*value), printable(value->unit_name.empty() ? value->unit : value->unit_name, 20)));
  }
}

}  // namespace

const mapping::Row* row_of(const ReceivedValue& value, const mapping::Profile& profile) {
  const auto found = std::ranges::find_if(profile.rows, [&](const mapping::Row& row) {
    const std::string& unit = profile.format == mapping::Format::fhir ? row.unit : row.unit_code.code;
    return row.codes.front().code == value.code && row.codes.front().system == value.system && unit == value.unit;
  });
  return found == profile.rows.end() ? nullptr : &*found;
}

bool is_fused_volume(const mapping::Row* row) { return row != nullptr && row->name == table_columns.back().row; }

std::string draw_table(std::span<const ReceivedValue* const> values, const mapping::Profile& profile) {
  TableRows rows;
  std::vector<const ReceivedValue*> known;
  std::vector<const ReceivedValue*> others;
  for (const ReceivedValue* value : values) {
    const mapping::Row* row = row_of(*value, profile);
    if (row == nullptr) {
      others.push_back(value);
    } else if (const auto* column = std::ranges::find(table_columns, row->name, &TableColumn::row);
               column != table_columns.end()) {
      row_for(rows, *value).cells[column - table_columns.begin()].push_back(value);
      known.push_back(value);
    }
  }
  if (const auto median = std::ranges::find(profile.rows, table_columns.front().row, &mapping::Row::name);
      median != profile.rows.end()) {
    for (const MadeUpEntry& entry : make_up_entries(known, median->codes.front().code)) {
      rows.at(entry.window.start).manual = fmt::format("{:g}*", entry.tvi_ml);
    }
  }

  std::string out;
  if (!rows.empty()) {
    append_heading(out, profile);
  }
  std::string date;
  for (const auto& [time, row] : rows) {
    const CivilTime utc = to_civil(time);
    if (const std::string day = fmt::format("{:04}-{:02}-{:02}", utc.year, utc.month, utc.day); day != date) {
      date = day;
      append_line(out, date);
    }
    append_row(out, fmt::format("{:02}:{:02}:{:02}", utc.hour, utc.minute, utc.second), row);
  }
  append_other_rows(out, others);
  return out;
}

}  // namespace ventgate::gateway
