// The helper that calls a routine on Hercules, on which other tests rest.
#include <gtest/gtest.h>

#include "host/link/link.hpp"
#include "tests/oracles/hercules.hpp"

namespace s360::oracles {
namespace {

TEST(Hercules, CallsARoutineOnManyArguments) {
  const auto image = host::link_image({assemble(
      "SHARE CSECT\n LM 2,3,0(1)\n SR 4,4\n LA 5,60\n D 4,0(2)\n STC 5,2(3)\n HDR 2,0\n BR 14\n END")});
  std::vector<Call> calls{{{{0, 0, 0, 4}, {1, 2, 3}}}, {{{0, 0, 0, 0}, {4, 5, 6}}}};
  calls[0].registers.fpr[0] = 0x4140000000000000;

  calls = call_on_hercules(*image, "SHARE", calls);
  EXPECT_EQ(calls[0].stop.reason, emu::Stop::Reason::exit);
  EXPECT_EQ(calls[0].arguments[1], (Bytes{1, 2, 15}));
  EXPECT_EQ(calls[0].registers.fpr[1], 0x4120000000000000U);
  EXPECT_EQ(calls[1].stop.code, static_cast<int>(emu::ProgramCheck::fixed_point_divide));
  EXPECT_EQ(calls[1].arguments[1], (Bytes{4, 5, 6}));
}

TEST(Hercules, ATrialThatKillsItIsSetAsideAndTheOthersGoOn) {
  std::vector<Trial> trials(3, {.window = 0x1000, .bytes = {0x1D, 0x24, 0x0A, 0xFF}});  // DR 2,4 and an SVC
  for (auto& trial : trials) {
    trial.registers.address = trial.window;
    trial.registers.gpr[3] = 12;
    trial.registers.gpr[4] = 0xFFFFFFFF;
  }
  trials[1].registers.gpr[2] = 0x80000000;
  trials[1].registers.gpr[3] = 0;

  const auto results = try_past_crashes(Bytes(0x2000), trials);
  ASSERT_EQ(results.size(), 3U);
  EXPECT_EQ(results[0].value().registers.gpr[3], -12U);
  EXPECT_FALSE(results[1]);
  EXPECT_EQ(results[2].value().registers.gpr[3], -12U);
}

}  // namespace
}  // namespace s360::oracles
