// Reads each walkthrough as a student would, and holds what it says to what the CPU then does.
#include "host/explain/instructions/walkthrough.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <array>
#include <map>
#include <random>
#include <regex>
#include <set>

#include "host/call/process.hpp"
#include "host/explain/instructions/instruction_help.hpp"
#include "host/explain/instructions/staging.hpp"
#include "host/link/link.hpp"
#include "host/values/values.hpp"
#include "tests/support/support.hpp"

namespace s360::host {
namespace {

using test::contains;
__extension__ using Big = __int128;

Big big(const std::string& text) {
  Big value = 0;
  for (const char digit : text.substr(text.starts_with('-') ? 1 : 0)) value = (value * 10) + (digit - '0');
  return text.starts_with('-') ? -value : value;
}

std::uint32_t from_hex(const std::string& text) {
  return static_cast<std::uint32_t>(std::stoul(text, nullptr, 16));
}

class Trial {
 public:
  static constexpr Address code = 0x1000;
  static constexpr Address data = 0x2000;

  Trial(emu::Cpu& cpu, const emu::Instruction& row, std::mt19937_64& random)
      : cpu_(cpu), row_(row), random_(random) {
    const std::array<std::uint64_t, 8> values{0,        1,       ~0U, 0x80000000, 0x7FFFFFFF, random() % 300,
                                              random(), random()};
    for (std::size_t n = 0; n < 16; ++n) cpu.gpr[n] = static_cast<std::uint32_t>(values.at(random() % 8));
    for (auto& fpr : cpu.fpr) fpr = random();
    cpu.gpr[11] = 8;
    cpu.gpr[12] = (data - 8) | (random() % 2 == 0 ? 0 : 0x7F000000);
    cpu.address = code;
    cpu.cc = random() % 4;
    cpu.mask = random() % 16;
    cpu.architecture = random() % 8 == 0 ? Architecture::s360 : Architecture::s370;
    lay_out();
  }

  // Returns whether the operation itself was explained.
  bool check() {
    const Walkthrough walk = walk_through(cpu_, Image{});
    SCOPED_TRACE(walk.text);
    const Decoded decoded{cpu_, code};
    before_ = cpu_;
    const std::uint64_t branches = cpu_.branches.count();
    cpu_.storage.checkpoint();
    const emu::Stop stop = cpu_.run(1);
    branched_ = cpu_.branches.count() != branches;
    if (decoded.instruction == nullptr) return false;

    const bool interrupted = stop.reason == emu::Stop::Reason::program_check;
    EXPECT_EQ(walk.exception.substr(0, 4), interrupted ? fmt::format("S0C{:X}", stop.code) : "");
    EXPECT_EQ(walk.next, cpu_.address);
    EXPECT_EQ(walk.condition_code.value_or(before_.cc), cpu_.cc);
    EXPECT_EQ(walk.condition.empty(), !walk.condition_code);
    check_changes(walk);
    bool explained = walk.floating.has_value();
    for (const Passage& step : walk.steps) {
      SCOPED_TRACE(step.text);
      check_address(step);
      if (contains(step.text, "isplacement")) continue;
      explained = true;
      if (interrupted) continue;
      check_sum(step, decoded);
      check_verdicts(step);
      if (step.name == "edit") check_edit(step, decoded);
    }
    return explained;
  }

 private:
  Bytes packed(std::size_t length) {
    Bytes bytes(length);
    for (std::size_t n = random_() % length; n < length; ++n)
      bytes[n] = static_cast<std::uint8_t>(((random_() % 10) << 4) | (random_() % 10));
    bytes.back() = static_cast<std::uint8_t>((bytes.back() & 0xF0) | (9 + (random_() % 7)));
    return bytes;
  }

  void lay_out() {
    Bytes bytes(512);
    for (auto& byte : bytes) byte = static_cast<std::uint8_t>(random_() % 3 == 0 ? 0 : random_());
    cpu_.storage.write(data, bytes);
    auto second_byte = static_cast<std::uint8_t>(random_());
    if (random_() % 8 != 0) second_byte &= static_cast<std::uint8_t>(~row_.forbidden_register_bits());
    if (row_.format == emu::Format::RX) second_byte = (second_byte & 0xF0) | (random_() % 2 == 0 ? 11 : 0);
    if (row_.first == emu::First::field || row_.meaning == "monitor_call") second_byte %= 20;
    if (row_.opcode > 0xFF) second_byte = static_cast<std::uint8_t>(row_.opcode);
    const auto first = static_cast<std::uint8_t>(8 + (random_() % 4 == 0 ? random_() % 64 : 0));
    const std::uint8_t second = 48;
    cpu_.storage.write(code,
                       Bytes{static_cast<std::uint8_t>(row_.opcode > 0xFF ? row_.opcode >> 8 : row_.opcode),
                             second_byte, 0xC0, first, 0xC0, second});

    const Decoded at{cpu_, code};
    if (at.instruction == nullptr) return;
    if (row_.first == emu::First::digits) cpu_.storage.write(at.first_address, packed(at.fields.r1 + 1U));
    if (row_.second == emu::Second::digits) cpu_.storage.write(at.second_address, packed(at.fields.r2 + 1U));
    if (row_.meaning == "convert_to_binary") cpu_.storage.write(at.second_address, packed(8));
    if (row_.meaning.starts_with("edit")) {
      constexpr std::array<std::uint8_t, 8> symbols{0x20, 0x20, 0x20, 0x21, 0x22, 0x40, 0x4B, 0x5C};
      for (Address n = 0; n < 20; n += 4) cpu_.storage.write(at.second_address + n, packed(4));
      for (Address n = 0; n <= second_byte; ++n)
        cpu_.storage.write(at.first_address + n, Bytes{symbols.at(random_() % 8)});
    }
    for (std::size_t even = 0; at.instruction->second == emu::Second::pair && even < 16; even += 2) {
      cpu_.gpr[even] = data + (random_() % 400);
      cpu_.gpr[even + 1] = static_cast<std::uint32_t>(random_() & 0xFF0001FF);
    }
  }

  void check_changes(const Walkthrough& walk) {
    std::map<std::string, std::string> said;
    for (const auto& [place, hex, value] : walk.changes) {
      said[place] = hex;
      if (!place.starts_with('@')) continue;
      const std::string digits = hex.substr(0, hex.find('.'));
      EXPECT_EQ(digits, to_hex(cpu_.storage.read(from_hex(place.substr(1)),
                                                 static_cast<std::uint32_t>(digits.size() / 2))));
    }
    for (std::size_t n = 0; n < 16; ++n)
      EXPECT_EQ(said[fmt::format("R{}", n)],
                cpu_.gpr[n] == before_.gpr[n] ? "" : fmt::format("{:08X}", cpu_.gpr[n]));
    for (const auto& [address, was] : cpu_.storage.changes()) {
      EXPECT_TRUE(was == cpu_.storage.load<std::uint64_t>(address) || said.begin()->first.starts_with('@'));
    }
  }

  void check_address(const Passage& step) const {
    static const std::regex sum{
        R"((?:R(\d+) \((\w+)\) \+ )?(?:index R(\d+) \((\w+)\) \+ )?.isplacement (\w+)[^=]*= (\w+))"};
    std::smatch found;
    if (!contains(step.text, "isplacement")) return;
    ASSERT_TRUE(std::regex_search(step.text, found, sum));
    std::uint32_t total = from_hex(found[5]);
    for (const std::size_t n : {1U, 3U}) {
      if (!found[n].matched) continue;
      EXPECT_EQ(from_hex(found[n + 1]), before_.gpr.at(std::stoul(found[n])) & 0xFFFFFF);
      total += from_hex(found[n + 1]);
    }
    EXPECT_EQ(from_hex(found[6]), total & 0xFFFFFF);
  }

  // "a + b = c" must be true, and c must be what the machine keeps.
  void check_sum(const Passage& step, const Decoded& at) const {
    static const std::regex sum{R"((-?\d+) ([-+*/]) (-?\d+) = (-?\d+)(?:, remainder (-?\d+))?)"};
    std::smatch found;
    if (!std::regex_search(step.text, found, sum)) return;
    const Big a = big(found[1]);
    const Big b = big(found[3]);
    const Big c = big(found[4]);
    const char op = found[2].str()[0];
    const Big remainder = op == '/' ? big(found[5]) : 0;
    EXPECT_TRUE(op == '+'   ? a + b == c
                : op == '-' ? a - b == c
                : op == '*' ? a * b == c
                            : (b * c) + remainder == a);
    if (at.instruction->first == emu::First::digits) {
      const std::uint32_t tail = op == '/' ? at.fields.r2 + 1U : 0;
      const std::uint32_t length = at.fields.r1 + 1U - tail;
      const Big kept = big(format_value('P', cpu_.storage.read(at.first_address, length)));
      EXPECT_EQ(kept != c, contains(step.text, "overflow"));
      EXPECT_TRUE(kept == c % big("1" + std::string((2 * length) - 1, '0')));
      EXPECT_TRUE(tail == 0 ||
                  remainder == big(format_value('P', cpu_.storage.read(at.first_address + length, tail))));
    } else if (at.instruction->first == emu::First::pair) {
      EXPECT_EQ(cpu_.gpr.at(at.fields.r1 + 1U), static_cast<std::uint32_t>(c));
      EXPECT_EQ(cpu_.gpr.at(at.fields.r1), static_cast<std::uint32_t>(op == '/' ? remainder : c >> 32));
    } else {
      EXPECT_EQ(cpu_.gpr.at(at.fields.r1), static_cast<std::uint32_t>(c));
    }
  }

  void check_verdicts(const Passage& step) const {
    if (step.name == "branch") {
      EXPECT_EQ(contains(step.text, "does not branch"), !branched_);
      EXPECT_EQ(contains(step.text, fmt::format("branches to {:06X}", cpu_.address)), branched_);
      return;
    }
    static const std::map<std::string_view, std::set<int>> codes{
        {" equals ", {0}},   {"is less than", {1}},     {"is greater than", {2}}, {"overflow:", {3}},
        {"overflows", {3}},  {"an overflow", {3}},      {"is a carry", {2, 3}},   {"is no carry", {0, 1}},
        {"all zeros", {0}},  {"are mixed", {1}},        {"all ones", {3}},        {"are equal, so", {0}},
        {"differ, so", {1}}, {"nothing is moved", {3}}, {"has a zero entry", {0}}};
    for (const auto& [words, allowed] : codes)
      EXPECT_TRUE(!contains(step.text, words) || allowed.contains(cpu_.cc)) << words;
    if (step.name == "scan" && cpu_.cc != 0) {
      EXPECT_CONTAINS(step.text, fmt::format("address, {:06X}, and the low byte of R2 gets the entry, {:02X}",
                                             cpu_.gpr[1] & 0xFFFFFF, cpu_.gpr[2] & 0xFF));
    }
  }

  void check_edit(const Passage& step, const Decoded& at) const {
    std::string result;
    std::uint32_t mark = before_.gpr[1];
    for (Address n = 1; n < step.table.size(); ++n) {
      result += step.table[n][2].substr(0, 2);
      if (contains(step.table[n][3], "R1 points here"))
        mark = (mark & 0xFF000000) | (at.first_address + n - 1);
    }
    EXPECT_EQ(result, to_hex(cpu_.storage.read(at.first_address, at.fields.immediate + 1U)));
    EXPECT_EQ(mark, cpu_.gpr[1]);
  }

  emu::Cpu& cpu_;
  const emu::Instruction& row_;
  std::mt19937_64& random_;
  emu::Registers before_;
  bool branched_ = false;
};

TEST(Walkthrough, SaysWhatTheCpuThenDoesForEveryInstruction) {
  std::mt19937_64 random{1964};
  emu::Cpu cpu;
  cpu.storage.protect(Trial::data + 56, 8);
  for (const auto& row : emu::instructions) {
    const int trials = row.privileged() || row.floating_point() ? 8 : 50;
    bool explained = false;
    for (int trial = 0; trial < trials && !HasFailure(); ++trial)
      explained |= Trial{cpu, row, random}.check();
    ASSERT_EQ(explained, !row.privileged()) << row.mnemonic;
  }
}

TEST(Walkthrough, NamesLiteralsAndKnowsAssistsInstructions) {
  std::string printed;
  Process process{
      link_image({assemble(
          " USING *,15\n L 2,=F'-42'\n XDECO 2,N\n XPRNT L,13\n BR 14\nL DC C' '\nN DS CL12\n END\n")}),
      {},
      {[&](std::string_view text) { printed += text; }}};
  process.begin_call(process.image().start, {});
  for (const char* words : {"R2 gets the word at =F'-42': -42.",
                            "The 12 bytes at N get R2 as text: '         -42'", "the 13 bytes at L"}) {
    EXPECT_CONTAINS(walk_through(process.cpu(), process.image()).steps.back().text, words);
    process.run(1);
  }
  EXPECT_EQ(printed, "         -42\n");
}

TEST(Walkthrough, NamesOnlyRealRegisters) {
  const std::regex field{R"(\b[RI][123]\b)"};
  for (const auto& row : emu::instructions) {
    const std::string summary = summary_of(row);
    EXPECT_FALSE(summary.empty() || summary.ends_with(": .") || std::regex_search(summary, field))
        << row.mnemonic;
  }
  EXPECT_CONTAINS(summary_of(emu::row(emu::Op::LA)), "Storage is not read");
}

TEST(Walkthrough, EveryInstructionCanBeGivenValues) {
  for (const auto& row : emu::instructions) {
    if (row.floating_point()) continue;
    const std::string usage = values_taken(row.mnemonic);
    const std::vector<std::string> values(usage.empty() ? 0 : 1 + std::count(usage.begin(), usage.end(), ' '),
                                          row.first == emu::First::field || row.second == emu::Second::pair ||
                                                  row.second == emu::Second::address
                                              ? "0x02"
                                              : "2");
    const Walkthrough walk = walk_through(row.mnemonic, values);
    EXPECT_TRUE(walk.mnemonic == row.mnemonic || row.mnemonic == "EX") << row.mnemonic;
  }
}

// The examples of the Principles of Operation, appendix A; and sums that can be done in the head.
TEST(Walkthrough, GivesKnownResultsForValuesOnACommandLine) {
  using Words = std::vector<std::string>;
  for (const auto& [words, changes] : std::initializer_list<std::pair<Words, const char*>>{
           {{"AP", "P:-38460", "PL4:112345"}, "FIRST=73885C (73885)"},
           {{"DP", "PL5:1234567", "P:-321"}, "FIRST=03846D001C"},
           {{"ED", "X:4020206B2020214B202040C3D9", "X:0257426C"}, "('  2,574.26   ')"},
           {{"PACK", "XL4:0", "Z:12345"}, "FIRST=0012345C"},
           {{"SRP", "P:12396", "-1", "5"}, "FIRST=01240C"},
           {{"CVD", "3855"}, "SECOND=000000000003855C"},
           {{"CVB", "P:25594"}, "R2=000063FA"},
           {{"DR", "2270", "50"}, "R2=00000014 (20)  R3=0000002D (45)"},
           {{"M", "F:154", "F:131"}, "R3=00004ECE"},
           {{"LH", "-2"}, "R2=FFFFFFFE"},
           {{"LA", "4096", "8", "12"}, "R2=00001014"},
           {{"STM", "F:1,2"}, "SECOND=0000000100000002"},
           {{"MVCL", "CL4:ABCD", "C:X", "C:."}, "('X...')"},
           {{"MVCIN", "CL3", "C:ABC"}, "('CBA')"},
           {{"OI", "X:C5", "0xF0"}, "FIRST=F5"},
       }) {
    EXPECT_CONTAINS(to_string(walk_through(words[0], std::span{words}.subspan(1)).changes), changes);
  }
  EXPECT_CONTAINS(walk_through("BNE", Words{"2"}).steps.back().text, "so it branches to TARGET");
  EXPECT_CONTAINS(walk_through("AP", Words{"C:12", "1"}).cause, "PACK it first");
}

}  // namespace
}  // namespace s360::host
