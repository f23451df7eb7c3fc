// Runs calls of the original, and watches their branches and comparisons.
#pragma once

#include <array>
#include <memory>
#include <set>
#include <vector>

#include "host/check/search/footprint.hpp"
#include "host/check/search/test.hpp"
#include "host/sweep/linkage.hpp"
#include "host/sweep/step_limit.hpp"

namespace s360::host {

// Whether a check looks at this code: the user's own, or the library's if the entry is there.
bool is_under_check(const Image& image, Address entry, bool from_library);
bool is_conditional_branch(const emu::InstructionBytes& bytes);

struct Trace {
  // One way out of a conditional branch.
  struct Direction {
    Address site;
    bool branched;
    std::uint32_t times;
  };

  bool returned = false;
  bool endless = false;  // as far as it was run
  std::vector<Direction> directions;
  std::vector<Test> tests;
};

// What the calls that were studied did, beside changing storage.
struct Habits {
  // What may be an answer in each register, then in each floating-point register and the condition code.
  static constexpr std::size_t first_float = 16;
  static constexpr std::size_t condition_code = 20;
  static constexpr std::size_t values_kept = 6;
  static constexpr std::uint32_t largest_code = 4095;
  std::array<std::set<std::uint64_t>, 21> answers;  // the first few values of each

  bool returned = false;
  bool outran_the_trace = false;
  bool printed = false;
  bool read_cards = false;
  bool used_services = false;
};

class Tracer {
 public:
  Tracer(const std::shared_ptr<const Image>& image, Address entry, const Plan& plan,
         const MachineOptions& options);

  // The result lasts until the next call.
  const Trace& trace(const Bytes& record) { return run(record, false); }
  // The same, but slower: it adds to the footprint and the habits, and sets Test::last_read.
  const Trace& study(const Bytes& record) { return run(record, true); }
  // Faster: it watches one test alone, and runs no further than that.
  const Trace& trace_to(const Bytes& record, const Test& test);
  // Studies a call that follows the last in the same machine.
  void study_next(Bytes record);

  [[nodiscard]] const Footprint& footprint() const { return footprint_; }
  [[nodiscard]] const Habits& habits() const { return habits_; }
  [[nodiscard]] const emu::Registers& registers() const { return process_.cpu(); }
  [[nodiscard]] const Linkage& linkage() const { return linkage_; }
  [[nodiscard]] const Image& image() const { return process_.image(); }
  [[nodiscard]] std::uint64_t step_limit() const { return limit_.steps(); }
  // The work so far, in traced instructions.
  [[nodiscard]] std::uint64_t effort() const { return effort_; }

 private:
  // What is known of an instruction, and what it has done in this call.
  struct Site {
    std::uint8_t stride = 0;  // instructions to run at once from here; 0 until the site has been looked at
    bool branch = false;
    bool test = false;
    bool for_equality = false;
    std::uint32_t call = 0;
    std::uint32_t turns = 0;
    std::uint32_t closest = 0;                  // index into the trace's tests
    std::array<std::uint32_t, 2> directions{};  // and into its directions, counting from 1
  };

  const Trace& run(const Bytes& record, bool studying);
  void follow_call(bool studying);
  void begin_trace();
  Site& site_at(Address address);
  [[nodiscard]] Site look_at(Address address) const;
  [[nodiscard]] Site classify(Address address) const;
  // These return whether the call goes on.
  bool advance(std::uint64_t steps);
  bool step(Site& site, Address address);
  void note_test(Site& site, Test test);
  void note_read(Address address);
  void note_answers(const Decoded& at, const emu::Registers& before);
  void note_return(const emu::Registers& at_entry);

  Habits habits_;
  Process process_;
  Linkage linkage_;
  Address entry_;
  StepLimit limit_;
  Footprint footprint_;
  std::vector<std::uint32_t> site_numbers_;  // for each halfword, counting from 1
  std::vector<Site> sites_;
  std::vector<std::uint32_t> variable_at_;  // for each byte of storage, counting from 1
  std::array<std::uint32_t, 8> last_read_{};
  std::uint32_t unused_answers_ = 0;  // a bit for each of Habits::answers
  Trace trace_;
  Outcome ending_;
  std::uint32_t calls_ = 0;
  std::uint64_t most_traced_;
  std::uint64_t effort_ = 0;
};

}  // namespace s360::host
