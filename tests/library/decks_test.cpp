// The 1972 decks and their bit-exact port. The expected values are those of the decks on Hercules 3.13.
#include <gtest/gtest.h>

#include "asm/text/files.hpp"
#include "host/kepler/ports.hpp"
#include "host/link/link.hpp"
#include "tests/library/kepler_cases.hpp"
#include "tests/support/support.hpp"

namespace s360::test {
namespace {

using hfp::Long;

struct Reference {
  const char* mean;
  const char* eccentricity;
  std::array<std::uint64_t, 3> out;
};

constexpr auto references = std::to_array<Reference>({
    {"1", ".5", {0x4117FAAE0A2EFF20, 0x40FF55C145DFE424, 0x401270BD148E4A05}},
    {"-1", ".5", {0x414C8D3F46E1B541, 0xC0FF55C145DFE424, 0x401270BD148E4A05}},
    {"0", ".3", {0x0000000000000000, 0x0000000000000000, 0x4110000000000000}},
    {"100", ".9", {0x414DCC0C9991C1C9, 0xC0FD20CF1D5DC373, 0x40263CE4D5C00E2F}},
    {".001", ".98", {0x3FC8DB284D3598C3, 0x3FC8C68D6F2D4956, 0x40FFB13875679ABF}},
    {"1", ".99", {0x411ED798600D876B, 0x40EFDF997537BDB6, 0xC0596CA9C4A88FA2}},
    {"-1E-20", ".5", {0x416487ED5110B461, 0xB05E72843249088C, 0x4110000000000000}},
});

std::vector<Arguments> reference_calls() {
  std::vector<Arguments> calls;
  calls.reserve(references.size());
  for (const auto& row : references)
    calls.push_back(kepler_arguments(decimal(row.mean), decimal(row.eccentricity)));
  return calls;
}

void expect_references(const std::vector<Returned>& results) {
  for (std::size_t n = 0; n < references.size(); ++n) {
    EXPECT_EQ(value_of<std::int32_t>(results.at(n).arguments[2]), 0) << references[n].mean;
    EXPECT_EQ(results.at(n).arguments[3], arguments(references[n].out)[0]) << references[n].mean;
  }
}

std::string recorded() { return read_file(source_folder() / "tests/library/recorded_1972.txt"); }

TEST(Port1972, GivesTheReferenceResults) { expect_references(on_1972_port(reference_calls())); }

TEST(Port1972, GivesWhatWasRecordedFromHercules) {
  EXPECT_EQ(record_of(on_1972_port(kepler_cases())), recorded());
}

TEST(Port1972, HasNoResultWhereTheDecksDoNotReturn) {
  EXPECT_FALSE(host::kepler::kepler_1972(decimal("1E18"), decimal(".5")));
}

TEST(Decks, AssembleToTheReferenceImage) {
  SKIP_WITHOUT_DECKS();
  const auto image = host::link_image(
      {assemble_file(listing_folder() / "kepler.alc"), assemble_file(listing_folder() / "dpsc.alc")}, {}, 0);
  EXPECT_EQ(image->sections.at(0).length, 440);
  EXPECT_EQ(image->bytes.size(), 2080);
  EXPECT_EQ(sha256(std::string(image->bytes.begin(), image->bytes.end())),
            "1cbc9c66dff63ad4ea7e3271afdaa0d0daab5e119ce6dc8294bc9ea480d1018d");
}

TEST(Decks, GiveTheReferenceResults) {
  SKIP_WITHOUT_DECKS();
  expect_references(on_our_cpu(link_decks(listing_folder()), "KEPLER", reference_calls()));
}

TEST(Decks, HaveThePrintedResidual) {
  SKIP_WITHOUT_DECKS();
  Machine machine{link_decks(listing_folder())};
  std::array<double, 3> worst{};
  ASSERT_TRUE(machine.call("KTEST2", 1, worst));
  EXPECT_NEAR(worst[0], 4.441e-16, 0.0005e-16);
  EXPECT_NEAR(worst[1], 5.2008, 0.00005);
  EXPECT_NEAR(worst[2], 0.9703, 0.00005);
}

TEST(Decks, EqualHerculesAndThePort) {
  SKIP_WITHOUT_DECKS();
  const Program decks = link_decks(listing_folder());
  const auto calls = kepler_cases();
  auto hercules = on_hercules(decks, "KEPLER", calls);
  EXPECT_EQ(first_difference(on_our_cpu(decks, "KEPLER", calls), hercules), "");
  EXPECT_EQ(record_of(hercules), recorded());
  for (auto& result : hercules) result.fr0 = 0;  // the port has no registers
  EXPECT_EQ(first_difference(on_1972_port(calls), hercules), "");
}

TEST(Decks, TimeThemselvesThroughIntimo) {
  SKIP_WITHOUT_DECKS();
  Machine machine{link_decks(listing_folder()), {.clock = Clock::steps}};
  std::int32_t microseconds = 0;
  const auto call = machine.call("KTEST1", 1, 1, microseconds);
  ASSERT_TRUE(call) << call.report;
  // This INTIMO takes a timer unit to be 26 microseconds, not 625/24.
  EXPECT_NEAR(microseconds, static_cast<double>(call.steps) * 26 * 24 / 625, 100);
}

// The 1972 KEPLER keeps values in the save area that SINCOS shares, and branches back through register 15.
TEST(Decks, MixWithTheLibrary) {
  SKIP_WITHOUT_DECKS();
  for (const char* deck : {"kepler.alc", "dpsc.alc"}) {
    const auto program = link({assemble_file(listing_folder() / deck)}, {"KEPLER"});
    const auto results = on_our_cpu(program, "KEPLER", reference_calls());
    for (std::size_t n = 0; n < references.size(); ++n) {
      const auto out = value_of<std::array<double, 3>>(results[n].arguments[3]);
      EXPECT_NEAR(out[0], hfp::to_double(Long{references[n].out[0]}), 1e-14) << deck;
    }
  }
}

}  // namespace
}  // namespace s360::test
