// Checks a native port against the assembler routine that it replaces.
//
//   auto program = s360::link({s360::assemble_file("cube.alc")});
//   s360::CheckOptions options;
//   options.sweep.arguments = {"D:-10..10", "D"};
//   options.tolerance.ulps = 2;
//   s360::CheckResult result = s360::check(program, "CUBE", s360::Port{&cube}, options);
//   std::cout << result.text();
//   return result.passed() ? 0 : 1;
//
// The port runs in forked processes, so that its crash or hang is a result and not the end of the caller.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "s360/machine.hpp"

namespace s360 {

enum class Engine : std::uint8_t { lanes, scalar };

// The calls to make, in the notation of the command line. The engine, threads and shards never change a
// result.
struct Sweep {
  std::vector<std::string> arguments;  // such as "D:0..6.28", "F" and "3D"
  std::vector<std::string> registers;  // or fields, such as "FR0=D:0..1" and "GAIN=D:2"
  std::string returns;                 // "D", "E", "F" or "H", for a function
  std::optional<std::uint64_t>
      count;  // of random values: 10,000, or 1 for each point of a grid or row of a file
  std::uint64_t seed = 1;
  std::filesystem::path input;  // the CSV file of arguments such as "D:@NAME"

  std::uint64_t shard = 1;  // from 1 to `shards`
  std::uint64_t shards = 1;
  std::uint64_t threads = 1;  // 0 for one on each processor
  Engine engine = Engine::lanes;
  MachineOptions machine{.clock = Clock::steps};

  const std::atomic<bool>* stop = nullptr;  // setting it ends the sweep early
  std::function<void(std::uint64_t done, std::uint64_t total)> progress;

  std::vector<std::string> compared;  // further results, such as "R15", "CC" and "TOTAL"
  bool keep_state = false;            // the calls follow one another in one machine
  bool skip_abends = false;           // a call on which the original ends abnormally is counted and left out
  std::optional<std::uint64_t> only;  // make just this call, from 0; with `keep_state`, the calls up to it
};

// A value agrees if it is within any tolerance that is set. With none, it must be equal.
struct Tolerance {
  std::optional<double> ulps;  // floats only
  std::optional<double> absolute;
  std::optional<double> relative;

  bool operator==(const Tolerance&) const = default;
};

// A function that takes each argument by reference, then each of Sweep::registers and Sweep::compared.
struct Port {
  // "libcube.so:cube", or "cube.c:cube" for a C, C++, Fortran or Rust source that is to be compiled.
  explicit Port(std::string library_and_symbol) : name(std::move(library_and_symbol)) {}

  template <class Result, class... Pointees>
  explicit Port(Result (*pointer)(Pointees*...), std::string shown_as = "port")
      : name(std::move(shown_as)), function(reinterpret_cast<void (*)()>(pointer)) {}

  std::string name;
  void (*function)() = nullptr;
};

struct CheckOptions {
  Sweep sweep;
  Tolerance tolerance;
  bool port_bits = false;  // floats reach the port as hex-float bits, in uint64_t and uint32_t
  std::chrono::milliseconds patience{10'000};  // a call of the port that takes longer is a hang
  std::vector<std::string> replay_words;       // files and options to repeat in a command that replays a call
  bool port_text = false;                      // text reaches the port in Latin-1, not EBCDIC
  bool search = true;                          // false leaves the inputs as a plain sweep makes them
  std::vector<std::string> ignored;  // arguments that are not to be compared, such as "arg6" for a work area
};

namespace host {
struct Report;
}

class CheckResult {
 public:
  enum class Verdict : std::uint8_t {
    agrees,
    differs,
    port_crashed,
    port_hung,
    guest_ended_abnormally,
    interrupted,
    nothing_compared
  };

  explicit CheckResult(std::shared_ptr<const host::Report> report) : report_(std::move(report)) {}
  // Reads what `json` wrote, in this or any earlier release. Throws Error.
  static CheckResult from_json(std::string_view text);
  // All the shards of one check, in any order. Throws Error if one is missing, repeated or of another check.
  static CheckResult merge(const std::vector<CheckResult>& shards);

  [[nodiscard]] Verdict verdict() const;
  [[nodiscard]] bool passed() const { return verdict() == Verdict::agrees; }
  [[nodiscard]] std::uint64_t calls() const;
  [[nodiscard]] std::uint64_t calls_that_agree() const;

  [[nodiscard]] std::string text() const;
  [[nodiscard]] std::string json() const;
  [[nodiscard]] std::string html() const;

 private:
  std::shared_ptr<const host::Report> report_;
};

// Throws Error for bad arguments, or a port that cannot be compiled or loaded.
CheckResult check(const Program& program, std::string_view entry, const Port& port,
                  const CheckOptions& options);

}  // namespace s360
