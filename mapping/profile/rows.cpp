#include "ventgate/mapping/profile/rows.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "ventgate/core/base/text.hpp"
#include "ventgate/core/base/unit.hpp"
#include "ventgate/mapping/profile/formats/options.hpp"

namespace ventgate::mapping {
namespace {

bool is_chartable(const Quantity& quantity) {
  return !std::holds_alternative<BreathWord>(quantity.source) && !std::holds_alternative<BreathTime>(quantity.source);
}

const Quantity* read_quantity(const Setting& setting) {
  static const std::vector<std::string_view> chartable = [] {
    std::vector<std::string_view> names;
    for (const Quantity& quantity : catalogue()) {
      if (is_chartable(quantity)) {
        names.push_back(quantity.name);
      }
    }
    return names;
  }();
  const auto name = setting.text_like(chartable);
  const Quantity* quantity = name ? find_quantity(*name) : nullptr;
  if (name && quantity == nullptr) {
    setting.fault("unknown quantity " + quote(*name) + suggest(*name, chartable));
  }
  if (quantity != nullptr && !is_chartable(*quantity)) {
    setting.fault(quote(*name) + " is a column of `analyze` that is no number, and cannot be charted");
    return nullptr;
  }
  return quantity;
}

MetricKind kind_of(const Quantity& quantity) {
  const auto* reading = std::get_if<DeviceReading>(&quantity.source);
  if (reading == nullptr) {
    return MetricKind::calculation;
  }
  if (reading->kind == DeviceReading::Kind::setting) {
    return MetricKind::setting;
  }
  return reading->kind == DeviceReading::Kind::measurement ? MetricKind::measurement : MetricKind::unspecified;
}

bool gives_text(const Quantity& quantity) {
  const auto* reading = std::get_if<DeviceReading>(&quantity.source);
  return reading != nullptr && reading->text;
}

Statistic read_statistic(const Layers& row, const Quantity* quantity) {
  using enum Statistic;
  const bool of_breaths = quantity != nullptr && std::holds_alternative<BreathNumber>(quantity->source);
  const Setting setting = (of_breaths ? row.required("statistic") : row["statistic"]).top();
  const auto statistic = setting.choice<Statistic>(
      {{"median", median}, {"mean", mean}, {"minimum", minimum}, {"maximum", maximum}, {"last", last}, {"each", each}});
  if (statistic && quantity != nullptr) {
    if (std::holds_alternative<WindowNumber>(quantity->source)) {
      setting.fault(quote(quantity->name) + " has one value a window, and takes no statistic");
    } else if (gives_text(*quantity) && statistic != last && statistic != each) {
      setting.fault(quote(quantity->name) + " is text; write last or each");
    }
  }
  return statistic.value_or(last);
}

// Decimals do not outlive their unit: those meant for millilitres would round litres to nothing.
std::optional<int> read_decimals(const Layers& row) {
  std::optional<int> decimals;
  std::optional<std::string> unit;
  for (const Setting& layer : row.all()) {
    if (const Setting next = layer["unit"]; (next || next.is_null()) && next.text() != unit) {
      unit = next.text();
      decimals.reset();
    }
    if (const Setting next = layer["decimals"]; next || next.is_null()) {
      decimals = next ? std::optional{next.integer(0, 9).value_or(0)} : std::nullopt;
    }
  }
  return decimals;
}

// A label does not outlive what it describes: "median" would stand above a maximum.
std::string read_label(const Layers& row) {
  if (row.all().size() == 1) {
    return row["label"].top().text().value_or("");
  }
  std::map<std::string_view, std::string> known{{"statistic", "last"}};
  const auto changes = [&](const Setting& layer, std::string_view key) {
    const auto text = layer[key].text();
    const std::string before = text ? std::exchange(known[key], *text) : "";
    return text && !equal_ignoring_case(before, *text);
  };
  bool outlived = false;
  for (const Setting& layer : row.all()) {
    const bool other_quantity = changes(layer, "quantity");
    const bool other_statistic = changes(layer, "statistic");
    outlived = !changes(layer, "label") && (outlived || other_quantity || other_statistic);
  }
  return outlived ? "" : row["label"].top().text().value_or("");
}

std::string units_that_fit(const Quantity& quantity) {
  std::vector<std::string_view> fitting;
  std::ranges::copy_if(unit_names(), std::back_inserter(fitting),
                       [&](std::string_view unit) { return conversion_factor(quantity.unit, unit).has_value(); });
  return fitting.empty() ? "" : fmt::format("; use one of {}", fmt::join(fitting, ", "));
}

// A name that is merely close may be another quantity, such as a setting for a measurement.
std::string suggest_row(std::string_view wrong, std::span<const std::string_view> names) {
  return suggest(wrong, names) + " (`ventgate export-rows` lists the rows, with their meanings)";
}

void read_unit(const Layers& layers, const Terms& terms, Row& row) {
  const Quantity& quantity = *row.quantity;
  const Setting unit = layers["unit"].top();
  if (gives_text(quantity)) {
    for (const Setting& needless : {unit, layers["decimals"].top()}) {
      if (needless) {
        needless.fault(quote(quantity.name) + " is text; remove this key");
      }
    }
    return;
  }
  row.unit = unit.text_like(unit_names()).value_or(std::string{quantity.unit.empty() ? "1" : quantity.unit});
  row.unit_code = terms.unit_code(row.unit);
  const auto decimals = read_decimals(layers);
  row.decimals = decimals.value_or(quantity.decimals);
  if (!unit || row.unit == quantity.unit) {
    return;
  }
  const auto factor = conversion_factor(quantity.unit, row.unit);
  if (const std::string fault = check_unit(row.unit); !fault.empty()) {
    unit.fault(fault.ends_with('?') ? fault : fault + units_that_fit(quantity));
  } else if (!factor) {
    unit.fault(fmt::format("{} is in {}, which cannot be converted to {}{}", quantity.name, quantity.unit, row.unit,
                           units_that_fit(quantity)));
  } else if (decimals && layers["decimals"].top().integer(0, 9) && std::pow(10, -*decimals) / *factor > 10.001) {
    unit.fault(fmt::format("with {} decimals, values would go in steps of {:g} {}; give it more decimals", *decimals,
                           std::pow(10, -*decimals) / *factor, quantity.unit));
  } else if (!decimals) {
    unit.fault(fmt::format("say beside it how many decimals a value in {} has, as in \"decimals: 3\"", row.unit));
  }
  row.factor = factor.value_or(1);
}

std::vector<Coding> read_codes(const Layers& row, const Terms& terms) {
  std::vector<Coding> codes{terms.coding(row.required("code").top()).value_or(Coding{})};
  std::vector<Setting> others = row["further_codes"].top().items();
  others.insert(others.begin(), row["second_code"].top());
  for (const Setting& other : others) {
    if (const auto coding = terms.coding(other); coding && std::ranges::find(codes, *coding) == codes.end()) {
      codes.push_back(*coding);
    }
  }
  return codes;
}

std::size_t read_channel(const Layers& layers, const DeviceTree& device, MetricKind kind) {
  const std::string_view usual = kind == MetricKind::calculation ? "breaths"
                                 : kind == MetricKind::setting   ? "settings"
                                                                 : "measurements";
  const auto names = to_vector<std::string_view>(device.channels, &DeviceTree::Channel::name);
  const auto written = layers["channel"].top().text();
  const auto found = std::ranges::find_if(
      names, [&](std::string_view name) { return equal_ignoring_case(name, written ? trim(*written) : usual); });
  if (found != names.end()) {
    return found - names.begin();
  }
  if (written) {
    layers["channel"].top().fault("unknown channel " + quote(*written) + suggest(*written, names));
  } else if (!names.empty()) {
    layers.top().fault("\"channel\" is missing");
  }
  return 0;
}

Row read_row(const std::string& name, const Layers& layers, const Terms& terms, Profile& profile) {
  Row row{.name = name, .quantity = read_quantity(layers.required("quantity").top())};
  row.label = read_label(layers);
  row.statistic = read_statistic(layers, row.quantity);
  row.codes = read_codes(layers, terms);
  row.category = terms.coding(layers["category"].top());
  row.flag_above_target = layers["flag_above_target"].top().flag().value_or(false);
  if (row.quantity != nullptr) {
    row.kind = kind_of(*row.quantity);
    read_unit(layers, terms, row);
    if (layers["values"] && !row.is_text()) {
      layers["values"].top().fault(quote(row.quantity->name) + " is a number, and only text can be given codes");
    }
  }
  row.channel = read_channel(layers, profile.device, row.kind);
  for (const auto& [text, code] : layers["values"].entries()) {
    row.value_codes[text] = terms.coding(code.top()).value_or(Coding{});
  }
  if (profile.format == Format::hl7v2) {
    row.fields = read_site_fields(layers["fields"], "OBX", profile);
  } else if (layers["fields"]) {
    layers["fields"].top().fault("does not apply to this profile's format");
  }
  return row;
}

bool defines_row(const Setting& row) { return row.is_map() && row["quantity"] && row["code"]; }

bool is_replaceable(const Setting& row) { return row.is_map() && row["replaceable"].flag() == true; }

// Call it for each file's rows in turn. It keeps in `replaceable` the names that a later file can still replace.
bool replaces_row(const std::string& name, const Setting& row, std::set<std::string>& replaceable) {
  const bool replaces = defines_row(row) && replaceable.erase(name) > 0;
  if (is_replaceable(row)) {
    replaceable.insert(name);
  }
  return replaces;
}

// A site may have had a row of this name before ventgate shipped one. That row inherits nothing.
Layers without_replaced(const Layers& row) {
  const std::vector<Setting>& all = row.all();
  if (!is_replaceable(all.front())) {
    return row;
  }
  const auto own = std::find_if(all.begin() + 1, all.end(), defines_row);
  return own == all.end() ? row : Layers({own, all.end()});
}

void turn_on(const Setting& list, const std::set<std::string>& defined, const std::vector<std::string_view>& names,
             std::set<std::string>& off) {
  for (const Setting& item : list.items()) {
    if (const auto name = item.text(); name && off.erase(*name) == 0 && !defined.contains(*name)) {
      item.fault("there is no row " + quote(*name) + suggest_row(*name, names));
    }
  }
}

// Each file's `only` replaces the choice before it, and its rows' `enabled` amend that. A new row is on.
std::set<std::string> rows_that_are_off(const Layers& root, const std::vector<std::string_view>& names,
                                        Profile& profile) {
  std::set<std::string> off;
  std::set<std::string> defined;
  std::set<std::string> replaceable;
  std::map<std::string, Setting> changed_in_vain;
  for (const Setting& file : root.all()) {
    const auto rows = file["rows"].entries();
    for (const auto& [name, row] : rows) {
      defined.insert(name);
      if (replaces_row(name, row, replaceable)) {
        off.erase(name);
      }
    }
    if (file["only"]) {
      off = defined;
    } else if (file["only"].is_null()) {
      file["only"].fault("needs a list of rows");
    }
    turn_on(file["only"], defined, names, off);
    changed_in_vain.clear();
    for (const auto& [name, row] : rows) {
      const auto enabled = row.is_map() ? row["enabled"].flag() : std::nullopt;
      if (enabled.value_or(!off.contains(name))) {
        off.erase(name);
      } else if (off.insert(name); !enabled && row) {
        changed_in_vain.emplace(name, row);
      }
    }
  }
  for (const auto& changed : changed_in_vain) {
    changed.second.note(profile.warnings, "this row is off; list it in `only`, or give it `enabled: true`");
  }
  return off;
}

bool have_same_code(const Row& row, const Row& other) {
  const Coding& code = row.codes.front();
  return !code.code.empty() && code.code == other.codes.front().code && code.system == other.codes.front().system;
}

// A site may also have used the code first.
void make_way(const Layers& rows, const std::vector<Row>& all, std::set<std::string>& off, Profile& profile) {
  for (const Row& row : all) {
    const Layers layers = without_replaced(rows[row.name]);
    const auto rival = std::ranges::find_if(all, [&](const Row& other) {
      return &other != &row && !off.contains(other.name) && have_same_code(row, other);
    });
    if (rival != all.end() && layers["replaceable"].top().flag() == true && layers["code"].all().size() == 1 &&
        off.insert(row.name).second) {
      rows[rival->name]["code"].top().note(
          profile.warnings,
          fmt::format("the shipped row {} has this code too, so it is off; give it another to send it",
                      quote(row.name)));
    }
  }
}

// Two quantities on one row of a flowsheet cannot be told apart, so that needs the site's word.
void check_own_code(const Layers& rows, const Row& row, const Row& other) {
  if (!have_same_code(row, other)) {
    return;
  }
  for (const auto& [guest, host] : {std::pair{&row, &other}, {&other, &row}}) {
    if (const Setting shares = rows[guest->name]["shares_row_with"].top(); shares.text() == host->name) {
      if (guest->statistic != Statistic::each || host->statistic == Statistic::each || guest->unit != host->unit) {
        shares.fault("to share a row, this one needs `statistic: each`, the other not, and both the same unit");
      }
      return;
    }
  }
  // Either may be the one that the site's own file changed.
  for (const auto& [one, twin] : {std::pair{row.name, other.name}, {other.name, row.name}}) {
    rows[one]["code"].top().fault(
        fmt::format("the row {} has the code {} too; give each its own", quote(twin), quote(row.codes.front().code)));
  }
}

}  // namespace

void read_rows(const Layers& root, const Terms& terms, Profile& profile) {
  const Layers rows = root.required("rows");
  const auto category = terms.coding(root["fhir"]["category"].top());
  const bool second_codes = root["second_codes"].top().flag().value_or(true);
  std::vector<Row> all;
  for (const auto& [name, inherited] : rows.entries()) {
    const Layers layers = without_replaced(inherited);
    layers.allow({"enabled", "label", "quantity", "statistic", "code", "second_code", "further_codes", "category",
                  "unit", "decimals", "flag_above_target", "channel", "shares_row_with", "values", "fields",
                  "replaceable"});
    if (layers.top().is_map() && !layers["quantity"]) {
      layers.top().fault("there is no such row to change, and a new one needs a \"quantity\"" +
                         suggest_row(name, to_vector<std::string_view>(all, &Row::name)));
    } else if (layers.top().is_map()) {
      Row& row = all.emplace_back(read_row(name, layers, terms, profile));
      row.category = row.category ? row.category : category;
      row.codes.resize(second_codes ? row.codes.size() : 1);
    }
  }
  const auto names = to_vector<std::string_view>(all, &Row::name);
  std::set<std::string> off = rows_that_are_off(root, names, profile);
  make_way(rows, all, off, profile);
  for (const Row& row : all) {
    const Setting shares = rows[row.name]["shares_row_with"].top();
    if (const auto host = shares.text();
        host && std::ranges::find(names, *host) == names.end() && !off.contains(row.name)) {
      shares.fault("there is no row " + quote(*host) + suggest(*host, names));
    }
    if (off.contains(row.name)) {
      profile.rows_off.push_back(row);
      continue;
    }
    for (const Row& other : profile.rows) {
      check_own_code(rows, row, other);
    }
    profile.rows.push_back(row);
  }
  if (rows.top().is_map() && profile.rows.empty()) {
    rows.top().fault("there is no row to chart");
  }
  std::ranges::stable_sort(profile.rows, {}, &Row::channel);
}

}  // namespace ventgate::mapping
