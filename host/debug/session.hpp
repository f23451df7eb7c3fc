// A program under a debugger: it moves forwards and backwards, a slice at a time, until something stops it.
//
//   Session session(process, stops);
//   session.begin(Motion::over, Direction::backwards);
//   while (session.proceed(100'000) == Pause::moving) { /* look for an interrupt */ }
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "host/call/process.hpp"
#include "host/debug/history.hpp"
#include "host/debug/profile.hpp"
#include "host/debug/stops.hpp"
#include "host/explain/instructions/effects.hpp"

namespace s360::host {

enum class Motion : std::uint8_t {
  instruction,
  instruction_over,  // a call counts as one
  statement,         // a macro counts as one
  over,              // so does a call
  out,               // of the routine that is running
  resume
};
enum class Direction : std::uint8_t { forwards, backwards };
enum class Pause : std::uint8_t { moving, stepped, hit, start_of_history, ended };

class Session {
 public:
  static constexpr std::size_t usual_history_bytes = 64 << 20;

  // The process is ready for its first step. It and the stops must outlive the session.
  Session(Process& process, Stops& stops, std::size_t history_bytes = usual_history_bytes);

  void begin(Motion motion, Direction direction);
  // Carries the motion on for at most `budget` instructions.
  Pause proceed(std::uint64_t budget);
  // Goes to the nearest step that the history holds, past any breakpoints.
  void seek(std::uint64_t step);
  // Throws Error unless the program is at its newest step: the later ones could not be taken back.
  void assign(const Item& item, std::string_view value);
  // What the step before this one changed.
  std::vector<Effect> last_effects();

  [[nodiscard]] const Process& process() const { return process_; }
  [[nodiscard]] const History& history() const { return history_; }
  [[nodiscard]] const Profile& profile() const { return profile_; }
  [[nodiscard]] bool ended() const { return !outcome_.running() && history_.now() == history_.last(); }
  // How the program ended, once it has.
  [[nodiscard]] const Outcome& outcome() const { return outcome_; }
  // The next instruction, or the one that ended the program abnormally.
  [[nodiscard]] Address place() const;

 private:
  void forward();
  void backward();
  void execute();
  void follow_calls(const emu::Registers& before, const emu::InstructionBytes& code);
  void follow_supervisor(Address from, std::size_t level);
  [[nodiscard]] bool skips_only_data(Address from, Address to) const;
  [[nodiscard]] bool arrived() const;
  [[nodiscard]] bool at_new_statement() const;

  Process& process_;
  Stops& stops_;
  History history_;
  Profile profile_;
  Outcome outcome_;

  Motion motion_ = Motion::instruction;
  Direction direction_ = Direction::forwards;
  std::size_t origin_depth_ = 0;
  const Image::Line* origin_ = nullptr;
};

}  // namespace s360::host
