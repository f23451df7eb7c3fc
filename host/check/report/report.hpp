// What a check found. Two reports on consecutive calls add up to exactly the report on them all, which is why
// neither threads nor shards change a result.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "asm/object/module.hpp"
#include "s360/check.hpp"

namespace s360::host {

using Verdict = CheckResult::Verdict;

// How far the port's value is from the original's. All are infinite for a NaN.
struct Difference {
  double absolute = 0;
  double relative = 0;
  double ulps = 0;      // for an integer, units
  double severity = 0;  // as a multiple of the most generous tolerance, or `ulps` if there is none
};

// One value of one call.
struct Sample {
  std::uint64_t call = 0;  // from 0, in the whole sweep
  Difference difference;

  // While the check runs:
  std::size_t parameter = 0;
  std::size_t element = 0;
  assembler::Bytes original_bytes;
  assembler::Bytes port_bytes;
  bool left_alone = false;  // by the original

  // Once it has ended:
  std::string output;
  std::string inputs;
  std::string original;
  std::string port;
  std::string replay;
};

struct OutputReport {
  // Equal; then within 1, 2, 4 and so on up to 2^62 ulps; then beyond.
  static constexpr std::size_t buckets = 65;

  std::string name;
  std::string type;
  bool used = false;  // it was given no value, or one side changed it
  std::uint64_t agree = 0;
  std::uint64_t nans = 0;
  std::vector<std::uint64_t> histogram;  // of calls, with no zeros at the end
  std::optional<Sample> worst_absolute;
  std::optional<Sample> worst_relative;
  std::optional<Sample> worst_ulps;
};

// The call at which a check had to end.
struct Halt {
  Sample sample;
  std::string reason;
};

// A way out of a branch, with how many of a sample of calls took it.
struct TellingBranch {
  std::string file;
  int line = 0;
  std::string text;
  bool branched = false;
  std::uint64_t failing = 0;
  std::uint64_t all_failing = 0;
  std::uint64_t passing = 0;
  std::uint64_t all_passing = 0;

  [[nodiscard]] double contrast() const {
    return (static_cast<double>(failing) / static_cast<double>(all_failing)) -
           (static_cast<double>(passing) / static_cast<double>(all_passing));
  }
};

// What further calls have shown of the first failure, or else of the halt.
struct Diagnosis {
  bool repeats = true;  // when the call is made by itself
  std::optional<Sample> simplest;
  std::vector<TellingBranch> branches;
};

// The worst difference over the first two inputs, a character to a cell. A larger character is worse.
struct DifferenceMap {
  static constexpr std::size_t side = 48;
  static constexpr char untried = ' ';
  static constexpr char agrees = '0';  // plus the level
  static constexpr char fails = 'a';   // plus the level
  // The most ulps at each level but the last.
  static constexpr std::array<double, 7> levels{0, 1, 2, 4, 16, 256, 65536};

  struct Axis {
    std::string name;
    double low = 0;
    double high = 0;
  };
  std::vector<Axis> axes;
  std::vector<std::string> rows;  // along the first axis; the first row is the second axis's low end
};

struct CoveredStatement {
  int line = 0;
  std::string text;
  bool generated = false;
  bool conditional = false;  // a branch that can go either way
  bool went_on = false;
  bool branched = false;
  bool fortran =
      false;  // then there is one for each of the statement's conditional branches, or else one in all

  [[nodiscard]] bool reached() const { return went_on || branched; }
  // What the sweep never did here; empty if there is nothing.
  [[nodiscard]] std::string_view missed() const;
};

struct CoveredFile {
  std::string name;
  std::vector<std::string> lines;
  std::vector<CoveredStatement> statements;  // its instructions
};

struct CoverageTotals {
  std::size_t statements = 0;
  std::size_t reached = 0;
  std::size_t directions = 0;
  std::size_t directions_taken = 0;
};
CoverageTotals total(const std::vector<CoveredFile>& files);

// What was asked for. The shards of one check have the same.
struct Setup {
  std::string entry;
  std::string port;
  std::vector<std::string> arguments;
  std::vector<std::string> registers;
  std::string returns;
  std::uint64_t seed = 0;
  std::uint64_t total = 0;
  Tolerance tolerance;
  bool port_bits = false;
  std::string fingerprint;  // of the program and the input file

  std::vector<std::string> compared;
  bool keep_state = false;
  bool skip_abends = false;
  bool port_text = false;
  bool search = false;
  std::vector<std::string> ignored;

  bool operator==(const Setup&) const = default;
};

// The calls that agree only once a tie is decided the port's way.
struct TiedCalls {
  std::uint64_t calls = 0;
  std::string place;  // of the first, with its inputs
  std::string inputs;

  void add(const TiedCalls& later) {
    *this = calls == 0 ? later : TiedCalls{calls + later.calls, place, inputs};
  }
};

struct Report {
  static constexpr int latest_version = 2;

  int version = latest_version;
  Setup setup;
  std::uint64_t shard = 1;
  std::uint64_t shards = 1;

  std::uint64_t calls = 0;
  std::uint64_t agree = 0;
  std::vector<OutputReport> outputs;
  std::optional<Sample> first_failure;
  std::optional<Sample> worst_failure;
  DifferenceMap map;
  std::vector<CoveredFile> coverage;

  std::optional<Verdict> ended_early;
  std::optional<Halt> halt;

  std::optional<Diagnosis> diagnosis;
  bool compared_anything = true;        // that the original stored or returned
  std::vector<std::string> uncompared;  // the original's other effects
  std::vector<std::string> notes;
  std::map<std::string, std::uint64_t> skipped;  // calls, by completion code
  std::uint64_t max_steps = 0;
  TiedCalls ties;

  [[nodiscard]] Verdict verdict() const;
  // Takes in the calls that follow these.
  void add(const Report& later);
};

std::string headline(const Report& report);
// Throws Error for one that is negative or not finite.
void refuse_if_senseless(const Tolerance& tolerance);
std::string tolerance_text(const Tolerance& tolerance);
// Sentences that the text and the page share.
std::vector<std::string> remarks(const Report& report);
std::string to_text(const TellingBranch& branch);
std::string to_text(const Report& report);
std::string to_html(const Report& report);
std::string to_json_text(const Report& report);
Report from_json_text(std::string_view text);

}  // namespace s360::host
