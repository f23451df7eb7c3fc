// Every instruction against Hercules. S360_CASES and S360_SEED choose a longer or a different run.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <set>

#include "tests/oracles/random_trials.hpp"

namespace s360 {
namespace {

using emu::Op;
using emu::ProgramCheck;
using oracles::Trial;

std::uint64_t setting(const char* name, std::uint64_t otherwise) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::stoull(text) : otherwise;
}

Trial run(emu::Cpu& cpu, Trial trial) {
  cpu.storage.write(trial.window, trial.bytes);
  cpu.storage.checkpoint();
  static_cast<emu::Registers&>(cpu) = trial.registers;
  trial.stop = cpu.run(2);
  trial.registers = cpu;
  cpu.storage.read(trial.window, trial.bytes);
  for (const auto& change : cpu.storage.changes()) {
    EXPECT_LT((change.address + 7 - trial.window) & emu::address_mask, trial.bytes.size() + 7)
        << "a stray store";
  }
  return trial;
}

bool same(const Trial& a, const Trial& b) {
  return a.registers == b.registers && a.bytes == b.bytes && a.stop.reason == b.stop.reason &&
         a.stop.code == b.stop.code && a.stop.length == b.stop.length;
}

bool raised(const Trial& trial, ProgramCheck check) {
  return trial.stop.reason == emu::Stop::Reason::program_check && trial.stop.code == static_cast<int>(check);
}

// Where the two may differ, copies that part of Hercules' result into ours and gives the reason.
std::string_view excuse(const Trial& before, Trial& ours, const Trial& theirs) {
  const auto& instruction = subject_of(before);
  const Op op = op_of(instruction);
  const bool executed = before.bytes[0] == row(Op::EX).opcode;
  std::string_view reason;
  if (executed && ours.stop.length == 4 && theirs.stop.length == instruction.length() &&
      instruction.length() != 4) {
    ours.stop.length = theirs.stop.length;
    reason = "EX: Hercules gives the target's length code, and the manual gives that of the EX";
  }
  if (op == Op::STCK) {
    const auto differs = std::mismatch(ours.bytes.begin(), ours.bytes.end(), theirs.bytes.begin());
    std::copy_n(differs.second, std::min<std::ptrdiff_t>(8, ours.bytes.end() - differs.first), differs.first);
    reason = "STCK: the clocks differ";
  } else if (raised(ours, ProgramCheck::specification) && ours.stop.address % 2 != 0) {
    ours.registers.address = ours.stop.address + theirs.stop.length;
    ours.stop.length = theirs.stop.length;
    reason = "a branch to an odd address: the length code is unpredictable";
  } else if ((op == Op::WRD || op == Op::RDD) && raised(ours, ProgramCheck::privileged_operation)) {
    ours.stop.code = static_cast<std::uint8_t>(ProgramCheck::operation);
    reason = "WRD and RDD: Hercules lacks the direct-control feature";
  } else if (op == Op::DIAG && theirs.stop.reason == emu::Stop::Reason::supervisor_call) {
    ours = theirs;
    reason = "DIAGNOSE: Hercules lets the problem state ask for its instruction count";
  } else if ((op == Op::ED || op == Op::EDMK) && raised(ours, ProgramCheck::data)) {
    ours.bytes = theirs.bytes;
    ours.registers.gpr[1] = theirs.registers.gpr[1];
    reason = "ED and EDMK, terminated by an invalid digit: the result is unpredictable";
  }
  return reason;
}

// `results` are ours, and Hercules' if it has one.
std::string describe(const Trial& before, std::vector<const Trial*> results) {
  const Trial& ours = *results.front();
  const Trial& theirs = *results.back();
  results.insert(results.begin(), &before);
  const auto hex = [](const Trial& trial, std::size_t at, std::size_t length) {
    std::string text;
    for (; length != 0 && at < trial.bytes.size(); --length) text += fmt::format("{:02X}", trial.bytes[at++]);
    return text;
  };
  auto text = fmt::format("{}: {} at {:06X}, EX target {}, mask {:X}; before, ours, Hercules'\n",
                          subject_of(before).mnemonic, hex(before, 0, 6), before.window,
                          hex(before, oracles::execute_target_at, 6), before.registers.mask);
  for (const auto* trial : results) {
    const auto& registers = trial->registers;
    text += fmt::format("  code {} length {} cc {} next {:06X}\n   ", trial->stop.code, trial->stop.length,
                        registers.cc, registers.address);
    for (std::size_t r = 0; r < 16; ++r) text += fmt::format(" {:08X}", registers.gpr[r]);
    text += "\n   ";
    for (const auto fpr : registers.fpr) text += fmt::format(" {:016X}", fpr);
    const auto differs = std::mismatch(ours.bytes.begin(), ours.bytes.end(), theirs.bytes.begin()).first;
    const auto at = static_cast<std::size_t>(differs - ours.bytes.begin());
    text += differs == ours.bytes.end()
                ? "\n"
                : fmt::format(" at {:06X}: {}\n", before.window + at, hex(*trial, at, 24));
  }
  return text;
}

TEST(Differential, EveryInstructionAgreesWithHercules) {
  constexpr std::uint64_t batch = 25'000;
  const auto cases = setting("S360_CASES", 250'000);
  oracles::EdgeValues random{setting("S360_SEED", 1972)};
  const oracles::Bytes storage(oracles::trial_storage_size);
  emu::Cpu cpu;
  std::map<std::string_view, int> excused;
  std::map<std::string_view, int> differences;
  std::set<int> interruptions;
  std::uint64_t set_aside = 0;

  for (std::uint64_t done = 0; done < cases;) {
    std::vector<Trial> trials;
    for (; trials.size() < batch && done < cases; ++done) {
      trials.push_back(random_trial(emu::instructions[done % emu::instructions.size()], random));
    }
    const auto results = oracles::try_past_crashes(storage, trials);
    for (std::size_t n = 0; n < trials.size(); ++n) {
      Trial ours = run(cpu, trials[n]);
      if (!results[n]) {
        fmt::print("Set aside, since it kills Hercules: {}", describe(trials[n], {&ours}));
        ASSERT_LE(++set_aside, 3 + (done / 100'000)) << "too few cases are being compared";
        continue;
      }
      const Trial& theirs = *results[n];
      if (theirs.stop.reason == emu::Stop::Reason::program_check) interruptions.insert(theirs.stop.code);
      if (same(ours, theirs)) continue;
      const auto reason = excuse(trials[n], ours, theirs);
      if (same(ours, theirs)) {
        ++excused[reason];
      } else if (++differences[subject_of(trials[n]).mnemonic] == 1) {
        ADD_FAILURE() << describe(trials[n], {&ours, &theirs});
      }
    }
  }

  fmt::print("{} cases of {} instructions, of which {} were set aside\n", cases, emu::instructions.size(),
             set_aside);
  for (const auto& [reason, count] : excused) fmt::print("{:>8}  {}\n", count, reason);
  EXPECT_EQ(differences, decltype(differences){});
  EXPECT_EQ(interruptions, (std::set{1, 2, 3, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}))
      << "the cases miss an edge";
}

}  // namespace
}  // namespace s360
