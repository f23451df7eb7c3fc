// What the page offers: help on every mnemonic and built-in macro, and the built-in programs.
#include <fmt/core.h>

#include "asm/disassembly/reference.hpp"
#include "asm/input/cards.hpp"
#include "asm/syntax/assist.hpp"
#include "asm/text/embedded.hpp"
#include "asm/text/text.hpp"
#include "host/explain/instructions/instruction_help.hpp"
#include "host/explain/instructions/staging.hpp"
#include "tools/web/engine/engine.hpp"

namespace s360::web {
namespace {

Json mnemonic(std::string_view name, std::string_view title, std::string_view operands,
              std::string_view text) {
  return {{"name", name}, {"title", title}, {"operands", operands}, {"text", text}};
}

// `walk` or `explain` can work it out.
void add_instruction(Json& list, Json help) {
  help["values"] = host::values_taken(help["name"].get<std::string>());
  list.push_back(std::move(help));
}

void add_instructions(Json& list) {
  for (const auto& row : emu::instructions) {
    add_instruction(list,
                    mnemonic(row.mnemonic, row.title, assembler::operand_syntax(row), host::summary_of(row)));
  }
  for (const auto& row : assembler::assist_instructions()) {
    if (!row.operands.empty())
      add_instruction(list, mnemonic(row.mnemonic, row.title, row.operands, row.summary));
  }
  for (const auto& [name, mask, title] : emu::extended_mnemonics()) {
    std::string codes;
    for (int code = 0; code < 4; ++code) {
      if ((mask & (8 >> code)) != 0) codes += fmt::format("{}{}", codes.empty() ? "" : " or ", code);
    }
    std::string when = codes.empty() ? "never" : "if the condition code is " + codes;
    if (mask == 15) when = "always";
    add_instruction(list, mnemonic(name, title, "D2(X2,B2)",
                                   fmt::format("BC with mask {}: it branches {}.", mask, when)));
    add_instruction(list, mnemonic(fmt::format("{}R", name), title, "R2",
                                   fmt::format("BCR with mask {}: it branches {}.", mask, when)));
  }
}

// A macro's help is its prototype and its first comments.
void add_macro(Json& list, std::string_view text) {
  assembler::SourceStatement prototype;
  std::string comments;
  bool defining = false;
  for (const auto& line : split_lines(text)) {
    if (line.starts_with(".*") || line.starts_with('*')) {
      comments += line.substr(line.find('*') + 1);
    } else if (prototype.operation.empty()) {
      const auto card = assembler::split_card(line.substr(0, 71));
      if (defining) prototype = card;
      defining = card.operation == "MACRO";
    } else if (!comments.empty()) {
      break;
    }
  }
  // Names with an underscore are the macros' own helpers.
  if (prototype.operation.empty() || prototype.operation.find('_') != std::string::npos) return;
  list.push_back(mnemonic(prototype.operation, "Macro", prototype.operands, trim(comments)));
}

Json sources(std::span<const EmbeddedFile> files) {
  Json list = Json::array();
  for (const auto& file : files) {
    if (file.name.ends_with(".alc")) list.push_back({{"name", file.name}, {"text", file.text}});
  }
  return list;
}

}  // namespace

Json catalog() {
  Json mnemonics = Json::array();
  add_instructions(mnemonics);
  for (const auto& file : embedded_macros()) add_macro(mnemonics, file.text);
  return {{"mnemonics", mnemonics},
          {"examples", sources(embedded_examples())},
          {"library", sources(embedded_library())}};
}

}  // namespace s360::web
