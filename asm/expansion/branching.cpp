#include "asm/expansion/branching.hpp"

#include <fmt/core.h>

#include "asm/text/spelling.hpp"

namespace s360::assembler {

// AIF (condition).target {,(condition).target} | AGO .target | AGO (which).first {,.next}
std::optional<BranchTarget> branch_target(Directive directive, Scanner& in, Conditional& conditional) {
  const bool computed = directive == Directive::ago && in.peek() == '(';
  if (computed) conditional.note_later_language();
  const auto which = computed ? conditional.parenthesized(in, false) : 1;
  for (std::int32_t count = 1; count == 1 || in.take(','); ++count) {
    const bool taken =
        directive == Directive::aif ? conditional.parenthesized(in, true) != 0 : count == which;
    const auto at = in.position();
    if (!in.take('.')) in.expected("a sequence symbol, such as .NEXT");
    const auto name = in.name();
    if (taken) return BranchTarget{"." + name, at};
  }
  in.expect_end();
  return std::nullopt;
}

// After a failed branch nothing in a macro can be trusted, so its expansion ends.
void jump(Frame& frame, const BranchTarget& branch, Budget& budget, Reporter& reporter) {
  const auto& target = branch.symbol;
  const auto index = frame.body->find(target);
  if ((frame.counts_all_branches || index < frame.next) && frame.branches_left-- <= 0) {
    throw LimitExceeded(
        fmt::format("AIF and AGO have branched more often than the limit that ACTR sets ({} unless it is "
                    "raised); is there an endless loop?",
                    standard_branch_count));
  }
  if (!index && frame.caller != nullptr) frame.next = frame.body->end();
  if (!index) {
    const auto labels = frame.body->labels();
    budget.step(32 * labels.size());
    throw Problem("undefined sequence symbol " + target + did_you_mean(target, labels), branch.at);
  }
  if (const auto line = frame.body->repetition(target)) {
    frame.body->forget_repetition(target);
    const auto& first = frame.body->statements()[*index];
    reporter.report(Severity::warning, Item{&first, frame.caller}, at_label,
                    fmt::format("{} is defined again on line {}; a branch comes here", target, *line));
  }
  frame.next = *index;
}

}  // namespace s360::assembler
