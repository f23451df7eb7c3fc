// A statement on its way through the assembler. Its text is Latin-1.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <vector>

#include "asm/syntax/operations.hpp"

namespace s360::assembler {

// The fields of a card and its continuations. A comment has only remarks.
struct SourceStatement {
  // Where the operands go on after a break between cards.
  struct Continuation {
    std::size_t offset;
    int line;
    int column;
  };

  std::string label;
  std::string operation;  // in capitals
  std::string operands;
  std::string remarks;
  std::uint32_t file = 0;
  int line = 0;
  int last_line = 0;
  int operation_column = 1;
  int operand_column = 1;
  int order = 0;             // counts the statements read, through COPY members too
  bool substituted = false;  // then the fields are no longer what the cards say
  std::vector<Continuation> continuations;

  [[nodiscard]] bool is_comment() const { return label.empty() && operation.empty(); }
  // The fields in their usual columns.
  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::size_t operands_in_text() const;
};

using SourceStatements = std::deque<SourceStatement>;

// One line of the listing: a statement as it was reached, after conditional assembly.
struct Item {
  const SourceStatement* statement = nullptr;
  const Item* caller = nullptr;  // the macro call that generated it
  Operation operation;
  int number = 0;
  int section = -1;
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  std::uint32_t pool = 0;    // the literal pool that follows it
  std::uint8_t padding = 0;  // bytes skipped before it to align it
  bool failed = false;

  // The statement of the open code that this one came from.
  [[nodiscard]] const SourceStatement& outermost() const;
};

}  // namespace s360::assembler
