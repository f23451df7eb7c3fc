// Links assembled modules, and calls their entries like functions, in OS linkage.
//
//   auto program = s360::link({s360::assemble_file("orbit.alc")});
//   s360::Machine machine{program};
//   std::int32_t error = 0;
//   std::array<s360::hfp::Long, 3> out;
//   auto result = machine.call("KEPLER", 1.0_hfp, 0.5_hfp, error, out);
//   if (!result) std::cerr << result.report;
//
// A Program may be shared between threads. A Machine belongs to one thread at a time.
#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "s360/assembler.hpp"
#include "s360/marshal.hpp"

namespace s360 {

namespace host {
struct Image;
}

class Program {
 public:
  explicit Program(std::shared_ptr<const host::Image> image) : image_(std::move(image)) {}
  // For the project's own use; its type is not part of the interface.
  [[nodiscard]] const std::shared_ptr<const host::Image>& image() const { return image_; }

 private:
  std::shared_ptr<const host::Image> image_;
};

// The built-in library supplies the externals that no file defines, and any of `entries` that none does.
// With neither files nor entries, the program is the whole library. Throws Error.
Program link(const std::vector<Assembly>& files, const std::vector<std::string>& entries = {});

enum class Clock : std::uint8_t {
  host,
  steps  // an instruction takes a microsecond, so runs repeat exactly
};

struct MachineOptions {
  Architecture architecture = Architecture::s360;
  std::uint64_t max_steps = 1'000'000'000;  // for each call
  bool read_only = false;                   // a store into a module is a protection exception
  Clock clock = Clock::host;
  std::uint32_t region = 1 << 24;             // the bytes for the program and for what it obtains
  const std::atomic<bool>* cancel = nullptr;  // once it is set, a call ends with S222
};

struct CallResult {
  bool returned = false;
  std::uint64_t steps = 0;
  std::array<std::uint32_t, 16> gpr{};
  std::array<hfp::Long, 4> fpr{};  // registers 0, 2, 4 and 6
  int cc = 0;
  std::vector<int> unrestored;  // which of registers 2 to 13 the routine left changed
  std::string printed;

  // After an abnormal end:
  std::string completion_code;  // such as S0C7; S322 for the step limit
  std::string file;
  int line = 0;
  std::string report;

  explicit operator bool() const { return returned; }
};

class Machine {
 public:
  explicit Machine(const Program& program, const MachineOptions& options = {});
  Machine(Machine&& other) noexcept;
  Machine& operator=(Machine&& other) noexcept;
  ~Machine();

  // Arguments go by reference. Each is a hex float, a double, a float or an integer, or a range of them such
  // as an array; those that are not const receive what the routine left. Throws Error for an unknown entry.
  template <class... Arguments> CallResult call(std::string_view entry, Arguments&&... arguments) {
    std::array<std::vector<std::uint8_t>, sizeof...(Arguments)> bytes{detail::to_guest(arguments)...};
    CallResult result = call_with_bytes(entry, bytes);
    [[maybe_unused]] std::size_t next = 0;
    (detail::from_guest(bytes[next++], arguments), ...);
    return result;
  }
  CallResult call_with_bytes(std::string_view entry, std::span<std::vector<std::uint8_t>> arguments);

  // For the next call only, over what the linkage would put there.
  void set_gpr(int number, std::uint32_t value);
  void set_fpr(int number, hfp::Long value);

  // A module keeps what it stores from call to call, until this.
  void reset();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace s360
