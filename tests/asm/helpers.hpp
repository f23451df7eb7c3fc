// Sources in these tests are written on one line, with | between the cards.
#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <initializer_list>
#include <string>

#include "asm/disassembly/disassembler.hpp"
#include "asm/object/module.hpp"
#include "asm/text/text.hpp"
#include "tests/support/support.hpp"

namespace s360::test {

inline std::string cards(std::string text) {
  std::replace(text.begin(), text.end(), '|', '\n');
  return text + "\n";
}

// A card with a mark in column 72.
inline std::string continued(std::string card, char mark = 'X') {
  card.resize(71, ' ');
  return card + mark;
}

inline std::string repeated(std::string_view text, int times) {
  std::string result;
  while (times-- > 0) result += text;
  return result;
}

inline std::string messages(const assembler::Output& output) {
  std::string text;
  for (const auto& diagnostic : output.diagnostics) text += to_string(diagnostic);
  return text;
}

// The text of every control section in hexadecimal; or the diagnostics, if there are any.
inline std::string code_of(const assembler::Output& output) {
  if (!output.diagnostics.empty()) return messages(output);
  std::string hex;
  for (const auto& module : output.modules) {
    for (const auto& section : module.sections) hex += section.common ? "" : to_hex(section.text);
  }
  return hex;
}

inline assembler::Output translated(std::string_view file, const AssemblyOptions& options = {}) {
  return assembler::translate(file, "t.alc", options);
}

struct Case {
  std::string source;  // with no END
  std::string expected;
};

// Blanks in the expected code are for the reader.
inline void expect_code(std::initializer_list<Case> cases, const AssemblyOptions& options = {}) {
  for (auto [source, expected] : cases) {
    std::erase(expected, ' ');
    EXPECT_EQ(code_of(translated(cards(source + "| END"), options)), expected) << source;
  }
}

inline void expect_warned_code(const std::string& source, std::string expected, const std::string& warning) {
  auto output = translated(cards(source + "| END"));
  EXPECT_CONTAINS(messages(output), warning) << source;
  EXPECT_FALSE(output.failed()) << messages(output);
  output.diagnostics.clear();
  std::erase(expected, ' ');
  EXPECT_EQ(code_of(output), expected) << source;
}

// Each source has one diagnostic, which holds the expected text.
inline void expect_diagnostic(std::initializer_list<Case> cases, const AssemblyOptions& options = {}) {
  for (const auto& [source, expected] : cases) {
    const auto output = translated(cards(source + "| END"), options);
    EXPECT_CONTAINS(messages(output), expected) << source.substr(0, 200);
    EXPECT_EQ(output.diagnostics.size(), 1) << messages(output);
  }
}

}  // namespace s360::test
