// One argument of a sweep, as it is written. layout.hpp has the grammar.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/sweep/parameter.hpp"
#include "host/sweep/table.hpp"

namespace s360::host {

struct RecordText {
  std::size_t copies = 1;
  std::vector<std::string> fields;
};
// None if the text is no record. Throws Error.
std::optional<RecordText> parse_record(std::string_view text);

bool field_varies(std::string_view text);

struct ParsedField {
  Constant value;
  std::vector<Variable> variables;
};
// Reads the parameter's text, and appends the columns that it names. Throws Error.
ParsedField parse_field(const Parameter& parameter, bool ieee_exact, std::vector<Table::Column>& columns);

}  // namespace s360::host
