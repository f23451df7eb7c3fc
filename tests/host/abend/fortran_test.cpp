// Reports on FORTRAN. MAIN is a stand-in for compiled code, and IHCSTAND one for IBM's library.
#include <gtest/gtest.h>

#include <cstdint>
#include <memory>
#include <string>
#include <tuple>
#include <utility>

#include "host/debug/scope.hpp"
#include "host/debug/stops.hpp"
#include "host/debug/variables.hpp"
#include "s360/check.hpp"
#include "tests/host/guest_program.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

// The first section's instructions are taken to come from FORTRAN, `per_line` from each line.
Assembly as_if_compiled(const std::string& source, int per_line = 1, int first_line = 1) {
  auto output = assemble(source, "p.f").output();
  auto& module = output.modules.front();
  std::erase_if(module.statements,
                [](const auto& each) { return each.place.section != 0 || !each.instruction; });
  for (int n = 0; auto& statement : module.statements) {
    statement.compiled = statement.generated = true;
    statement.line = first_line + (n++ / per_line);
  }
  for (auto& symbol : module.symbols) {
    symbol.compiled = symbol.type != 'I' && symbol.name.size() == 1;
    if (symbol.count == 6) symbol.extents = {2, 3};
  }
  return Assembly{std::make_shared<const assembler::Output>(std::move(output))};
}

// Its lines 6 and 8 call the library, and come back to 001014 and 00101A.
GuestProgram run_with_stand_in(const std::string& first, const std::string& second) {
  GuestProgram program;
  program.run(as_if_compiled(
      "MAIN CSECT\n STM 14,12,12(13)\n BALR 12,0\n USING *,12\n ST 13,AREA+4\n LA 13,AREA\n"
      " L 15,=A(FIRST)\n BALR 14,15\n L 15,=A(SECOND)\n BALR 14,15\n SR 2,2\n ST 2,0(,2)\n"
      " LTORG\nAREA DS 18F\nIHCSTAND CSECT\nFIRST STM 14,12,12(13)\n BALR 11,0\n USING *,11\n" +
      first + "\n LM 14,12,12(13)\n BR 14\nSECOND STM 14,12,12(13)\n BALR 11,0\n USING *,11\n" + second +
      "\n LM 14,12,12(13)\n BR 14\n END MAIN\n"));
  return program;
}

TEST(FortranFailure, WhatTheLibraryPrintsIsGivenItsLineOnce) {
  const std::string root =
      " WTO 'IHC251I ROOT  OF -1'\n WTO ' SQRT 42001014 00002788'\n WTO ' MAIN 00000FF8 00001000'\n"
      " WTO 'ENTRY POINT=  00001000'\n";
  const auto program = run_with_stand_in(
      root + root,
      " WTO 'IHC900I THE END'\n WTO 'IHC209I DIVIDE OLD PSW IS FF85000F8200101C'\n WTO 'ENTRY POINT= 0'");
  EXPECT_CONTAINS(program.printed, "IHC251I ROOT  OF -1\n");
  EXPECT_TRUE(program.warnings.starts_with("p.f:6: ROOT OF -1 [IHC251I]; the library makes up"))
      << program.warnings;
  EXPECT_EQ(program.warnings.find("IHC251I"), program.warnings.rfind("IHC251I"));
  EXPECT_CONTAINS(program.warnings, "p.f:9: DIVIDE [IHC209I]; the library ends the program");
}

TEST(FortranFailure, AFaultInTheLibraryIsItsCallers) {
  const auto program = run_with_stand_in(" NOPR 0", " LA 14,AREA\n DC H'0'");
  EXPECT_TRUE(program.report.starts_with("p.f:8: abnormal end S0C1")) << program.report;
  EXPECT_CONTAINS(program.report, "Called from 001018 MAIN+24 (p.f:8)\n");
}

TEST(FortranFailure, TheLibrarysOwnAbendDoesNotHideTheFault) {
  const auto program = run_with_stand_in(
      " STAE CAUGHT\n B OVER\n USING CAUGHT,15\nCAUGHT LA 0,RETRY\n LA 15,4\n BR 14\n DROP 15\n"
      "RETRY LA 1,240\n SVC 13\nOVER NOPR 0",
      " NOPR 0");
  EXPECT_TRUE(program.report.starts_with("p.f:10: abnormal end S0C4")) << program.report;
  EXPECT_CONTAINS(program.report, "reports as U0240");
  EXPECT_CONTAINS(program.report, "R2  00000000");
}

TEST(FortranUnits, TextThatIsReadIsLabelledAsWideCards) {
  for (const auto& [unit, longest, width] :
       std::initializer_list<std::tuple<std::string, std::size_t, const char*>>{{"FT08F001", 2, "256"},
                                                                                {"FT08F001", 300, "300"},
                                                                                {"FT05F001", 2, "80"},
                                                                                {"FT05F001", 100, "100"}}) {
    GuestProgram program;
    program.files[unit] = {host::File::Kind::text, "1\n" + std::string(longest, '2') + "\n"};
    program.run(" OPEN (IN,(INOUT))\n LH 2,IN+82\n SHOW 2",
                "IN DCB DSORG=PS,MACRF=(R,W),DDNAME=" + unit + "\nIHCSTAND CSECT\n DS F");
    EXPECT_EQ(program.words(), width) << unit;
  }
}

TEST(FortranVariables, ThoseThatChangedAreNamedWithTheirSubscripts) {
  const auto image = host::link_image({as_if_compiled("MAIN CSECT\nI DS F\nA DS 6E\nWORK DS F\n END\n")});
  host::Process process{image};
  auto& storage = process.cpu().storage;
  storage.store<std::uint32_t>(image->origin, 7);
  storage.store<std::uint32_t>(image->origin + 4, 0);
  storage.store<std::uint32_t>(image->origin + 16, 0x40800000);
  storage.store<std::uint32_t>(image->origin + 28, 1);
  EXPECT_EQ(host::changed_variables(*image, storage), "I=7  A(2,2)=0.5");
}

TEST(FortranVariables, ARoutineSeesItsOwnFromWhereItsBodyBegins) {
  const auto image = host::link_image(
      {as_if_compiled("MAIN CSECT\n BR 14\nJ DC F'1'\nY DS F\n END\n"),
       as_if_compiled("SUB CSECT\n LR 2,1 SUBROUTINE\n BR 14\n COM\n DS F\nJ DS F\n END\n", 1, 10)});
  const auto body = host::subprogram_body(*image, "sub");
  EXPECT_EQ(body, image->entry("SUB") + 2);
  EXPECT_EQ(host::subprogram_body(*image, "MAIN"), std::nullopt);
  emu::Cpu cpu;
  cpu.address = body.value_or(0);
  const host::Scope scope{*image, cpu};
  EXPECT_EQ(host::find_item("J", scope).where, image->sections.back().address + 4);
  EXPECT_EQ(scope.variables().size(), 1U);
}

void add_one(std::int32_t* number) { ++*number; }

TEST(FortranCoverage, CountsStatementsAndNotTheCompilersOwnBranches) {
  const Assembly routine = as_if_compiled(
      "S CSECT\n USING *,15\n L 1,0(,1)\n L 0,0(,1)\n LTR 0,0\n BM NEVER\n"
      " A 0,=F'1'\n BALR 2,0\n BM 4(,2)\n ST 0,0(,1)\n"
      " NOPR 0\n NOPR 0\n SR 15,15\n BR 14\nNEVER SR 0,0\n BR 14\n END\n",
      4);
  const auto result =
      check(link({routine}), "S", Port{add_one}, {.sweep = {.arguments = {"F:0..9"}, .count = 20}});
  EXPECT_CONTAINS(result.text(), "3 of 4 statements, 1 of 2 branch directions");
  EXPECT_CONTAINS(result.text(), "only one way");
  EXPECT_EQ(CheckResult::from_json(result.json()).text(), result.text());
}

}  // namespace
}  // namespace s360::test
