// GETMAIN and FREEMAIN, by register and by list.
#include <algorithm>
#include <vector>

#include "asm/text/alignment.hpp"
#include "host/supervisor/task.hpp"

namespace s360::host {
namespace {

// Those above 127 are for authorised programs, to which they differ in ways that do not exist here.
std::uint8_t own_subpool(std::uint32_t number) {
  return (number & 0x80) != 0 ? 0 : static_cast<std::uint8_t>(number);
}

// A length of zero stands for a whole subpool, though never for subpool 0.
bool free_storage(Heap& heap, Address address, std::uint32_t length, std::uint8_t subpool) {
  if (length == 0 && subpool != 0) heap.free_subpool(subpool);
  return heap.give_back(address, length);
}

// `limits` addresses the least and the most that are wanted.
std::uint32_t variable_length(const Task& task, Address limits, std::uint32_t boundary) {
  const auto least = task.cpu.storage.load<std::uint32_t>(limits);
  const auto most = std::min(task.cpu.storage.load<std::uint32_t>(limits + 4), task.heap.most_free(boundary));
  return static_cast<std::uint32_t>(round_up(std::min(std::max(least, most), 1U << 31), 8));
}

// The list that R1 addresses for SVC 4 and SVC 5.
struct StorageList {
  enum Mode : std::uint8_t { on_page = 0x10, conditional = 0x20, variable = 0x40, indirect = 0x80 };

  explicit StorageList(const emu::Cpu& cpu)
      : length(cpu.storage.load<std::uint32_t>(cpu.gpr[1])),
        addresses(address_at(cpu, cpu.gpr[1] + 4)),
        mode(cpu.storage[cpu.gpr[1] + 8]),
        subpool(own_subpool(cpu.storage[cpu.gpr[1] + 9])) {}

  [[nodiscard]] bool has(Mode bit) const { return (mode & bit) != 0; }
  [[nodiscard]] std::vector<std::uint32_t> lengths(const emu::Cpu& cpu) const {
    if (!has(indirect)) return {length};
    std::vector<std::uint32_t> all;
    for_each_entry(cpu, length, 4, [&](Address at) { all.push_back(address_at(cpu, at)); });
    return all;
  }

  std::uint32_t length;  // or the address of the lengths
  Address addresses;
  std::uint8_t mode;
  std::uint8_t subpool;
};

}  // namespace

// A list of lengths is met whole or not at all.
void svc::getmain(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const StorageList list{cpu};
  const std::uint32_t boundary = list.has(StorageList::on_page) ? 4096 : 8;
  const bool varies = list.has(StorageList::variable);
  const auto lengths = varies ? std::vector{variable_length(task, list.length, boundary)} : list.lengths(cpu);
  std::vector<Address> taken;
  for (const std::uint32_t length : lengths) {
    if (const auto address = task.heap.take(length, list.subpool, boundary)) {
      taken.push_back(*address);
      continue;
    }
    for (std::size_t n = 0; n < taken.size(); ++n) task.heap.give_back(taken[n], lengths[n]);
    if (!list.has(StorageList::conditional)) throw Abend{"S804", task.heap.no_room_for(length)};
    cpu.gpr[15] = 4;
    return;
  }
  for (std::uint32_t n = 0; n < taken.size(); ++n) store_number(cpu, list.addresses + (4 * n), taken[n]);
  if (varies) store_number(cpu, list.addresses + 4, lengths[0]);
  cpu.gpr[15] = 0;
}

void svc::freemain(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const StorageList list{cpu};
  const auto lengths =
      list.has(StorageList::variable) ? std::vector{address_at(cpu, list.addresses + 4)} : list.lengths(cpu);
  cpu.gpr[15] = 0;
  for (std::uint32_t n = 0; n < lengths.size(); ++n) {
    const Address address = address_at(cpu, list.addresses + (4 * n));
    if (task.heap.give_back(address, lengths[n])) continue;
    if (!list.has(StorageList::conditional)) throw Abend{"SA05", Heap::not_obtained(address, lengths[n])};
    cpu.gpr[15] = 4;
  }
}

// R0 holds a subpool in a byte, and a length. R1 is the address to free, or is negative to ask for storage.
void svc::storage_by_register(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const std::uint32_t length = address_in(cpu.gpr[0]);
  const std::uint8_t subpool = own_subpool(cpu.gpr[0] >> 24);
  if (is_negative(cpu.gpr[1])) {
    cpu.gpr[1] = task.heap.obtain(length, subpool);
  } else if (!free_storage(task.heap, address_in(cpu.gpr[1]), length, subpool)) {
    throw Abend{"SA0A", Heap::not_obtained(address_in(cpu.gpr[1]), length)};
  }
  cpu.gpr[15] = 0;
}

// R15 holds a subpool and flags, and afterwards 4 if a conditional request failed. For a variable request, R1
// addresses the limits, and R0 is left with the length obtained.
void svc::storage_by_flags(Task& task) {
  enum Flag : std::uint8_t { frees = 1, unconditional = 2, on_page = 4, variable = 8 };
  emu::Cpu& cpu = task.cpu;
  const auto has = [flags = cpu.gpr[15]](Flag flag) { return (flags & flag) != 0; };
  const std::uint8_t subpool = own_subpool(cpu.gpr[15] >> 8);
  bool done = true;
  if (has(frees)) {
    const Address address = address_in(cpu.gpr[1]);
    done = free_storage(task.heap, address, cpu.gpr[0], subpool);
    if (!done && has(unconditional)) throw Abend{"SA0A", Heap::not_obtained(address, cpu.gpr[0])};
  } else {
    const std::uint32_t boundary = has(on_page) ? 4096 : 8;
    if (has(variable)) cpu.gpr[0] = variable_length(task, cpu.gpr[1], boundary);
    cpu.gpr[1] = task.heap.take(cpu.gpr[0], subpool, boundary).value_or(0);
    done = cpu.gpr[1] != 0;
    if (!done && has(unconditional)) throw Abend{"S80A", task.heap.no_room_for(cpu.gpr[0])};
  }
  cpu.gpr[15] = done ? 0 : 4;
}

}  // namespace s360::host
