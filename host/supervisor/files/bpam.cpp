// A library's directory: BLDL, FIND and STOW. R1 addresses the DCB and R0 the list, and their signs say what
// is asked.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/media/folder.hpp"
#include "host/supervisor/files/files.hpp"
#include "host/supervisor/programs.hpp"

namespace s360::host {
namespace {

enum DirectoryCode : std::uint8_t {
  stowed = 0,
  name_exists = 4,
  name_missing = 8,
  directory_full = 12,
  unfit_name = 16
};

bool is_negated(std::uint32_t word) { return (word >> 31) != 0; }
Address without_sign(std::uint32_t word) { return address_in(is_negated(word) ? -word : word); }

// A count and the length of an entry, then the entries. Each is the directory's, with two bytes more after
// the TTR: which of the concatenation has it, and that the library is a private one.
std::uint32_t list_members(Drive& drive, const GuestBlock& list) {
  const std::uint32_t length = list.half(2);
  if (length < 12)
    throw Abend{"S106", fmt::format("BLDL's entries have {} bytes, but need 12 at least", length)};
  std::uint32_t code = 0;
  for (std::uint32_t n = 0; n < list.half(0); ++n) {
    const Address at = 4 + (n * length);
    const auto [part, member] = drive.look_up(list.text(at));
    if (member == nullptr) {
      list.set_byte(at + 10, 0);
      code = 4;
      continue;
    }
    Bytes entry = entry_in_directory(*member, drive.ttr_of(*member, part));
    entry.insert(entry.begin() + 11, {static_cast<std::uint8_t>(part), 0});
    list.set_bytes(at, Record{entry}.first(std::min<std::size_t>(entry.size(), length)));
  }
  return code;
}

DirectoryCode add_member(const Stream& stream, const GuestBlock& entry, bool replaces) {
  constexpr std::size_t most_members = 32'767;
  Drive& drive = *stream.drive;
  const std::string name = entry.text(0);
  const bool exists = drive.file().unread_members.contains(name) || drive.look_up(name).second != nullptr;
  if (exists && !replaces) return name_exists;
  if (!exists && drive.file().data.members.size() >= most_members) return directory_full;

  const bool alias = (entry.byte(11) & 0x80) != 0;
  Member member{name};
  if (alias || stream.option == OpenOption::updat) {
    const auto& members = drive.file().data.members;
    const auto same = std::find_if(members.begin(), members.end(), [&](const Member& other) {
      return drive.ttr_of(other, 0) == entry.word(8) >> 8;
    });
    if (same == members.end()) return name_missing;
    member = {name, same->first_block, same->end_block, alias};
  } else {
    member = drive.take_written_member(name);
    entry.set_word(8, (drive.ttr_of(member, 0) << 8) | entry.byte(11));
  }
  member.user_data = entry.bytes(12, 2 * (entry.byte(11) & 0x1FU));
  put_member(drive.file(), std::move(member));
  return replaces && !exists ? name_missing : stowed;
}

DirectoryCode rename_member(Drive& drive, const std::string& old_name, const std::string& new_name) {
  if (drive.look_up(new_name).second != nullptr) return name_exists;
  const Member* found = drive.look_up(old_name).second;
  if (found == nullptr) return name_missing;
  Member member = *found;
  member.name = new_name;
  remove_member(drive.file(), old_name);
  put_member(drive.file(), std::move(member));
  return stowed;
}

DirectoryCode change_directory(Task& task, const Stream& stream) {
  Drive& drive = *stream.drive;
  const GuestBlock list{task.cpu, without_sign(task.cpu.gpr[0])};
  const bool replaces = is_negated(task.cpu.gpr[1]);
  const bool deletes = is_negated(task.cpu.gpr[0]);
  if (drive.dummy()) return stowed;
  if (!drive.file().data.partitioned)
    throw Abend{"S013", fmt::format("STOW needs a library, which {} is not", stream.name())};
  drive.announce(Access::update);
  if (deletes && !replaces) return remove_member(drive.file(), list.text(0)) ? stowed : name_missing;
  const std::string name = list.text(deletes ? 8 : 0);
  if (drive.file().kind != File::Kind::blocks && !is_plain_member_name(name)) {
    task.state<Files>().data_sets.warn(
        fmt::format("STOW refused \"{}\", which cannot name a file of {}", name, stream.name()));
    return unfit_name;
  }
  return deletes ? rename_member(drive, list.text(0), name) : add_member(stream, list, replaces);
}

}  // namespace

void svc::bldl(Task& task) {
  emu::Cpu& cpu = task.cpu;
  if (address_in(cpu.gpr[1]) == 0) return list_link_library(task);
  const Stream& stream = task.state<Files>().stream(without_sign(cpu.gpr[1]));
  Drive& drive = *stream.drive;
  const GuestBlock list{cpu, std::exchange(cpu.gpr[0], 0)};
  if (!is_negated(cpu.gpr[1])) {
    cpu.gpr[15] = list_members(drive, list);
    return;
  }
  const auto [part, member] = drive.look_up(list.text(0));
  cpu.gpr[15] = member != nullptr ? 0 : 4;
  if (member == nullptr) return;
  drive.move_to_member(part, *member);
  stream.dcb.set_word(dcb::relad, (drive.ttr_of(*member, part) << 8) | static_cast<std::uint32_t>(part));
}

void svc::stow(Task& task) {
  task.cpu.gpr[15] =
      change_directory(task, task.state<Files>().stream(without_sign(task.cpu.gpr[1]), Access::write));
  task.cpu.gpr[0] = 0;
}

}  // namespace s360::host
