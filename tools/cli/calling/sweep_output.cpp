#include "tools/cli/calling/sweep_output.hpp"

#include "asm/text/float_text.hpp"
#include "asm/text/text.hpp"
#include "host/check/port/native.hpp"
#include "tools/cli/calling/call_json.hpp"

namespace s360::cli {
namespace {

using host::Parameter;
using Role = Parameter::Role;

// Calls `visit(parameter, before)` for each group of columns: `before` if it shows the call's input.
template <class Visit> void for_columns(const host::Plan& plan, CsvStyle style, Visit visit) {
  for (const auto& parameter : plan.parameters()) {
    if (parameter.role != Role::setting || parameter.swept) visit(parameter, parameter.role == Role::setting);
  }
  for (const auto& parameter : plan.parameters()) {
    if (style.details && parameter.role == Role::argument && parameter.swept) visit(parameter, true);
  }
}

void append_cell(std::string& text, const Parameter& parameter, host::ByteView bytes, CsvStyle style) {
  const char type = parameter.value.type;
  const host::Element element{type, static_cast<std::uint32_t>(bytes.size())};
  if (style.hex || (!element.numeric() && type != 'C' && type != 'L')) {
    // The prefix keeps a spreadsheet from taking 1E05 or 0012 for a number.
    text += "0x" + to_hex(bytes);
  } else if (host::is_float(type) && host::is_native_number(element)) {
    // Enough digits to read back as the same bits, in hex float or in IEEE.
    append_rounded_decimal(text, host::float_value(bytes), type == 'D' ? 18 : 9);
  } else if (type == 'C') {
    // Unquoted, text that is like its heading could be taken for a second header.
    const std::string value = host::format_value(type, bytes);
    host::append_csv_text(text, value,
                          value.starts_with(parameter.name) ? host::Quotes::always : host::Quotes::if_needed);
  } else {
    text += host::format_value(type, bytes);
  }
  text += ',';
}

void end_row(std::string& text) {
  if (text.ends_with(',')) text.pop_back();
  text += '\n';
}

}  // namespace

std::string csv_header(const host::Plan& plan, CsvStyle style) {
  std::string text;
  for_columns(plan, style, [&](const Parameter& parameter, bool before) {
    for (std::size_t n = 0; n < parameter.elements(); ++n)
      text += parameter.element_name(n) + (before ? " before," : ",");
  });
  if (style.details) text += "steps";
  end_row(text);
  return text;
}

std::string csv_rows(const host::Block& block, CsvStyle style) {
  std::string text;
  for (std::size_t n = 0; n < block.count; ++n) {
    for_columns(block.plan, style, [&](const Parameter& parameter, bool before) {
      host::for_elements(parameter.value, parameter.in(before ? block.input(n) : block.output(n)),
                         [&](host::ByteView bytes) { append_cell(text, parameter, bytes, style); });
    });
    if (style.details) text += std::to_string(block.steps[n]);
    end_row(text);
  }
  return text;
}

std::string raw_records(const host::Block& block) {
  std::size_t size = 0;
  for (const auto& parameter : block.plan.parameters())
    size += parameter.role != Role::setting ? parameter.value.bytes.size() : 0;
  // Whole doublewords are quicker to copy than odd lengths. What they copy too much is overwritten, or cut
  // off at the end.
  std::vector<std::pair<std::size_t, std::size_t>> moves;
  std::size_t to = 0;
  for (const auto& parameter : block.plan.parameters()) {
    if (parameter.role == Role::setting) continue;
    for (std::size_t at = 0; at < parameter.value.bytes.size(); at += 8)
      moves.emplace_back(to + at, parameter.offset + at);
    to += parameter.value.bytes.size();
  }
  std::string bytes((block.count * size) + 8, '\0');
  for (std::size_t n = 0; n < block.count; ++n) {
    char* record = &bytes[n * size];
    const std::uint8_t* output = block.output(n);
    for (const auto& [into, from] : moves) std::memcpy(record + into, output + from, 8);
  }
  bytes.resize(block.count * size);
  return bytes;
}

std::string json_rows(const host::Block& block) {
  std::string text;
  for (std::size_t n = 0; n < block.count; ++n) {
    Json row = call_json(block.plan, block.output(n));
    row["steps"] = block.steps[n];
    text += ",\n" + row.dump();
  }
  return text;
}

}  // namespace s360::cli
