// AIF and AGO.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "asm/expansion/conditional.hpp"

namespace s360::assembler {

inline constexpr std::int32_t standard_branch_count = 4096;

// The open code, or one expansion of a macro.
struct Frame {
  Body* body;
  Scope scope;
  const Item* caller = nullptr;
  std::size_t next = body->begin();
  std::size_t unseen = 0;  // a statement before this one is being repeated
  std::int32_t branches_left = standard_branch_count;
  bool counts_all_branches = false;  // until ACTR asks for that, only those that could loop count
};

struct BranchTarget {
  std::string symbol;
  std::size_t at = 0;
};

// Nothing if the branch is not taken.
std::optional<BranchTarget> branch_target(Directive directive, Scanner& in, Conditional& conditional);

void jump(Frame& frame, const BranchTarget& branch, Budget& budget, Reporter& reporter);

}  // namespace s360::assembler
