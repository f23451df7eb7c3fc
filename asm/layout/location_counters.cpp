#include "asm/layout/location_counters.hpp"

#include <algorithm>

#include "asm/operands/constants.hpp"

namespace s360::assembler {

void LocationCounters::move_to(std::uint64_t offset) {
  check_storage(offset);
  current_->position = static_cast<std::uint32_t>(offset);
  current_->highest = std::max(current_->highest, current_->position);
  auto& size = unit_->section(current_->section).size;
  size = std::max(size, current_->highest);
}

void LocationCounters::resume(int section) {
  auto*& first = first_[section];
  if (first == nullptr) {
    first = &counters_.emplace_back(Counter{.section = section, .name = unit_->section(section).name});
    by_name_.emplace(unit_->section(section).name, first);
  }
  current_ = last_used_.try_emplace(section, first).first->second;
}

void LocationCounters::select(const std::string& name) {
  auto*& named = by_name_[name];
  if (named == nullptr) named = &counters_.emplace_back(Counter{.section = section(), .name = name});
  current_ = last_used_[named->section] = named;
}

void LocationCounters::begin_pass() {
  std::map<int, std::uint64_t> ends;
  for (auto& counter : counters_) {
    auto& end = ends[counter.section];
    const auto start = static_cast<std::uint32_t>(round_up(end, 8));
    check_storage(start);
    end = start + (counter.highest - counter.start);
    counter.start = counter.position = counter.highest = start;
    unit_->section(counter.section).size = 0;
  }
  last_used_.clear();
  current_ = nullptr;
}

}  // namespace s360::assembler
