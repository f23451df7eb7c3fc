#include "host/supervisor/files/files.hpp"

#include <fmt/core.h>

#include <utility>

#include "asm/text/ebcdic.hpp"

namespace s360::host {

void GuestBlock::set_text(Address at, const std::string& value, std::size_t length) const {
  Bytes field = utf8_to_ebcdic(value);
  field.resize(length, ebcdic_blank);
  set_bytes(at, field);
}

Address exit_of(emu::Cpu& cpu, const GuestBlock& block, dcb::Exit code) {
  constexpr Address longest_list = 4 * 64;
  const GuestBlock list{cpu, block.routine(dcb::exlst)};
  for (Address at = 0; list.address() != 0 && at < longest_list; at += 4) {
    if ((list.byte(at) & 0x7F) == code) return list.pointer(at);
    if ((list.byte(at) & 0x80) != 0) break;
  }
  return 0;
}

std::vector<std::uint32_t> listed_dcbs(const emu::Cpu& cpu) {
  constexpr std::size_t longest_list = 255;
  std::vector<std::uint32_t> entries;
  for (Address at = cpu.gpr[1]; entries.size() < longest_list; at += 4) {
    entries.push_back(cpu.storage.load<std::uint32_t>(at));
    if ((entries.back() >> 31) != 0) return entries;
  }
  throw Abend{"S013", "the list of DCBs has no last entry"};
}

Files::Files(Task& task) : data_sets(task.image, task.devices), cpu_(task.cpu) {
  task.at_end([this, &task](bool normally) {
    if (!normally) return;
    for (const auto& [address, open] : std::exchange(streams, {})) finish_writing(task, *open);
    for (const auto& [name, drive] : line_writers_) drive->end_data();
    data_sets.warn_of_unread_work_files();
  });
}

Stream& Files::stream(Address address, std::optional<Access> access) {
  address = address_in(address);
  const bool reads = access == Access::read;
  const auto found = streams.find(address);
  const bool open = found != streams.end() && found->second->ready;
  if (open && (!access || (reads ? found->second->may_read() : found->second->may_write())))
    return *found->second;
  const std::string name =
      found != streams.end() ? found->second->name() : GuestBlock{cpu_, address}.text(dcb::ddname);
  const char* purpose = reads ? " for input" : " for output";
  throw Abend{"S001", fmt::format("the DCB at {:06X}, with DDNAME={}, is not open{}", address, name,
                                  access ? purpose : "")};
}

Drive& Files::card_reader() {
  if (!card_reader_) {
    auto [name, dd] = data_sets.cards();
    card_reader_ = std::make_unique<Drive>(data_sets, std::move(name), std::move(dd), Usage{});
  }
  return *card_reader_;
}

Drive& Files::line_writer(const std::string& name, std::uint32_t width) {
  if (const auto found = line_writers_.find(name); found != line_writers_.end()) return *found->second;
  const Allocation* given = data_sets.given(name, Access::write);
  if (given == nullptr) data_sets.only_printed.insert(name);
  auto drive = std::make_unique<Drive>(
      data_sets, name, given != nullptr ? *given : Allocation{{{share({File::Kind::standard})}}},
      Usage{Access::write});
  drive->start(completed(merged(drive->merge_into({}), {0, width, 0})));
  return *(line_writers_[name] = std::move(drive));
}

std::vector<std::string> dd_names(Task& task) { return task.state<Files>().data_sets.names(); }

void print_through(Task& task, Address dcb, std::string_view lines) {
  if (dcb != 0) return task.state<Files>().stream(dcb, Access::write).drive->print(lines);
  if (task.devices.print) task.devices.print(lines);
}

std::vector<std::shared_ptr<const DataSet>> libraries_of(Task& task, Address dcb, const std::string& member) {
  Drive& drive = *task.state<Files>().stream(dcb).drive;
  drive.look_up(member);
  std::vector<std::shared_ptr<const DataSet>> libraries;
  for (const auto& part : drive.allocation().parts) libraries.emplace_back(part.file, &part.file->data);
  return libraries;
}

Address enter_access_method(Task& task) {
  emu::Cpu& cpu = task.cpu;
  const auto number = static_cast<Svc>(cpu.storage.load<std::uint8_t>(cpu.address - 1));
  if (cpu.address - 2 == task.routine_for(number)) cpu.address = address_in(cpu.gpr[14]);
  cpu.gpr[14] = cpu.address;
  return address_in(cpu.gpr[1]);
}

bool continue_after_end(Task& task, Stream& stream) {
  if (!stream.drive->next_part()) {
    const Address routine = stream.dcb.routine(dcb::eodad);
    if (routine == 0) throw Abend{"S337", fmt::format("{} ended, and its DCB has no EODAD", stream.name())};
    task.cpu.address = routine;
    return false;
  }
  const bool alike = (stream.dcb.byte(dcb::oflgs) & dcb::unlike_parts) == 0;
  if (alike) stream.drive->start(stream.layout);
  if (!alike) open_next_part(task, stream);
  return alike;
}

}  // namespace s360::host
