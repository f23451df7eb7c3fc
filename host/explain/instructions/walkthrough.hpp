// Any instruction, worked out with the operands that it is about to meet.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "emu/cpu.hpp"
#include "host/explain/explanation.hpp"
#include "host/explain/instructions/effects.hpp"
#include "host/link/image.hpp"

namespace s360::host {

struct Passage {
  std::string_view name;
  std::string text;
  std::vector<std::vector<std::string>> table{};  // rows of cells, to be set in columns
};

struct Walkthrough {
  // Under EX these describe its target.
  std::string_view mnemonic;
  std::string_view title;
  std::string text;  // disassembled
  std::string summary;

  std::vector<Passage> steps;
  std::optional<Explanation> floating;  // it goes on where the steps end

  bool foreseen = true;               // false if what follows is up to the supervisor
  std::vector<Effect> changes;        // to registers and storage
  std::optional<int> condition_code;  // none if it is left alone
  std::string_view condition;
  std::string exception;  // such as "S0C7, data exception"
  std::string cause;
  Address next = 0;
};

// Of the instruction at the CPU's address, which is not run. The image supplies names.
Walkthrough walk_through(const emu::Cpu& cpu, const Image& image);

}  // namespace s360::host
