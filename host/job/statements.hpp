// The cards of a job as statements of OS/360's job control language.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "s360/assembler.hpp"

namespace s360::host::jcl {

struct JclError : Error {
  JclError(int at_line, const std::string& message) : Error(message), line(at_line) {}
  int line;
};

// In-stream data, as lines of the job counted from 0.
struct Cards {
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Statement {
  std::string name;
  std::string operation;
  std::string operands;  // of all its cards, in capitals outside apostrophes
  int line = 0;
  std::optional<Cards> data;
};

// Cards that follow no DD statement are given one, for SYSIN. Throws JclError.
std::vector<Statement> read_statements(const std::vector<std::string>& lines);

struct Operand {
  std::string key;  // empty if it is positional
  std::string value;
};
using Operands = std::vector<Operand>;

// Divides at the commas outside apostrophes and parentheses.
Operands split_operands(std::string_view text);
// The items of (A,B), or a value alone.
Operands sublist(std::string_view value);
const std::string* find_operand(const Operands& operands, std::string_view key);
std::string unquoted(std::string_view value);

}  // namespace s360::host::jcl
