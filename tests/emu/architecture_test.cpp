// What Hercules cannot show, from the Principles of Operation: System/360's own rules, protection, code that
// modifies itself, and the step limit.
#include <gtest/gtest.h>

#include <set>

#include "asm/object/module.hpp"
#include "emu/cpu.hpp"

namespace s360::emu {
namespace {

constexpr Address origin = 0x2000;
constexpr Address data = 0x3000;

// R15 is the base register, and R1 addresses `data`.
struct Loaded : Cpu {
  Loaded(std::span<const std::uint8_t> code, Architecture which) {
    architecture = which;
    storage.write(origin, code);
    gpr[15] = address = origin;
    gpr[1] = data;
  }
  explicit Loaded(const std::string& source)
      : Loaded(assemble(" USING *,15\n" + source + "\n END").output().modules[0].sections[0].text,
               Architecture::s370) {}
};

bool raised(Stop stop, ProgramCheck check) {
  return stop.reason == Stop::Reason::program_check && stop.code == static_cast<int>(check);
}

// This kills Hercules 3.13, so the manual is the oracle: a quotient that does not fit changes nothing.
TEST(Architecture, TheMostNegativeDividendOverMinusOneIsADivideException) {
  Loaded cpu{" DR 2,4"};
  cpu.gpr[2] = 0x80000000;
  cpu.gpr[4] = 0xFFFFFFFF;
  EXPECT_TRUE(raised(cpu.run(1), ProgramCheck::fixed_point_divide));
  EXPECT_EQ(cpu.gpr[2], 0x80000000);
  EXPECT_EQ(cpu.gpr[3], 0U);
}

// With registers 4 and 0, and an operand at `offset`(1).
InstructionBytes with_operand(const Instruction& instruction, std::uint8_t offset) {
  InstructionBytes code{static_cast<std::uint8_t>(instruction.opcode), 0x40, 0x10, offset, 0x10, 0x41};
  if (instruction.opcode > 0xFF) store_big_endian(code.data(), instruction.opcode);
  return code;
}

std::uint32_t boundary_in_the_manual(std::string_view mnemonic) {
  using Names = std::set<std::string_view>;
  if (Names{"LH", "STH", "AH", "SH", "CH", "MH", "EX"}.contains(mnemonic)) return 2;
  if (Names{"L", "ST", "LM", "STM", "A",   "AL", "S",  "SL", "C",  "CL", "M",  "D",
            "N", "O",  "X",  "LE",  "STE", "AE", "AU", "SE", "SU", "CE", "ME", "DE"}
          .contains(mnemonic))
    return 4;
  return Names{"CVB", "CVD", "LD", "STD", "AD", "AW", "SD", "SW", "CD", "MD", "DD", "MXD"}.contains(mnemonic)
             ? 8
             : 1;
}

TEST(System360, SuppressesAnInstructionWhoseOperandIsNotAligned) {
  for (const auto& instruction : instructions) {
    if (instruction.length() != 4 || instruction.since != Architecture::s360) continue;
    for (const std::uint8_t offset : {0, 1, 2, 4, 8}) {
      SCOPED_TRACE(std::string{instruction.mnemonic} + " at " + std::to_string(offset));
      Loaded cpu{with_operand(instruction, offset), Architecture::s360};
      cpu.storage.checkpoint();
      Registers suppressed = cpu;
      suppressed.address += 4;
      const bool refused = raised(cpu.run(1), ProgramCheck::specification);
      EXPECT_EQ(refused, offset % boundary_in_the_manual(instruction.mnemonic) != 0);
      EXPECT_TRUE(!refused || (suppressed == cpu && cpu.storage.changes().empty()));
    }
  }
}

TEST(System360, LacksWhatSystem370Added) {
  std::set<std::string_view> refused;
  for (const auto& instruction : instructions) {
    if (instruction.privileged() || op_of(instruction) == Op::EX) continue;
    const auto code = with_operand(instruction, 0);
    if (raised(Loaded(code, Architecture::s360).run(1), ProgramCheck::operation))
      refused.insert(instruction.mnemonic);
  }
  EXPECT_EQ(refused, (std::set<std::string_view>{"MVCL", "CLCL", "ICM", "STCM", "CLM", "SRP", "CS", "CDS",
                                                 "STCK", "BAS", "BASR", "MC", "MVCIN"}));
}

TEST(System360, LacksThemUnderExecuteToo) {
  Loaded cpu{" EX 0,*+4\n ICM 2,15,0(1)"};
  cpu.architecture = Architecture::s360;
  EXPECT_TRUE(raised(cpu.run(1), ProgramCheck::operation));
}

TEST(Cpu, AnUnknownOpcodeHasTheLengthOfItsFirstTwoBits) {
  for (const auto& [opcode, length] :
       {std::pair<std::uint8_t, int>{0x00, 2}, {0x51, 4}, {0xA0, 4}, {0xB2, 4}, {0xFF, 6}}) {
    Loaded cpu{InstructionBytes{opcode, 0xFF}, Architecture::s370};
    const Stop stop = cpu.run(1);
    EXPECT_TRUE(raised(stop, ProgramCheck::operation));
    EXPECT_EQ(stop.length, length);
    EXPECT_EQ(cpu.address, origin + length);
  }
}

// Hercules 3.13 crashes on these, so the reference is the same instruction where nothing wraps.
TEST(Cpu, PackedFieldsWrapLikeAnyOthers) {
  const std::vector<std::uint8_t> digits{0x12, 0x34, 0x56, 0x78, 0x90, 0xF1,
                                         0xF2, 0xC3, 0x45, 0x67, 0x89, 0x0D};
  for (const std::string mnemonic : {"PACK", "UNPK", "MVO"}) {
    const auto result_at = [&](Address at) {
      Loaded cpu{" " + mnemonic + " 0(5,1),5(7,1)"};
      cpu.storage.write(cpu.gpr[1] = at, digits);
      cpu.run(1);
      return cpu.storage.read(at, 12);
    };
    EXPECT_NE(result_at(data), digits);
    for (Address left = 1; left < 12; ++left)
      EXPECT_EQ(result_at(Storage::size - left), result_at(data)) << mnemonic;
  }
}

// The second doubleword at `data` is protected, and each store that can be split starts in the first.
TEST(Protection, AStoreThatReachesProtectedStorageStoresNothing) {
  for (const auto* store : {"ST 1,6(1)",           "STH 1,7(1)",
                            "STC 1,8(1)",          "STM 1,3,0(1)",
                            "STCM 1,15,6(1)",      "STD 0,4(1)",
                            "STE 0,6(1)",          "CVD 1,4(1)",
                            "STCK 8(1)",           "TS 8(1)",
                            "MVI 8(1),1",          "OI 8(1),1",
                            "NI 8(1),1",           "XI 8(1),1",
                            "MVC 0(9,1),0(15)",    "MVN 0(9,1),0(15)",
                            "MVZ 0(9,1),0(15)",    "XC 0(9,1),0(15)",
                            "OC 0(9,1),0(15)",     "NC 0(9,1),0(15)",
                            "TR 0(9,1),0(15)",     "PACK 0(9,1),0(2,15)",
                            "UNPK 0(9,1),0(2,15)", "MVO 0(9,1),0(2,15)",
                            "ZAP 0(9,1),ONE",      "ED 0(9,1),ONE",
                            "CS 0,1,8(1)"}) {
    Loaded cpu{" " + std::string{store} + "\nONE DC P'1'"};
    cpu.storage.protect(data + 8, 8);
    EXPECT_TRUE(raised(cpu.run(1), ProgramCheck::protection)) << store;
    EXPECT_EQ(cpu.storage.read(data, 16), std::vector<std::uint8_t>(16)) << store;
  }
}

TEST(Protection, LeavesFetchesAndNeighboursAlone) {
  Loaded cpu{" L 2,8(1)\n CLC 8(8,1),0(1)\n TRT 8(8,1),0(1)\n ST 1,4(1)\n ST 1,16(1)\n SVC 9"};
  cpu.storage.protect(data + 8, 8);
  EXPECT_EQ(cpu.run(10).reason, Stop::Reason::supervisor_call);
  EXPECT_EQ(cpu.storage.load<std::uint32_t>(data + 16), data);
}

// The loop runs AGAIN as LA 2,1(2), and then as what the store made of it.
TEST(SelfModification, AStoreChangesAnInstructionThatHasRun) {
  for (const auto* store :
       {"MVI AGAIN+3,7", "OI AGAIN+3,6", "STC 4,AGAIN+3", "MVC AGAIN(4),NEW", "STCM 4,1,AGAIN+3",
        "XC AGAIN+3(1),=X'06'", "ST 5,AGAIN", "STM 5,5,AGAIN", "EX 0,=X'9207F00F'", "MVCL 6,8"}) {
    Loaded cpu{" LA 3,2\n LA 4,7\n L 5,NEW\nAGAIN LA 2,1(2)\n LM 6,9,LONG\n " + std::string{store} +
               "\n BCT 3,AGAIN\n SVC 9\nLONG DC A(X'200C',4,NEW+X'2000',4)\nNEW LA 2,7(2)"};
    EXPECT_EQ(cpu.run(100).code, 9) << store;
    EXPECT_EQ(cpu.gpr[2], 8U) << store;
  }
}

TEST(SelfModification, TheVeryNextInstructionIsFetchedAfresh) {
  Loaded cpu{" LA 3,4\nLOOP XI GATE+1,X'F0'\nGATE BC 0,SKIP\n LA 2,1(2)\nSKIP BCT 3,LOOP\n SVC 9"};
  cpu.run(100);
  EXPECT_EQ(cpu.gpr[2], 2U);
}

TEST(SelfModification, AnInstructionThatOverwritesItselfFinishesAsItBegan) {
  Loaded cpu{"SELF MVC SELF(8),NEW\n SVC 1\nNEW DC X'FFFFFFFFFFFF0A02'"};
  const Stop stop = cpu.run(5);
  EXPECT_EQ(stop.code, 2);
  EXPECT_EQ(stop.address, origin + 6);
}

TEST(StepLimit, StopsAfterExactlyThatMany) {
  for (const std::uint64_t limit : {0, 1, 2, 255, 256, 257, 100'001}) {
    Loaded cpu{"LOOP LA 2,1(2)\n EX 0,COUNT\n B LOOP\nCOUNT LA 3,1(3)"};
    EXPECT_EQ(cpu.run(limit).reason, Stop::Reason::limit);
    EXPECT_EQ(cpu.steps, limit);
    EXPECT_EQ(cpu.gpr[2], (limit + 2) / 3);
    EXPECT_EQ(cpu.gpr[3], (limit + 1) / 3);
    EXPECT_EQ(cpu.address, origin + (4 * (limit % 3)));
  }
}

}  // namespace
}  // namespace s360::emu
