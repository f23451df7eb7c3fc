#include "host/supervisor/task.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace s360::host {

Address Task::routine_for(Svc number) {
  constexpr Address routines = 0xD00;
  const auto code = static_cast<std::uint8_t>(number);
  const Address address = routines + (2U * code);
  if (cpu.storage[address] == 0) cpu.storage.write(address, Bytes{row(emu::Op::SVC).opcode, code});
  return address;
}

void Task::enter(Address routine, Caller caller, Svc way_back) {
  constexpr std::size_t deepest = 10'000;
  if (callers_.size() == deepest)
    throw Abend{"S878", fmt::format("LINKs and exits are nested to the limit of {}", deepest)};
  callers_.push_back(std::move(caller));
  cpu.gpr[14] = routine_for(way_back);
  cpu.gpr[15] = cpu.address = address_in(routine);
}

void Task::call(Address routine, Continuation then) {
  enter(routine, {cpu, std::move(then)}, Svc::exit);
  levels_.emplace_back();
}

void Task::lend_save_area() {
  const Address area = cpu.gpr[13] = heap.obtain(save_area_length, Heap::system_subpool);
  cpu.storage.write(area, Bytes(save_area_length));
  on_leaving([this, area] { heap.give_back(area, save_area_length); });
}

void Task::branch_and_link(Address routine, Continuation then) {
  // Those that stayed away would pile up.
  constexpr std::ptrdiff_t kept = 16;
  const auto called = std::find_if(callers_.rbegin(), callers_.rend(), [](auto& c) { return !c.may_stay; });
  if (called - callers_.rbegin() == kept) callers_.erase(called.base());
  enter(routine, {cpu, std::move(then), true}, Svc::resume);
}

Task::Caller Task::pop_caller() {
  Caller caller = std::move(callers_.back());
  callers_.pop_back();
  if (caller.may_stay) return caller;
  for (const auto& action : levels_.back()) action();
  levels_.pop_back();
  return caller;
}

void Task::return_to_caller() {
  const Caller caller = pop_caller();
  caller.then(std::exchange(static_cast<emu::Registers&>(cpu), caller.registers));
}

void Task::unwind(std::size_t level) {
  while (levels_.size() > level) pop_caller();
}

void Task::leave() {
  while (!callers_.empty() && callers_.back().may_stay) callers_.pop_back();
  if (callers_.empty()) {
    outcome = {Outcome::Kind::returned};
  } else {
    return_to_caller();
  }
}

void Task::resume() {
  if (callers_.empty() || !callers_.back().may_stay)
    throw Abend{"SFFF", "a routine returned to a service that had not called it"};
  return_to_caller();
}

void Task::end(bool normally) {
  for (std::size_t n = at_end_.size(); n > 0; --n) at_end_[n - 1](normally);
}

void svc::synch(Task& task) {
  task.call(task.cpu.gpr[15], [&task](const emu::Registers& left) { take_results(task.cpu, left); });
}

void svc::resume(Task& task) { task.resume(); }

}  // namespace s360::host
