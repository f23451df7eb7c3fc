// SNAP: a dump, after which the program goes on.
#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "host/media/lines.hpp"
#include "host/supervisor/dump.hpp"
#include "host/supervisor/files/files.hpp"

namespace s360::host {
namespace {

struct SnapRequest {
  enum Part : std::uint8_t { save_areas = 0x80, registers = 0x20, programs = 0x18, subpools = 0x02 };
  struct Range {
    Address first = 0;
    Address last = 0;
    std::string heading;
  };

  std::uint8_t id = 0;
  std::uint8_t parts = 0;
  Address dcb = 0;
  std::vector<Range> ranges;
};

// Pairs of first and last addresses. A heading is a length in a byte, and its text.
std::vector<SnapRequest::Range> snap_ranges(const emu::Cpu& cpu, Address list, Address headings) {
  std::vector<SnapRequest::Range> ranges;
  if (list == 0) return ranges;
  for_each_entry(cpu, list + 4, 8, [&](Address last) {
    ranges.push_back({address_at(cpu, last - 4), address_at(cpu, last)});
  });
  for (std::size_t n = 0; n < ranges.size() && headings != 0; ++n) {
    if (const Address text = address_at(cpu, headings); text != 0)
      ranges[n].heading = printable_text(cpu.storage.read(text + 1, cpu.storage[text])) + '\n';
    headings = (cpu.storage[headings] & 0x80) != 0 ? 0 : headings + 4;
  }
  return ranges;
}

// There are three lists: MVS's, OS/360's, and that of version 0.1's macro, which decks still hold.
SnapRequest snap_request(const emu::Cpu& cpu, Address list) {
  const auto byte = [&](Address offset) { return cpu.storage[list + offset]; };
  const auto address = [&](Address offset, bool given) { return given ? address_at(cpu, list + offset) : 0; };
  if ((byte(1) & 0x40) != 0) {
    return {byte(0), byte(6), address(8, true),
            snap_ranges(cpu, address(16, (byte(1) & 2) != 0), address(20, (byte(1) & 1) != 0))};
  }
  if ((byte(2) & 0x80) != 0)
    return {byte(0), byte(3), address(4, true), snap_ranges(cpu, address(12, (byte(2) & 4) != 0), 0)};

  SnapRequest request{byte(7), 0, address(8, true)};
  if ((byte(3) & 1) != 0) request.parts |= SnapRequest::registers;
  if ((byte(3) & 2) != 0) request.parts |= SnapRequest::programs;
  for (Address n = 0; n < byte(2); ++n)
    request.ranges.push_back({address(12 + (8 * n), true), address(16 + (8 * n), true)});
  return request;
}

// From the present one back to the first.
std::string dump_save_areas(const emu::Cpu& cpu) {
  constexpr std::size_t most = 100;
  std::string text;
  std::vector<Address> seen;
  for (Address area = address_in(cpu.gpr[13]); area != 0 && seen.size() < most;
       area = address_at(cpu, area + 4)) {
    if (std::find(seen.begin(), seen.end(), area) != seen.end()) break;
    seen.push_back(area);
    text += fmt::format("SAVE AREA AT {:06X}\n", area) + dump_storage(cpu, area, save_area_length);
  }
  return text;
}

}  // namespace

void svc::snap(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const SnapRequest request = snap_request(cpu, cpu.gpr[1]);
  const auto wants = [&](SnapRequest::Part part) { return (request.parts & part) != 0; };
  const auto print = [&](const std::string& text) { print_through(task, request.dcb, text); };

  print(fmt::format("SNAP ID={} AT {:06X}, CONDITION CODE {}\n", request.id, cpu.address, cpu.cc));
  if (wants(SnapRequest::registers)) print(dump_registers(cpu));
  if (wants(SnapRequest::save_areas)) print(dump_save_areas(cpu));
  if (wants(SnapRequest::programs))
    print(dump_storage(cpu, task.image.origin, task.image.end() - task.image.origin));
  const auto blocks = task.heap.blocks();  // printing may obtain storage
  for (const auto& [start, block] : blocks) {
    const bool module = block.subpool == Heap::module_subpool;
    if (block.subpool == Heap::system_subpool ||
        !wants(module ? SnapRequest::programs : SnapRequest::subpools))
      continue;
    print(fmt::format("SUBPOOL {}\n", block.subpool) + dump_storage(cpu, start, block.end - start));
  }
  for (const auto& [first, last, heading] : request.ranges)
    print(heading + dump_storage(cpu, first, std::max(first, last) - first + 1));
  cpu.gpr[15] = 0;
}

}  // namespace s360::host
