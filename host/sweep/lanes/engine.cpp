#include "host/sweep/lanes/engine.hpp"

#include <algorithm>

namespace s360::host::lanes {
namespace {

// Longer calls are left to the interpreter, which can be cancelled and knows the step limit exactly.
constexpr std::uint64_t most_steps_in_a_batch = 1 << 22;
// Room beyond the arguments for a routine that runs a little past them.
constexpr Address margin = 64;
// Lanes straggle once no more than this many are unfinished.
constexpr int few_lanes = 12;
constexpr std::uint64_t batches_to_watch = 8;

std::uint64_t condition_code(std::uint64_t kept) {
  if (kept == 0 || kept == condition_3) return kept == 0 ? 0 : 3;
  return static_cast<std::int64_t>(kept) < 0 ? 1 : 2;
}

}  // namespace

Engine::Engine(const Process& process, const Plan& plan, Address arguments, const VectorPath& path)
    : cpu_(process.cpu()),
      plan_(plan),
      path_(path),
      arguments_(arguments),
      max_steps_(std::min(process.options().max_steps, most_steps_in_a_batch)),
      code_(std::min(process.image().end(), emu::CodeCache::reach) / 2),
      batch_(cpu_.storage,
             std::min(arguments + static_cast<Address>(plan.arguments_size()) + margin, emu::Storage::size)) {
  for (const auto& parameter : plan.parameters()) {
    if (parameter.role == Parameter::Role::compared) compared_.push_back(&parameter);
    if (!parameter.swept) continue;
    if (parameter.role != Parameter::Role::argument) {
      if (parameter.role == Parameter::Role::setting || parameter.place.kind == Place::Kind::storage)
        swept_elsewhere_.push_back(&parameter);
      continue;
    }
    for (auto at = parameter.offset / 8 * 8; at < parameter.offset + parameter.value.bytes.size(); at += 8) {
      if (swept_doublewords_.empty() || swept_doublewords_.back() != at) swept_doublewords_.push_back(at);
    }
  }
}

Engine::Unfinished Engine::run(Block& block, Calls calls, Stragglers stragglers, Coverage* coverage) {
  const bool watching = stragglers == Stragglers::leave && batches_watched_++ < batches_to_watch;
  const bool worth_leaving =
      stragglers == Stragglers::leave && !watching && 4 * straggling_steps_ > steps_watched_;
  returned_ = 0;
  budget_ = max_steps_;
  LaneMask left = 0;
  if (load(block, calls)) wait(cpu_.address, first_lanes(calls.size()));
  while (!waiting_.empty()) {
    const auto [address, lanes] = waiting_.back();
    waiting_.pop_back();
    const bool straggling = returned_ != 0 && std::popcount(~returned_) <= few_lanes;
    if (straggling && worth_leaving) {
      left |= lanes;
      continue;
    }
    const std::uint64_t budget_before = budget_;
    path_.activate(batch_, lanes);
    run_together(address, coverage);
    if (straggling && watching) straggling_steps_ += budget_before - budget_;
  }
  if (watching) steps_watched_ += max_steps_ - budget_;
  unload(block, calls, returned_);
  return {first_lanes(calls.size()) & ~returned_ & ~left, left};
}

bool Engine::load(const Block& block, Calls calls) {
  for (std::size_t n = 0; n < 16; ++n) path_.fill(batch_.gpr[n], cpu_.gpr[n]);
  for (std::size_t n = 0; n < 4; ++n) path_.fill(batch_.fpr[n], cpu_.fpr[n]);
  path_.fill(batch_.condition, 0);
  path_.fill(batch_.steps, 0);
  batch_.storage.share_all();
  batch_.active = 0;

  const std::uint8_t* records = block.input(0);
  const std::size_t size = plan_.record_size();
  for (const std::size_t offset : swept_doublewords_) {
    Row* row = batch_.storage.own(arguments_ + static_cast<Address>(offset));
    if (row == nullptr) return false;
    for (std::size_t lane = 0; lane < calls.size(); ++lane)
      (*row)[lane] = emu::load_big_endian<std::uint64_t>(records + (calls[lane] * size) + offset);
  }
  for (const Parameter* parameter : swept_elsewhere_) {
    for (std::size_t lane = 0; lane < calls.size(); ++lane) {
      if (!put(*parameter, parameter->in(records + (calls[lane] * size)), lane)) return false;
    }
  }
  return true;
}

bool Engine::put(const Parameter& parameter, ByteView value, std::size_t lane) {
  if (parameter.place.kind == Place::Kind::in_register) {
    row_of(parameter.place.name)[lane] = register_contents(parameter.place.name, parameter.value.type, value);
    return true;
  }
  Address address = parameter.place.address;
  for (const std::uint64_t byte : value) {
    Row* row = batch_.storage.own(address);
    if (row == nullptr) return false;
    const Address shift = 56 - (8 * (address++ % 8));
    (*row)[lane] = ((*row)[lane] & ~(std::uint64_t{0xFF} << shift)) | (byte << shift);
  }
  return true;
}

void Engine::take(const Parameter& parameter, std::span<std::uint8_t> into, std::size_t lane) {
  const Place& place = parameter.place;
  if (place.kind == Place::Kind::in_register)
    return read_register(place.name, row_of(place.name)[lane], into);
  if (place.kind == Place::Kind::condition_code)
    return read_register({}, condition_code(batch_.condition[lane]), into);
  for (Address address = place.address; auto& byte : into) {
    byte = static_cast<std::uint8_t>(batch_.storage.doubleword(address, lane) >> (56 - (8 * (address % 8))));
    ++address;
  }
}

void Engine::unload(Block& block, Calls calls, LaneMask lanes) {
  std::uint8_t* records = block.output(0);
  const std::size_t size = plan_.record_size();
  for (const Address address : batch_.storage.owned()) {
    if (address - arguments_ >= plan_.arguments_size()) continue;
    const Row& row = *batch_.storage.find(address);
    std::uint8_t* column = records + (address - arguments_);
    for_lanes(lanes, [&row, calls, column, size](std::size_t lane) {
      emu::store_big_endian(column + (calls[lane] * size), row[lane]);
    });
  }
  if (const Parameter* result = plan_.result()) {
    for_lanes(lanes, [&](std::size_t lane) {
      read_return_value(result->value, static_cast<std::uint32_t>(batch_.gpr[0][lane]), batch_.fpr[0][lane],
                        records + (calls[lane] * size) + result->offset);
    });
  }
  for (const Parameter* parameter : compared_) {
    for_lanes(lanes, [&](std::size_t lane) {
      take(*parameter, {records + (calls[lane] * size) + parameter->offset, parameter->value.bytes.size()},
           lane);
    });
  }
  for_lanes(lanes, [&](std::size_t lane) { block.steps[calls[lane]] = batch_.steps[lane]; });
}

bool Engine::decode(Address address, LaneInstruction& into) const {
  const auto bytes = cpu_.instruction_at(address);
  const emu::Instruction* row = emu::find_instruction(bytes[0], bytes[1]);
  if (row == nullptr || row->since > cpu_.architecture || (bytes[1] & row->forbidden_register_bits()) != 0)
    return false;
  into = {emu::decode_fields(row->format, bytes), path_.kernels[static_cast<std::size_t>(emu::op_of(*row))],
          address + row->length()};
  return into.kernel != nullptr;
}

// What was decoded is the shared text. Lanes that own part of it may have changed it, or only data beside it.
bool Engine::text_is_changed(Address address, Address end) const {
  for (Address at = address; at < end; at += 2) {
    const Row* own = batch_.storage.find(at);
    if (own == nullptr) continue;
    std::uint64_t changed = 0;
    for_lanes(batch_.active,
              [&, text = batch_.storage.shared(at)](std::size_t lane) { changed |= (*own)[lane] ^ text; });
    if ((changed << (8 * (at % 8))) >> 48 != 0) return true;
  }
  return false;
}

// Null if the lanes cannot run the instruction.
inline const LaneInstruction* Engine::fetch(Address address) {
  if (address % 2 != 0 || address / 2 >= code_.size()) return nullptr;
  LaneInstruction& decoded = code_[address / 2];
  if (decoded.kernel == nullptr && !decode(address, decoded)) return nullptr;
  return batch_.storage.all_shared(address, 2) || !text_is_changed(address, decoded.next) ? &decoded
                                                                                          : nullptr;
}

void Engine::wait(Address address, LaneMask lanes) {
  if (address == cpu_.exit_address) returned_ |= lanes;
  if (address == cpu_.exit_address || lanes == 0) return;
  auto place = waiting_.end();
  while (place != waiting_.begin() && place[-1].address <= address) --place;
  if (place != waiting_.end() && place->address == address) {
    place->lanes |= lanes;
  } else {
    waiting_.insert(place, {address, lanes});
  }
}

void Engine::wait_at_targets() {
  if (batch_.one_target) return wait(batch_.target, batch_.branching);
  for (LaneMask left = batch_.branching; left != 0;) {
    const std::uint64_t target = batch_.addresses[first_lane(left)];
    LaneMask same = 0;
    for_lanes(left, [&](std::size_t lane) { same |= LaneMask{batch_.addresses[lane] == target} << lane; });
    wait(static_cast<Address>(target), same);
    left &= ~same;
  }
}

// Runs the active lanes until they part, or reach or pass some that wait.
void Engine::run_together(Address address, Coverage* coverage) {
  const Address meeting = waiting_.empty() ? emu::Storage::size : waiting_.back().address;
  const std::uint64_t budget_before = budget_;
  LaneMask going_on = batch_.active;
  while (going_on == batch_.active && address < meeting && address != cpu_.exit_address) {
    const LaneInstruction* instruction = budget_ == 0 ? nullptr : fetch(address);
    if (instruction == nullptr) return;
    --budget_;
    batch_.given_up = batch_.branching = 0;
    instruction->kernel(batch_, *instruction);
    batch_.branching &= ~batch_.given_up;
    going_on = batch_.active & ~batch_.given_up & ~batch_.branching;
    if (coverage != nullptr) {
      if (going_on != 0) coverage->mark(address, Coverage::went_on);
      if (batch_.branching != 0) coverage->mark(address, Coverage::branched);
    }

    address = instruction->next;
    if (batch_.branching == batch_.active && batch_.one_target) {
      going_on = batch_.active;
      address = batch_.target;
    } else if (batch_.branching != 0) {
      wait_at_targets();
    }
  }
  path_.add_steps(batch_, budget_before - budget_);
  wait(address, going_on);
}

}  // namespace s360::host::lanes
