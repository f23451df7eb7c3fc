#include "tools/cli/json.hpp"

#include <fmt/core.h>

#include "asm/text/text.hpp"
#include "host/abend/abend.hpp"
#include "s360/hfp/ieee.hpp"

namespace s360::cli {
namespace {

Json element_json(char type, host::ByteView element) {
  if (host::is_float(type) && element.size() <= 8) return hfp::to_double(host::float_value(element));
  if (host::is_integer(type) && element.size() <= 8) return host::signed_value(element);
  std::string text = host::format_value(type, element);
  // Up to 18 digits fit an integer.
  if ((type == 'P' || type == 'Z') && !text.starts_with('X') && text.size() <= 18) return std::stoll(text);
  return text;
}

}  // namespace

void print_json(const Json& value) {
  fmt::print("{}\n", value.dump(2, ' ', false, Json::error_handler_t::replace));
}

Json diagnostics_json(const std::vector<Diagnostic>& diagnostics) {
  constexpr auto severities = std::to_array<std::string_view>({"note", "warning", "error"});
  Json list = Json::array();
  for (const auto& diagnostic : diagnostics) {
    list.push_back({{"severity", severities.at(static_cast<std::size_t>(diagnostic.severity))},
                    {"file", diagnostic.file},
                    {"line", diagnostic.line},
                    {"column", diagnostic.column},
                    {"message", diagnostic.message},
                    {"notes", diagnostics_json(diagnostic.notes)}});
  }
  return list;
}

Json constant_json(const host::Constant& shape, host::ByteView bytes) {
  Json values = Json::array();
  host::for_elements(shape, bytes,
                     [&](host::ByteView element) { values.push_back(element_json(shape.type, element)); });
  return {{"type", std::string{shape.type}}, {"hex", to_hex(bytes)}, {"values", std::move(values)}};
}

Json machine_json(const host::Process& process, const host::Outcome& outcome) {
  const emu::Cpu& cpu = process.cpu();
  Json json;
  for (std::size_t n = 0; n < 16; ++n) json["gpr"].push_back(fmt::format("{:08X}", cpu.gpr[n]));
  for (const auto bits : cpu.fpr) json["fpr"].push_back(fmt::format("{:016X}", bits));
  json["cc"] = cpu.cc;
  json["steps"] = process.steps();
  if (!outcome.abnormal()) return json;

  Json& abend = json["abend"];
  abend = {{"code", outcome.code},
           {"meaning", outcome.meaning},
           {"address", fmt::format("{:06X}", outcome.stop.address)}};
  if (const auto* line = process.image().line_at(outcome.stop.address)) {
    abend.update(
        {{"file", line->file->name}, {"line", line->statement->line}, {"statement", line->statement->text}});
  }
  abend["report"] = host::abend_report(process.image(), cpu, outcome);
  return json;
}

}  // namespace s360::cli
