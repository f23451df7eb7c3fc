#include "host/supervisor/assist/instructions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "host/media/forms.hpp"
#include "host/supervisor/assist/dumps.hpp"
#include "host/supervisor/assist/monitor.hpp"
#include "host/supervisor/dump.hpp"
#include "host/values/assist_numbers.hpp"

namespace s360::host {
namespace {

using AssistOp = assembler::AssistInstruction::Op;

constexpr std::uint32_t print_width = 133;

// A keypunch has no tab, so one moves on to the next eighth column.
Bytes with_tabs_expanded(const Bytes& line) {
  constexpr std::uint8_t tab = 0x05;
  Bytes card;
  for (const auto code : line)
    card.insert(card.end(), code == tab ? 8 - (card.size() % 8) : 1, code == tab ? ebcdic_blank : code);
  return card;
}

// The next few lines that the program will print. A copy of it runs on, until it needs the outside world.
// This only serves a guess, so the copy is of low storage, and the run is short.
std::vector<Bytes> lines_ahead(const emu::Cpu& cpu, const assembler::SystemRules& system) {
  constexpr std::size_t most_lines = 8;
  constexpr std::uint64_t most_steps = 100'000;
  constexpr std::size_t storage_copied = 128 << 10;
  emu::Cpu copy;
  static_cast<emu::Registers&>(copy) = cpu;
  copy.architecture = cpu.architecture;
  copy.exit_address = cpu.exit_address;
  copy.storage.write(0, {cpu.storage.data(), storage_copied});

  std::vector<Bytes> lines;
  while (lines.size() < most_lines) {
    const emu::Stop stop = copy.run(most_steps - copy.steps);
    if (stop.reason != emu::Stop::Reason::program_check) break;
    const Decoded at{copy, stop.address};
    if (at.assist == nullptr || (!at.assist->converts() && at.assist->op != AssistOp::xprnt)) break;
    if (at.assist->converts()) {
      convert_number(copy, at, system);
    } else {
      lines.push_back(copy.storage.read(at.second_address, at.assist_length));
    }
  }
  return lines;
}

}  // namespace

Assist::Assist(Task& task)
    : task_(task),
      cpu_(task.cpu),
      system_(*task.image.system),
      files_(task.state<Files>()),
      lines_(task.devices.carriage == Carriage::automatic && !system_.guesses_control
                 ? Carriage::always
                 : task.devices.carriage) {
  task.at_end([this](bool normally) {
    for (const auto& [name, file] : open_) {
      if (normally) file.drive->end_data();
    }
  });
}

bool Assist::execute(Address address) {
  const Decoded at{cpu_, address};
  if (system_.confines && at.bytes[0] == assembler::find_assist_instruction("XOPC")->opcode) {
    task_.state<Monitor>().control(at.bytes[1]);
    return true;
  }
  if (at.assist == nullptr || at.assist->op == AssistOp::xopc) return false;
  const Address area = at.second_address;
  // ASSIST cannot tell a length of 0 from one in register 0.
  const std::uint32_t length =
      at.assist_length == 0 && !system_.lenient ? address_in(cpu_.gpr[0]) : at.assist_length;
  switch (at.assist->op) {
    case AssistOp::xread: read(area, length); break;
    case AssistOp::xprnt: print(area, length); break;
    case AssistOp::xpnch: punch(area, length); break;
    case AssistOp::xdump:
    case AssistOp::xdump_registers: dump(!at.assist->transfers(), area, length); break;
    case AssistOp::xget:
    case AssistOp::xput: cpu_.cc = transfer(at.assist->op == AssistOp::xput, area, length); break;
    case AssistOp::xlimd: {
      Monitor& monitor = task_.state<Monitor>();
      monitor.dump_begin = area;
      monitor.dump_end = length == 1 ? monitor.area.end : area + length;
      break;
    }
    default:
      if (at.assist->stores) store_for_guest(cpu_, area, cpu_.storage.read(area, length));
      convert_number(cpu_, at, system_);
  }
  return true;
}

void Assist::print_lines(std::string_view text) {
  if (printed_++ >= most_lines_)
    throw Abend{"A222",
                fmt::format("the limit of {} printed lines was reached; --max-steps lifts it", most_lines_)};
  writer("SYSPRINT", "FT06F001", print_width).print(text);
}

void Assist::print(Address area, std::uint32_t length) {
  // A sweep prints nothing, and would otherwise look ahead in every call.
  if (!task_.devices.print && writer("SYSPRINT", "FT06F001", print_width).standard()) return;
  const Bytes record = cpu_.storage.read(area, system_.lenient ? length : std::min(length, print_width));
  print_lines(lines_.line(record, [&] { return lines_ahead(cpu_, system_); }));
}

void Assist::punch(Address area, std::uint32_t length) {
  if (!system_.lenient) length = std::min<std::uint32_t>(length, card_size);
  writer("SYSPUNCH", "FT07F001", card_size).print(plain_line(cpu_.storage.read(area, length)));
}

void Assist::read(Address area, std::uint32_t length) {
  if (cards_ended_ && !system_.lenient)
    throw Abend{"A220", "XREAD has already told of the end of the cards, by condition code 1"};
  if (const auto* name = absent_data_set("FT05F001"); !std::exchange(has_read_, true) && name != nullptr &&
                                                      files_.card_reader().name() != "FT05F001" &&
                                                      files_.card_reader().standard()) {
    files_.data_sets.warn(
        fmt::format("FT05F001 is the data set {}, which is not here, so cards come from standard input; or "
                    "give --dd FT05F001=PATH",
                    *name));
  }
  const auto line = files_.card_reader().read_card(length);
  cards_ended_ = !line;
  cpu_.cc = line ? 0 : 1;
  if (!line) return;
  Bytes card = with_tabs_expanded(*line);
  while (!card.empty() && card.back() == ebcdic_blank) card.pop_back();
  if (card.size() > std::max<std::size_t>(length, card_size) && !std::exchange(warned_of_long_line_, true)) {
    files_.data_sets.warn(fmt::format(
        "XREAD took {} of a line's {} characters; each card needs a line of its own", length, card.size()));
  }
  card.resize(length, ebcdic_blank);
  store_for_guest(cpu_, area, card);
}

void Assist::dump(bool registers, Address area, std::uint32_t length) {
  ++dumps_;
  if (!system_.assist_dumps) {
    return print_lines(fmt::format("XDUMP {} AT {:06X}, CONDITION CODE {}\n{}", dumps_, cpu_.address - 6,
                                   cpu_.cc,
                                   registers ? dump_registers(cpu_) : dump_storage(cpu_, area, length)));
  }
  const Monitor& monitor = task_.state<Monitor>();
  print_lines(registers ? register_snap(cpu_, monitor, dumps_)
                        : storage_snap(cpu_, monitor, dumps_, area, length));
}

std::uint8_t Assist::transfer(bool writes, Address area, std::uint32_t length) {
  constexpr std::uint32_t longest = 32'760;
  const std::string name = name_at(cpu_, address_in(cpu_.gpr[1]));
  if (!writes && (name == "SYSIN" || name == "FT05F001" || name == "XREAD" || name == "INPUT") &&
      length != 0 && (name != "INPUT" || !files_.data_sets.find(name))) {
    read(area, length);
    return cpu_.cc;
  }
  if (writes && (name == "XPRNT" || name == "FT06F001" || name == "XPNCH" || name == "FT07F001")) {
    if (length != 0) name == "XPRNT" || name == "FT06F001" ? print(area, length) : punch(area, length);
    return 0;
  }
  auto file = open_.find(name);
  if (file == open_.end() && length != 0 && length <= longest) {
    if (auto drive = open(name, writes, length))
      file = open_.emplace(name, OpenFile{std::move(drive), writes}).first;
  }
  if (file == open_.end()) return length == 0 ? 0 : 3;
  if (file->second.writes != writes || length > longest) return 3;
  Drive& drive = *file->second.drive;
  if (writes && length != 0) {
    drive.put(cpu_.storage.read(area, length));
    return 0;
  }
  if (auto record = length != 0 ? drive.read_card(length) : std::nullopt) {
    record->resize(length, ebcdic_blank);
    store_for_guest(cpu_, area, *record);
    return 0;
  }
  drive.end_data();
  open_.erase(file);
  return length == 0 ? 0 : 1;
}

// Output with no file is printed, unless the job names a data set for it: then it can be read back.
std::unique_ptr<Drive> Assist::open(const std::string& name, bool writes, std::uint32_t length) {
  DataSets& data_sets = files_.data_sets;
  if (!writes) {
    auto dd = data_sets.find(name);
    if (!dd) data_sets.warn(fmt::format("XGET cannot open {0}; give --dd {0}=PATH", name));
    return dd ? std::make_unique<Drive>(data_sets, name, std::move(*dd), Usage{}) : nullptr;
  }
  const Allocation* given = data_sets.given(name, Access::write);
  const bool prints = given == nullptr && absent_data_set(name) == nullptr;
  if (prints) data_sets.warn_of_printing(name);
  Allocation dd = data_sets.with_attributes(name, given != nullptr ? *given : data_sets.work_file(name));
  auto drive = std::make_unique<Drive>(data_sets, name, std::move(dd), Usage{Access::write},
                                       prints ? Drive::Echo::yes : Drive::Echo::no);
  drive->start(completed(merged(drive->merge_into({}), {0, length, 0})));
  return drive;
}

const std::string* Assist::absent_data_set(const std::string& name) const {
  for (const auto& source : task_.image.sources) {
    const auto& absent = source.output().absent_data;
    if (const auto found = absent.find(name); found != absent.end()) return &found->second;
  }
  return nullptr;
}

Drive& Assist::writer(const std::string& usual, const std::string& other, std::uint32_t width) {
  return files_.line_writer(files_.data_sets.given(other, Access::write) != nullptr ? other : usual, width);
}

}  // namespace s360::host
