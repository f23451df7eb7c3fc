#include "host/debug/history.hpp"

#include <bit>
#include <utility>

namespace s360::host {

History::History(emu::Cpu& cpu, std::size_t bytes) : cpu_(cpu), capacity_(bytes / sizeof(Cell)) {
  cpu_.storage.checkpoint();
}

History::Cell History::status_cell(const emu::Registers& registers) const {
  return {Part::status, registers.address,
          (std::uint64_t{depth_} << 16) | (std::uint64_t{registers.mask} << 8) | registers.cc};
}

void History::keep_changes(const emu::Registers& before) {
  for (std::uint32_t n = 0; n < 16; ++n) {
    if (cpu_.gpr[n] != before.gpr[n]) cells_.push_back({Part::gpr, n, before.gpr[n]});
  }
  for (std::uint32_t n = 0; n < before.fpr.size(); ++n) {
    if (cpu_.fpr[n] != before.fpr[n]) cells_.push_back({Part::fpr, n, before.fpr[n]});
  }
  stored_.assign(cpu_.storage.changes().begin(), cpu_.storage.changes().end());
  for (const auto& change : stored_) cells_.push_back({Part::storage, change.address, change.before});
  cpu_.storage.checkpoint();
}

void History::record(const emu::Registers& before) {
  cells_.push_back(status_cell(before));
  keep_changes(before);
  last_ = ++now_;
  // One cell is left spare for `enter`.
  while (cells_.size() >= capacity_ && first_ + 1 < last_) forget_oldest();
  position_ = cells_.size();
}

void History::amend(const emu::Registers& before) {
  keep_changes(before);
  // Before the first step there is nothing to go back to.
  if (last_ == 0) cells_.clear();
  position_ = cells_.size();
}

void History::enter(Call call) {
  if (depth_ == calls_.size()) return;
  const auto index = static_cast<std::uint32_t>(depth_++);
  cells_.push_back({Part::call, index, std::bit_cast<std::uint64_t>(std::exchange(calls_[index], call))});
  position_ = cells_.size();
}

void History::forget_oldest() {
  do {
    cells_.pop_front();
  } while (cells_.front().part != Part::status);
  ++first_;
}

void History::undo() {
  stored_.clear();
  do {
    exchange(cells_[--position_]);
  } while (cells_[position_].part != Part::status);
  --now_;
}

void History::redo() {
  stored_.clear();
  do {
    exchange(cells_[position_++]);
  } while (position_ < cells_.size() && cells_[position_].part != Part::status);
  ++now_;
}

void History::exchange(Cell& cell) {
  switch (cell.part) {
    case Part::status: {
      const Cell other = std::exchange(cell, status_cell(cpu_));
      cpu_.address = other.index;
      cpu_.cc = static_cast<std::uint8_t>(other.value);
      cpu_.mask = static_cast<std::uint8_t>(other.value >> 8);
      depth_ = static_cast<std::size_t>(other.value >> 16);
      break;
    }
    case Part::gpr:
      cell.value = std::exchange(cpu_.gpr[cell.index], static_cast<std::uint32_t>(cell.value));
      break;
    case Part::fpr: std::swap(cell.value, cpu_.fpr[cell.index]); break;
    case Part::call:
      cell.value =
          std::bit_cast<std::uint64_t>(std::exchange(calls_[cell.index], std::bit_cast<Call>(cell.value)));
      break;
    case Part::storage: {
      std::array<std::uint8_t, 8> bytes{};
      emu::store_big_endian(bytes.data(),
                            std::exchange(cell.value, cpu_.storage.load<std::uint64_t>(cell.index)));
      cpu_.storage.write(cell.index, bytes);
      cpu_.storage.checkpoint();
      stored_.push_back({cell.index, cell.value});
    }
  }
}

}  // namespace s360::host
