// Breakpoints and watchpoints, numbered together.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/debug/scope.hpp"
#include "host/explain/exact.hpp"

namespace s360::host {

// A numeric item against a decimal number, such as R3 == 5 or SUM > 1e6.
class Condition {
 public:
  // Throws Error.
  Condition(std::string_view text, const Scope& scope);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] bool holds(const emu::Cpu& cpu) const;

 private:
  std::string text_;
  Item item_;
  std::string relation_;
  Exact limit_;
};

struct StopPoint {
  Address address = 0;          // of a breakpoint
  std::optional<Item> watched;  // of a watchpoint
  std::optional<Condition> condition;
  bool temporary = false;

  int number = 0;  // 0 takes the next; one that the user never sees can be negative
  bool enabled = true;
  std::uint64_t hits = 0;
  Bytes value;  // what is watched: now, and before it last changed
  Bytes old_value;
};

class Stops {
 public:
  const StopPoint& add(StopPoint point);
  // Both throw Error if there is no such number.
  StopPoint& at(int number);
  void remove(int number);
  void clear() { points_.clear(); }
  [[nodiscard]] const std::vector<StopPoint>& all() const { return points_; }

  // Takes the present values of what is watched as the ones to compare with.
  void arm(const emu::Cpu& cpu);
  // Whether the CPU has arrived at a breakpoint or changed something watched. `hits` then says which.
  bool check(const emu::Cpu& cpu);
  [[nodiscard]] const std::vector<StopPoint>& hits() const { return hits_; }

 private:
  std::vector<StopPoint> points_;
  std::vector<StopPoint> hits_;
  int last_number_ = 0;
};

// The first instruction on a line or, as in gdb, after it. The file may be named without its folders.
std::optional<Address> instruction_on_line(const Image& image, std::string_view file, int line);

// Where a FORTRAN subprogram of this name has taken its arguments, and its first statement begins.
std::optional<Address> subprogram_body(const Image& image, std::string_view name);

}  // namespace s360::host
