// The vector lanes against the interpreter: every byte of every call, and its count of steps, on each vector
// path.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <numeric>
#include <random>

#include "asm/text/text.hpp"
#include "host/link/link.hpp"
#include "host/sweep/lanes/engine.hpp"
#include "host/sweep/lanes/order.hpp"
#include "host/sweep/runner.hpp"
#include "tests/support/support.hpp"

namespace s360::host {
namespace {

// S360_LANE_CALLS=10000000 gives the long run.
std::uint64_t calls_wanted() {
  const char* calls = std::getenv("S360_LANE_CALLS");
  return calls != nullptr ? std::stoull(calls) : 20'000;
}

using Tamper = std::function<void(Block&)>;

struct Tally {
  std::uint64_t returned = 0;  // on the interpreter
  std::uint64_t fewest_on_lanes = UINT64_MAX;
};

Sweep on_the_interpreter(Sweep sweep) {
  sweep.engine = Engine::scalar;
  return sweep;
}

class Comparison {
 public:
  Comparison(const std::shared_ptr<const Image>& image, const std::string& entry, Sweep sweep)
      : sweep_(on_the_interpreter(std::move(sweep))),
        plan_(sweep_, false, image),
        scalar_(image, image->entry(entry), plan_, sweep_),
        process_(image, sweep_.machine) {
    const Linkage linkage(process_, image->entry(entry), plan_);
    for (const auto* path : lanes::available_paths())
      engines_.push_back(std::make_unique<lanes::Engine>(process_, plan_, linkage.arguments(), *path));
    on_lanes_.resize(engines_.size());
  }

  Tally run(const Tamper& tamper = {}) {
    Block block(plan_);
    for (std::uint64_t first = 0; first < plan_.total() && !testing::Test::HasFailure();
         first += lanes::lane_count) {
      block.prepare(first, std::min<std::uint64_t>(lanes::lane_count, plan_.total() - first));
      if (tamper) tamper(block);
      block.outputs = block.inputs;
      compare(block);
    }
    return {returned_, *std::min_element(on_lanes_.begin(), on_lanes_.end())};
  }

 private:
  void compare(const Block& fresh) {
    std::vector<Block> results(engines_.size(), fresh);
    std::vector<std::size_t> calls(fresh.count);
    std::iota(calls.begin(), calls.end(), 0);
    std::vector<lanes::LaneMask> left(engines_.size());
    for (std::size_t n = 0; n < engines_.size(); ++n)
      left[n] = engines_[n]->run(results[n], calls, lanes::Engine::Stragglers::finish, nullptr).given_up;
    Block one(plan_);
    for (std::size_t lane = 0; lane < fresh.count; ++lane) {
      one.prepare(0, 1);
      one.inputs = one.outputs = Bytes(fresh.input(lane), fresh.input(lane + 1));
      scalar_.run(one, [] { return false; });
      returned_ += one.count;
      for (std::size_t n = 0; n < engines_.size(); ++n) {
        if (((left[n] >> lane) & 1) != 0) continue;
        ++on_lanes_[n];
        if (one.count == 1 && one.steps[0] == results[n].steps[lane] &&
            std::equal(one.outputs.begin(), one.outputs.end(), results[n].output(lane)))
          continue;
        FAIL() << lanes::available_paths()[n]->name << "\ninput  " << to_hex(one.inputs) << "\nscalar "
               << to_hex(one.outputs) << " " << one.steps[0] << "\nlanes  "
               << to_hex({results[n].output(lane), one.outputs.size()}) << " " << results[n].steps[lane]
               << (one.abend ? one.abend->report : "");
      }
    }
  }

  Sweep sweep_;
  Plan plan_;
  Runner scalar_;
  Process process_;
  std::vector<std::unique_ptr<lanes::Engine>> engines_;
  std::vector<std::uint64_t> on_lanes_;
  std::uint64_t returned_ = 0;
};

// A routine that loads its registers from its argument, does random things, and stores the registers and
// condition code back. R11 addresses the argument, R12 a table of constants, and R10 is a small index that
// differs from lane to lane.
class RandomRoutine {
 public:
  static constexpr std::size_t doublewords = 24;

  explicit RandomRoutine(std::uint64_t seed) : random_(seed) {
    for (const auto& row : emu::instructions) {
      if (lanes::portable_path().kernels[static_cast<std::size_t>(emu::op_of(row))] != nullptr)
        rows_.push_back(&row);
    }
  }

  std::string source() {
    constexpr std::uint64_t length = 12;
    std::string text = "R CSECT\n USING *,15\n L 11,0(,1)\n LA 12,TABLE\n LM 0,10,0(11)\n N 10,=F'56'\n";
    for (int n = 0; n < 4; ++n) text += fmt::format(" LD {},{}(,11)\n", 2 * n, 48 + (8 * n));
    for (std::uint64_t n = 0; n < length; ++n)
      text += fmt::format("L{} {}\n", n, instruction(fmt::format("L{}", n + 1 + below(length - n))));
    text += fmt::format("L{} BALR 10,0\n STM 0,10,0(11)\n", length);
    for (int n = 0; n < 4; ++n) text += fmt::format(" STD {},{}(,11)\n", 2 * n, 48 + (8 * n));
    text += " BR 14\n LTORG\nTABLE DS 0D\n";
    for (std::size_t n = 0; n < doublewords; ++n) text += fmt::format(" DC X'{:016X}'\n", awkward());
    return text + " END\n";
  }

  // Floats with close characteristics, runs of zeros and ones, and the extremes; as words they are awkward
  // too.
  std::uint64_t awkward() {
    std::uint64_t fraction = random_() >> 8;
    if (below(4) == 0) fraction = below(2) == 0 ? ~std::uint64_t{0} >> 8 : std::uint64_t{1} << below(56);
    if (below(4) == 0) fraction >>= 4 * below(15);
    if (below(4) == 0) fraction &= ~std::uint64_t{0} << below(57);
    constexpr std::array<std::uint64_t, 8> characteristics{0, 1, 0x3F, 0x40, 0x41, 0x41, 0x4E, 0x7F};
    return (below(2) << 63) | ((below(4) == 0 ? 0x38 + below(16) : characteristics[below(8)]) << 56) |
           fraction;
  }

 private:
  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }

  std::string instruction(const std::string& ahead) {
    using emu::First;
    const emu::Instruction& row = *rows_[below(rows_.size())];
    const auto any_register = [&] {
      return row.floating_point() ? 2 * below(4) : below(10) & (row.first == First::pair ? ~1U : ~0U);
    };
    const std::uint64_t r1 = row.first == First::mask ? below(16) : any_register();
    if (row.second == emu::Second::target) {
      if (row.format == emu::Format::RR)
        return fmt::format("LA 9,{}\n {} {},{}", ahead, row.mnemonic, r1, below(4) == 0 ? 0 : 9);
      return fmt::format("{} {},{}{}", row.mnemonic, r1,
                         row.first == First::gprs ? fmt::format("{},", below(10)) : "", ahead);
    }
    if (row.format == emu::Format::RR) return fmt::format("{} {},{}", row.mnemonic, r1, any_register());
    if (row.second == emu::Second::count)
      return fmt::format("{} {},{}({})", row.mnemonic, r1, below(64), below(2) * below(10));

    if (row.format == emu::Format::SS) {
      const std::uint64_t unit = below(2) == 0 ? 1 : 4;
      return fmt::format("LA 9,0({},11)\n {} {}({},9),{}({})", below(8) == 0 ? 10 : 0, row.mnemonic,
                         80 + (unit * below(6)), unit * (1 + below(6)), 80 + (unit * below(6)),
                         11 + below(2));
    }

    const std::uint64_t size = below(50) == 0 ? 1 : std::max(row.operand_size(), 1U);
    const std::uint64_t displacement = 80 + (below(48) / size * size);
    const int base = below(3) == 0 ? 12 : 11;
    if (row.format == emu::Format::SI)
      return fmt::format("LA 9,0({},{})\n {} {}(9),{}", 10 * below(2), base, row.mnemonic, displacement,
                         below(256));
    if (row.first == First::gprs)
      return fmt::format("{} {},{},{}({})", row.mnemonic, r1, r1 + below(10 - r1), displacement, base);
    return fmt::format("{} {},{}({},{})", row.mnemonic, r1, displacement, 10 * below(2), base);
  }

  std::mt19937_64 random_;
  std::vector<const emu::Instruction*> rows_;
};

TEST(Lanes, AgreeWithTheInterpreterOnRandomRoutines) {
  Tally all{0, 0};
  for (std::uint64_t seed = 0; seed < std::min<std::uint64_t>(calls_wanted() / 50, 20'000) && !HasFailure();
       ++seed) {
    RandomRoutine routine(seed);
    const std::string source = routine.source();
    SCOPED_TRACE(source);
    const Sweep sweep{.arguments = {fmt::format("{}D:0..1", RandomRoutine::doublewords)},
                      .count = 100,
                      .machine = {.architecture = seed % 2 == 0 ? Architecture::s360 : Architecture::s370}};
    const Tally tally = Comparison(link_image({assemble(source)}), "R", sweep).run([&](Block& block) {
      for (std::size_t at = 0; at < block.inputs.size(); at += 8)
        emu::store_big_endian(&block.inputs[at], routine.awkward());
    });
    all = {all.returned + tally.returned, all.fewest_on_lanes + tally.fewest_on_lanes};
  }
  // Agreement would be empty if the lanes gave everything up.
  EXPECT_GT(all.fewest_on_lanes, all.returned * 8 / 10);
}

void expect_all_on_lanes(const std::vector<Assembly>& files, const std::string& entry,
                         const std::vector<std::string>& arguments, const std::string& returns = "") {
  const Sweep sweep{.arguments = arguments, .returns = returns, .count = calls_wanted()};
  const Tally tally = Comparison(link_image(files, {entry}), entry, sweep).run();
  EXPECT_GT(tally.returned, calls_wanted() * 9 / 10) << entry;
  EXPECT_GT(tally.fewest_on_lanes, tally.returned * 99 / 100) << entry;
}

TEST(Lanes, CarryTheDecks) {
  SKIP_WITHOUT_DECKS();
  const auto folder = test::listing_folder();
  expect_all_on_lanes({assemble_file(folder / "kepler.alc"), assemble_file(folder / "dpsc.alc")}, "KEPLER",
                      {"D:-100..100", "D:-.02..1.01", "F", "3D"});
}

TEST(Lanes, CarryTheLibrary) {
  expect_all_on_lanes({}, "KEPLER", {"D:-100..100", "D:-.02..1.01", "F", "3D"});
  expect_all_on_lanes({}, "KEPLR1", {"D:0..6.28", "D:0...9", "F", "D"});
  for (const std::string entry : {"DSIN", "DTAN", "DEXP", "DATAN"})
    expect_all_on_lanes({}, entry, {"D:-20..20"}, "D");
  for (const std::string entry : {"DSQRT", "DLOG", "DASIN"})
    expect_all_on_lanes({}, entry, {"D:1E-9..1"}, "D");
  expect_all_on_lanes({}, "ALOG", {"E:1E-9..100"}, "E");
}

TEST(Lanes, GiveTheSameBlockWhenStragglersAreRedoneTogether) {
  // One call in sixteen, unlike its neighbours, takes a long way round, which lies beyond the short way's
  // return.
  const auto image =
      link_image({assemble("R CSECT\n USING *,15\n L 1,0(,1)\n L 0,0(,1)\n TM 3(1),15\n BNOR 14\n"
                           "LOOP AL 0,0(,1)\n ST 0,0(,1)\n CL 0,=F'99999'\n BL LOOP\n BR 14\n END\n")});
  const auto results = [&](Engine engine) {
    const Sweep sweep{.arguments = {"F:0..999"}, .returns = "F", .engine = engine};
    const Plan plan(sweep);
    Block block(plan);
    block.prepare(0, 4000);
    Runner(image, image->start, plan, sweep).run(block, [] { return false; });
    return std::tuple{block.count, block.outputs, block.steps};
  };
  EXPECT_TRUE(results(Engine::lanes) == results(Engine::scalar));
}

TEST(Lanes, AreGivenEveryCallOnceWithNeighboursTogether) {
  const Plan plan({.arguments = {"PL2:0..9", "D:-1..1", "H:5..5", "F:0..9999"}, .count = 4096});
  Block block(plan);
  block.prepare(0, 4096);
  auto calls = lanes::neighbours_together(block);
  // Two random points are a third of the range apart, on average.
  for (const Variable& variable : {plan.variables()[1], plan.variables()[3]}) {
    const auto value = [&](std::size_t n) {
      return variable.element.load(block.input(calls[n]) + variable.offset);
    };
    double travelled = 0;
    for (std::size_t n = 1; n < calls.size(); ++n) travelled += std::abs(value(n) - value(n - 1));
    EXPECT_LT(travelled / 4096, (variable.high - variable.low) / 20) << variable.name;
  }
  std::vector<std::size_t> every(4096);
  std::iota(every.begin(), every.end(), 0);
  std::sort(calls.begin(), calls.end());
  EXPECT_EQ(calls, every);
}

TEST(Lanes, LeaveToTheInterpreterWhatTheyCannotDo) {
  const auto on_lanes = [](const std::string& body, MachineOptions machine = {}) {
    const auto image =
        link_image({assemble("R CSECT\n USING *,15\n L 1,0(,1)\n L 2,0(,1)\n" + body + " END\n")});
    return Comparison(image, "R", {.arguments = {"F:0..63/64"}, .returns = "F", .machine = machine})
        .run()
        .fewest_on_lanes;
  };
  // Odd lanes change their code; all change data in the doubleword of their last instruction.
  EXPECT_EQ(on_lanes(" TM 3(1),1\n BZ SET\n MVI SET+3,7\nSET LA 0,5\n STH 2,DATA\n BR 14\nDATA DS H\n"), 0U);
  EXPECT_EQ(on_lanes(" STH 2,DATA\n LH 0,DATA\n BR 14\nDATA DS H\n"), 64U);
  EXPECT_EQ(on_lanes(" STH 2,DATA\n BR 14\nDATA DS H\n", {.read_only = true}), 0U);
  EXPECT_EQ(on_lanes(" C 2,=F'9'\n BHR 14\n MVN 0(2,1),2(1)\n BR 14\n"), 54U);
  EXPECT_EQ(on_lanes(" SR 0,0\n LA 1,100\n DR 0,2\n BR 14\n"), 63U);
  EXPECT_LE(on_lanes(" LA 2,1(,2)\nLOOP BCT 2,LOOP\n BR 14\n", {.max_steps = 20}), 16U);
}

}  // namespace
}  // namespace s360::host
