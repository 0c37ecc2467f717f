#pragma once

#include <string_view>

// A PB840 writes every value with two decimals, so a number in another form has lost or gained a byte. Each function
// takes a line that has no time on it.
namespace ventgate::adapters {

// As "-12.34, 5.67", with any padding.
bool has_wire_form(std::string_view sample);

// The same, or a form in which some version of ventgate has journalled a sound sample.
bool has_journal_form(std::string_view sample);

// As "-12.34, 5.6": the wire's form without its last digits.
bool has_cut_form(std::string_view sample);

}  // namespace ventgate::adapters
