// What tasks use to keep in step, as it looks to a task that is alone.
#include <fmt/core.h>

#include <set>
#include <tuple>

#include "host/media/lines.hpp"
#include "host/supervisor/task.hpp"

namespace s360::host {
namespace {

// An entry of ENQ's or DEQ's list.
struct ResourceRequest {
  enum Kind : std::uint8_t { unconditional = 0, have = 1, change = 2, use = 3, test = 7 };
  using Name = std::tuple<int, Bytes, Bytes>;  // the scope, the queue's name and the resource's

  Name name;
  std::uint8_t kind = unconditional;
};

struct Resources {
  std::set<ResourceRequest::Name> held;
};

// An entry holds the name's length, options, room for a return code, and the addresses of the two names. A
// length of zero is found before the name. R15 is left with the list's address, or zero if every code is.
template <class Answer> void answer_requests(Task& task, Answer answer) {
  constexpr std::uint8_t scope = 0x48;
  emu::Cpu& cpu = task.cpu;
  cpu.gpr[15] = 0;
  for_each_entry(cpu, cpu.gpr[1], 12, [&](Address entry) {
    Address name = address_at(cpu, entry + 8);
    const std::uint8_t length = cpu.storage[entry + 1] != 0 ? cpu.storage[entry + 1] : cpu.storage[name++];
    const std::uint8_t options = cpu.storage[entry + 2];
    const std::uint8_t code = answer(ResourceRequest{
        {options & scope, cpu.storage.read(address_at(cpu, entry + 4), 8), cpu.storage.read(name, length)},
        static_cast<std::uint8_t>(options & 7)});
    if (code != cpu.storage[entry + 3]) store_number(cpu, entry + 3, code);
    if (code != 0) cpu.gpr[15] = address_in(cpu.gpr[1]);
  });
}

std::string shown_name(const ResourceRequest& request) {
  return printable_text(std::get<1>(request.name)) + " " + printable_text(std::get<2>(request.name));
}

}  // namespace

// R0 counts the events, and is complemented by WAITR. R1 addresses the ECB, or a list if it is complemented.
void svc::wait(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const std::uint32_t wanted = address_in(cpu.gpr[0] >> 24 == 0xFF ? -cpu.gpr[0] : cpu.gpr[0]);
  std::uint32_t events = 0;
  std::uint32_t happened = 0;
  const auto look_at = [&](Address ecb) {
    ++events;
    if ((cpu.storage.load<std::uint32_t>(ecb) & posted) != 0) ++happened;
  };
  if (is_negative(cpu.gpr[1])) {
    for_each_entry(cpu, -cpu.gpr[1], 4, [&](Address entry) { look_at(address_at(cpu, entry)); });
  } else {
    look_at(cpu.gpr[1]);
  }
  if (happened >= wanted) return;
  if (events < wanted) throw Abend{"S101", fmt::format("WAIT for {} events names only {}", wanted, events)};

  // The exit returns to the SVC, which looks again.
  const Address next = cpu.address;
  cpu.address = task.svc_address;
  if (task.timer.sleep_until_exit(task)) return;
  cpu.address = next;
  throw Abend{"S522", "WAIT would never end: no timer exit is due, and no reply is left in the input"};
}

// R1 addresses the ECB, and R0 holds the code.
void svc::post(Task& task) {
  store_number(task.cpu, task.cpu.gpr[1], posted | (task.cpu.gpr[0] & (posted - 1)));
}

void svc::enq(Task& task) {
  constexpr std::size_t most = 65'536;
  auto& held = task.state<Resources>().held;
  answer_requests(task, [&](const ResourceRequest& request) -> std::uint8_t {
    const bool holds = held.contains(request.name);
    if (request.kind == ResourceRequest::change) return holds ? 0 : 8;
    if (holds && request.kind == ResourceRequest::unconditional)
      throw Abend{"S138", fmt::format("ENQ of {}, which the program already holds", shown_name(request))};
    if (held.size() == most) throw Abend{"S538", fmt::format("ENQ reached the limit of {} resources", most)};
    if (request.kind != ResourceRequest::test) held.insert(request.name);
    return holds ? 8 : 0;
  });
}

void svc::deq(Task& task) {
  answer_requests(task, [&](const ResourceRequest& request) -> std::uint8_t {
    if (task.state<Resources>().held.erase(request.name) != 0) return 0;
    if (request.kind == ResourceRequest::unconditional)
      throw Abend{"S130", fmt::format("DEQ of {}, which the program does not hold", shown_name(request))};
    return 8;
  });
}

void svc::change_priority(Task& /*task*/) {}
void svc::testauth(Task& task) { task.cpu.gpr[15] = 4; }

}  // namespace s360::host
