#include "host/supervisor/assist/monitor.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/supervisor/assist/dumps.hpp"
#include "host/supervisor/assist/instructions.hpp"

namespace s360::host {
namespace {

emu::Stop checked(emu::ProgramCheck check, std::uint8_t length, Address address) {
  return {emu::Stop::Reason::program_check, static_cast<std::uint8_t>(check), length, address};
}

bool stores_first_operand(const emu::Instruction& row) {
  const std::string_view meaning = row.meaning;
  if (row.format == emu::Format::SS || row.format == emu::Format::SI)
    return !meaning.starts_with("compare") && meaning.find("test") == std::string_view::npos;
  return meaning.starts_with("store") || meaning == "convert_to_decimal" || meaning == "move_long";
}

}  // namespace

std::vector<Traced> Trail::oldest_first() const {
  std::vector<Traced> entries;
  for (std::size_t n = count_ - std::min(count_, ring_.size()); n < count_; ++n)
    entries.push_back(ring_[n % ring_.size()]);
  return entries;
}

Monitor::Monitor(Task& task)
    : area(area_of(task.image)), task_(task), cpu_(task.cpu), aligns_(task.image.system->aligns) {}

emu::Stop Monitor::run(std::uint64_t limit) {
  for (; limit > 0; --limit) {
    if (const emu::Stop stop = step(); stop.reason != emu::Stop::Reason::limit) return stop;
  }
  return {};
}

emu::Stop Monitor::step() {
  const Decoded at{cpu_, cpu_.address};
  const auto length = static_cast<std::uint8_t>(emu::instruction_length(cpu_.storage[at.address]));
  note(at.address, cpu_.instruction_at(at.address));
  if (at.effective_address != at.address && at.effective_address % 2 == 0 && area.holds(at.effective_address))
    note(at.effective_address, at.bytes);
  const bool too_new = at.instruction != nullptr && at.instruction->since > machine_;
  if (const auto check = too_new ? emu::ProgramCheck::operation : refusal(cpu_, at, task_.image, aligns_)) {
    ++cpu_.steps;
    cpu_.address += length;
    return checked(*check, length, at.address);
  }
  if (stores_.on) report_store(at);

  const std::uint64_t taken = cpu_.branches.count();
  const emu::Stop stop = cpu_.run(1);
  if (cpu_.branches.count() == taken) return stop;
  branches.add(instructions.last());
  if (stop.reason == emu::Stop::Reason::exit) return stop;
  if (!area.holds(cpu_.address))
    return {emu::Stop::Reason::program_check, left_the_program, length, at.address};
  return cpu_.address % 2 == 0 ? stop : checked(emu::ProgramCheck::specification, length, cpu_.address);
}

void Monitor::note(Address address, const emu::InstructionBytes& bytes) {
  instructions.add({address, bytes, static_cast<std::uint8_t>((cpu_.cc << 4) | cpu_.mask)});
  if (traced_.on && address >= traced_.low && address <= traced_.high) {
    task_.state<Assist>().print_lines(
        fmt::format("TRACE-->   INSTR ADDR:  {:06X}   INSTR:  {}\n", address, halfwords(bytes)));
  }
}

void Monitor::report_store(const Decoded& at) {
  if (at.instruction == nullptr || !stores_first_operand(*at.instruction)) return;
  const StorageOperand field = storage_operands(cpu_, at).front();
  const Address last = field.address + field.length - 1;
  if (field.address > stores_.high || last < stores_.low) return;
  task_.state<Assist>().print_lines(fmt::format(
      "CHECK-->   INSTR ADDR:  {:06X}   INSTR:  {:14}     MODIFICATION LIMIT ADDRS-->   LOW:  {:06X}  "
      " HIGH:  {:06X}\n",
      at.effective_address, halfwords(at.bytes), field.address, last));
}

std::uint32_t Monitor::status() const {
  const std::uint32_t halves = emu::instruction_length(instructions.last().bytes[0]) / 2;
  return (halves << 30) | (std::uint32_t{cpu_.cc} << 28) | (std::uint32_t{cpu_.mask} << 24) | cpu_.address;
}

std::uint8_t Monitor::set_limits(Watch& watch) {
  const Address low = cpu_.gpr[0];
  const Address high = cpu_.gpr[1];
  if (low >= high || low < area.begin || high >= area.end) return 1;
  watch.low = low;
  watch.high = high;
  return 0;
}

void Monitor::control(std::uint8_t code) { cpu_.cc = obey(code); }

std::uint8_t Monitor::obey(std::uint8_t code) {
  // Codes 1 to 4 set the trace's limits, turn it on, do both, and turn it off. 5 to 8 do so for stores.
  if (code >= 1 && code <= 8) {
    Watch& watch = code <= 4 ? traced_ : stores_;
    if (code % 2 != 0 && set_limits(watch) != 0) return 1;
    if (code % 4 != 1) watch.on = code % 4 != 0;
    return 0;
  }
  switch (code) {
    case 0:
      if (!area.holds(address_in(cpu_.gpr[1]), 2)) return 1;
      exit_ = address_in(cpu_.gpr[1]);
      exit_mask_ = cpu_.gpr[0];
      return 0;
    case 9:
    case 10: aligns_ = code == 9; return 0;
    case 11: cpu_.gpr[0] = static_cast<std::uint32_t>(task_.image.system->step_limit - cpu_.steps); return 0;
    case 12: machine_ = Architecture::s360; return 0;
    case 13: machine_ = Architecture::s370; return 0;
    case 21:
      if (!interrupted_) return 3;
      cpu_.address = address_in(cpu_.gpr[1]);
      std::copy(interrupted_->begin(), interrupted_->end(), cpu_.gpr.begin());
      interrupted_.reset();
      return 0;
    default:
      if (code > 22) return 3;
      throw Abend{"S0C1", fmt::format("XOPC {} is not supported; --profile counts instructions", code)};
  }
}

bool Monitor::enter_exit(emu::Stop stop) {
  if (interrupted_ || ((exit_mask_ << stop.code) & 0x8000U) == 0) return false;
  interrupted_ = {{cpu_.gpr[0], cpu_.gpr[1]}};
  cpu_.gpr[0] = 0xFFC5'0000U | stop.code;
  cpu_.gpr[1] = status();
  cpu_.address = exit_;
  return true;
}

}  // namespace s360::host
