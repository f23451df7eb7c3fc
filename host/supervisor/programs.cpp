#include "host/supervisor/programs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "asm/text/spelling.hpp"
#include "host/link/library.hpp"
#include "host/supervisor/modules.hpp"
#include "host/supervisor/recovery.hpp"

namespace s360::host {
namespace {

using Use = Modules::Use;

// The copy that runs at each level, if LINK or XCTL brought it.
struct Running {
  std::map<std::size_t, Modules::Copy*> copies;
};

// What R15 addresses for LINK and XCTL. A directory entry begins with the name, so DE= is like EPLOC=.
struct ProgramRequest {
  explicit ProgramRequest(const emu::Cpu& cpu)
      : name(name_at(cpu, address_at(cpu, cpu.gpr[15]))),
        dcb(address_at(cpu, cpu.gpr[15] + 4)),
        error_return((cpu.storage[cpu.gpr[15] + 4] & 0x80) != 0 ? address_at(cpu, cpu.gpr[15] + 8) : 0) {}

  std::string name;
  Address dcb;
  Address error_return;
};

Abend no_such_program(const Task& task, const std::string& name) {
  const auto nearest = nearest_name(name, task.image.libraries->names());
  return {"S806", fmt::format("there is no program named {}; {}", name,
                              nearest ? fmt::format("did you mean {}?", *nearest)
                                      : "give its file, or its library with --lib")};
}

// What ERRET= gets in place of that.
void report_not_found(emu::Cpu& cpu) {
  cpu.gpr[1] = 0x806;
  cpu.gpr[15] = 4;
}

// Gives up the copy that ran at this level before.
void set_running(Task& task, std::size_t level, Modules::Copy* copy) {
  if (auto* before = std::exchange(task.state<Running>().copies[level], copy))
    task.state<Modules>().release(before, Use::run);
}

}  // namespace

void svc::link(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const ProgramRequest request{cpu};
  auto* copy = task.state<Modules>().acquire(request.name, request.dcb, Use::run);
  if (copy == nullptr) {
    if (request.error_return == 0) throw no_such_program(task, request.name);
    report_not_found(cpu);
    cpu.address = request.error_return;
    return;
  }
  // Unlike SYNCH, LINK restores no register: that is up to the program called, which may leave results there.
  task.call(copy->entry(request.name), [&cpu](const emu::Registers& left) {
    cpu.gpr = left.gpr;
    cpu.fpr = left.fpr;
  });
  set_running(task, task.level(), copy);
  task.on_leaving([&task, level = task.level()] { set_running(task, level, nullptr); });
  scope_exits(task);
}

// The old program goes first, so that the new one can have its storage.
void svc::xctl(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const ProgramRequest request{cpu};
  cancel_exits_for_xctl(task);
  set_running(task, task.level(), nullptr);
  auto* copy = task.state<Modules>().acquire(request.name, request.dcb, Use::run);
  if (copy == nullptr) throw no_such_program(task, request.name);
  set_running(task, task.level(), copy);
  cpu.gpr[14] = task.routine_for(Svc::exit);
  cpu.gpr[15] = cpu.address = copy->entry(request.name);
}

// R0 addresses the name, or a directory entry if it is complemented. R1 addresses a DCB, and is negative for
// ERRET=. They are left with the entry address, and the length in doublewords.
void svc::load(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const std::string name = name_at(cpu, cpu.gpr[0] >> 24 == 0xFF ? -cpu.gpr[0] : cpu.gpr[0]);
  const auto* copy = task.state<Modules>().acquire(name, address_in(cpu.gpr[1]), Use::load);
  if (copy == nullptr) {
    if (!is_negative(cpu.gpr[1])) throw no_such_program(task, name);
    report_not_found(cpu);
    return;
  }
  cpu.gpr[0] = copy->entry(name);
  const auto* section = task.image.section_at(cpu.gpr[0]);
  const std::size_t given_length = section != nullptr ? section->length : 0;
  cpu.gpr[1] = static_cast<std::uint32_t>(((copy->image ? copy->image->bytes.size() : given_length) + 7) / 8);
  cpu.gpr[15] = 0;
}

// R0 addresses the name.
void svc::unload(Task& task) {
  auto& modules = task.state<Modules>();
  auto* copy = modules.loaded(name_at(task.cpu, task.cpu.gpr[0]));
  if (copy != nullptr) modules.release(copy, Use::load);
  task.cpu.gpr[15] = copy != nullptr ? 0 : 4;
}

// R0 addresses the name, and R1 the entry.
void svc::identify(Task& task) {
  emu::Cpu& cpu = task.cpu;
  if (cpu.gpr[0] == 0) throw Abend{"SF29", "IDENTIFY of a module in obtained storage is not supported"};
  cpu.gpr[15] = task.state<Modules>().identify(name_at(cpu, cpu.gpr[0]), address_in(cpu.gpr[1]));
}

// R15 addresses the entry of the ENTAB that the program branched to.
void svc::branch_to_segment(Task& task) {
  if (!task.state<Modules>().overlay(address_in(task.cpu.gpr[15])))
    throw Abend{"SE2D", "SVC 45 did not come from the entry table of an overlay program"};
}

// R1 holds a V-constant. It leads to an entry table's branch only if the segment can be absent.
void svc::load_segment(Task& task) {
  const Address entry = address_in(task.cpu.gpr[1]);
  if (task.cpu.storage[entry] == row(emu::Op::BC).opcode) task.state<Modules>().overlay(entry);
}

// The list is a count and a length in halfwords, and entries: a name, a place in three bytes whose last is
// zero if there is no such program, two bytes for which library it is in, and the rest of its directory
// entry.
void list_link_library(Task& task) {
  constexpr std::size_t name_length = 8;
  emu::Cpu& cpu = task.cpu;
  const Address list = address_in(cpu.gpr[0]);
  const auto length = cpu.storage.load<std::uint16_t>(list + 2);
  cpu.gpr[15] = 0;
  for (Address n = 0; n < cpu.storage.load<std::uint16_t>(list); ++n) {
    const Address entry = list + 4 + (n * length);
    const std::string name = name_at(cpu, entry);
    const auto* member = task.image.libraries->find(name);
    const bool found =
        member != nullptr || task.image.entries.contains(name) || library_member(name) != nullptr;
    Bytes rest{0, 0, static_cast<std::uint8_t>(found), 0, 1, 0};
    if (member != nullptr) {
      rest.back() =
          static_cast<std::uint8_t>((member->name != name ? 0x80 : 0) | (member->user_data.size() / 2));
      rest.insert(rest.end(), member->user_data.begin(), member->user_data.end());
    }
    rest.resize(found ? std::max<std::size_t>(length, name_length + 4) - name_length : 3);
    store_for_guest(cpu, entry + name_length, rest);
    if (!found) cpu.gpr[15] = 4;
  }
}

const Image& image_with_modules(const Task& task) {
  auto* modules = task.find<Modules>();
  return modules != nullptr ? modules->view() : task.image;
}

}  // namespace s360::host
