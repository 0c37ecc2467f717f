#include <algorithm>

#include <fmt/format.h>

#include "ventgate/core/base/encoding.hpp"
#include "ventgate/core/base/error.hpp"
#include "ventgate/core/base/text.hpp"
#include "ventgate/gateway/console/views/survey.hpp"
#include "ventgate/mapping/table/csv.hpp"

namespace ventgate::gateway {
namespace {

class ManualCsv {
 public:
  explicit ManualCsv(const std::string& file) : file_(file) {
    const std::string text = read_text_file(file);
    const std::size_t separator = text.find_first_of(",;\t");
    separator_ = separator == std::string::npos ? ',' : text[separator];
    records_ = mapping::read_csv(text, separator_);
    if (records_.empty() || !column("tvi_ml") || column("time").has_value() == column("t_s").has_value()) {
      refuse(1, "expected a heading with the columns tvi_ml, and either time or t_s");
    }
  }

  [[nodiscard]] int add_to(std::span<RecordingSurvey> surveys) const {
    constexpr Duration reach = std::chrono::hours{1};
    if (column("t_s") && surveys.size() > 1) {
      refuse(1, "t_s does not say which of several recordings it counts from; use time");
    }
    int left_out = 0;
    for (const mapping::CsvRecord& record : std::span(records_).subspan(1)) {
      if (record.unclosed_quote || record.cells.size() > records_.front().cells.size()) {
        refuse(record.line, "has more cells than the heading, or a quote that is not closed");
      }
      const double tvi_ml = number(record, "tvi_ml", 20, 5000);
      bool placed = false;
      for (RecordingSurvey& survey : surveys) {
        const Instant time = time_in(survey, record);
        if (Period{survey.span.start - reach, survey.span.end + reach}.contains(time)) {
          survey.manual_entries.push_back({time, tvi_ml});
          placed = true;
        }
      }
      left_out += placed ? 0 : 1;
    }
    return left_out;
  }

 private:
  [[noreturn]] void refuse(int line, std::string_view why) const {
    throw Error(ErrorKind::input, fmt::format("{}:{}: {}", printable(file_, 400), line, why));
  }

  [[nodiscard]] std::optional<std::size_t> column(std::string_view name) const {
    const auto& cells = records_.front().cells;
    const auto found =
        std::ranges::find_if(cells, [&](const mapping::CsvCell& each) { return equal_ignoring_case(each.text, name); });
    return found == cells.end() ? std::nullopt : std::optional<std::size_t>{found - cells.begin()};
  }

  [[nodiscard]] std::string cell(const mapping::CsvRecord& record, std::string_view name) const {
    const std::size_t index = column(name).value();
    return index < record.cells.size() ? record.cells[index].text : "";
  }

  [[nodiscard]] double number(const mapping::CsvRecord& record, std::string_view name, int lowest, int highest) const {
    std::string text = cell(record, name);
    std::ranges::replace(text, ',', separator_ == ';' ? '.' : ',');
    const auto value = parse_number(text);
    if (!value || *value < lowest || *value > highest) {
      refuse(record.line,
             fmt::format("{}: {} is not a number from {} to {}", name, quote(cell(record, name)), lowest, highest));
    }
    return *value;
  }

  [[nodiscard]] Instant time_in(const RecordingSurvey& survey, const mapping::CsvRecord& record) const {
    if (column("t_s")) {
      return survey.span.start + from_seconds(number(record, "t_s", -100'000'000, 100'000'000));
    }
    const auto stamp = parse_timestamp(cell(record, "time"));
    if (!stamp) {
      refuse(record.line, "time: " + quote(cell(record, "time")) + " is not a time such as 2030-01-05 10:14:00");
    }
    if (!survey.start) {
      refuse(record.line, printable(survey.name, 400) + " has no clock; give t_s, the seconds from its first sample");
    }
    if (stamp->zoned != survey.start->zoned) {
      refuse(record.line, stamp->zoned ? "time: the recording's clock has no zone, so give its wall time with no offset"
                                       : "time: the recording's clock is in UTC, so give an offset or Z");
    }
    return stamp->time;
  }

  std::string file_;
  char separator_ = ',';
  std::vector<mapping::CsvRecord> records_;
};

}  // namespace

int add_manual_entries(const std::string& file, std::span<RecordingSurvey> surveys) {
  return ManualCsv(file).add_to(surveys);
}

}  // namespace ventgate::gateway
