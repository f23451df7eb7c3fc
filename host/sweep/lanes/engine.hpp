// Runs many calls of one routine in lock step. Lanes that branch apart wait their turn, the lowest address
// first, and so rejoin where their paths meet again.
#pragma once

#include "host/call/process.hpp"
#include "host/sweep/block.hpp"
#include "host/sweep/coverage.hpp"
#include "host/sweep/lanes/batch.hpp"

namespace s360::host::lanes {

class Engine {
 public:
  // Whenever `run` is called, `process` must stand at the start of the call, with its arguments at
  // `arguments`.
  Engine(const Process& process, const Plan& plan, Address arguments, const VectorPath& path);

  // Indexes into a block: one for each lane, so `lane_count` at most.
  using Calls = std::span<const std::size_t>;
  struct Unfinished {
    LaneMask given_up;    // for the interpreter to redo
    LaneMask stragglers;  // cheaper to redo in a batch of their like than to finish in a nearly empty one
  };
  enum class Stragglers : std::uint8_t { finish, leave };

  Unfinished run(Block& block, Calls calls, Stragglers stragglers, Coverage* coverage);

 private:
  struct Waiting {
    Address address;
    LaneMask lanes;
  };

  bool load(const Block& block, Calls calls);
  void unload(Block& block, Calls calls, LaneMask lanes);
  bool put(const Parameter& parameter, ByteView value, std::size_t lane);
  void take(const Parameter& parameter, std::span<std::uint8_t> into, std::size_t lane);
  Row& row_of(RegisterName name) {
    return name.floating ? batch_.fpr[name.number / 2] : batch_.gpr[name.number];
  }
  [[gnu::noinline]] bool decode(Address address, LaneInstruction& into) const;
  [[gnu::noinline, nodiscard]] bool text_is_changed(Address address, Address end) const;
  const LaneInstruction* fetch(Address address);
  void wait(Address address, LaneMask lanes);
  void wait_at_targets();
  void run_together(Address address, Coverage* coverage);

  const emu::Cpu& cpu_;
  const Plan& plan_;
  const VectorPath& path_;
  Address arguments_;
  std::uint64_t max_steps_;
  std::vector<LaneInstruction> code_;
  std::vector<std::size_t> swept_doublewords_;     // offsets in a record
  std::vector<const Parameter*> swept_elsewhere_;  // in registers and fields
  std::vector<const Parameter*> compared_;
  Batch batch_;

  std::vector<Waiting> waiting_;  // the lowest address last
  LaneMask returned_ = 0;
  std::uint64_t budget_ = 0;

  // Over the first batches: the instructions run, and how many of them were for stragglers alone.
  std::uint64_t batches_watched_ = 0;
  std::uint64_t steps_watched_ = 0;
  std::uint64_t straggling_steps_ = 0;
};

}  // namespace s360::host::lanes
