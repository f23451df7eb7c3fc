// The channel programs that XDAP makes: find a block by its address on the disk, and read or update it. And
// the routines that work out such addresses.
#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "host/supervisor/files/disk.hpp"
#include "host/supervisor/files/files.hpp"

namespace s360::host {
namespace {

enum ChannelCommand : std::uint8_t {
  no_operation = 0x03,
  write_data = 0x05,
  read_data = 0x06,
  transfer_in_channel = 0x08,
  write_key_and_data = 0x0D,
  read_key_and_data = 0x0E,
  set_sector = 0x23,
  search_id_equal = 0x31
};
enum ChannelFlag : std::uint8_t {
  chains_data = 0x80,
  chains_command = 0x40,
  any_length = 0x20,
  skips = 0x10
};
constexpr Address ccw_size = 8;

bool is_write(std::uint8_t command) { return command == write_data || command == write_key_and_data; }

// From CCHHR.
std::optional<std::size_t> block_with_id(Drive& drive, const GuestBlock& id) {
  const std::uint32_t track = track_at(id.word(0));
  if (drive.dummy() || drive.standard() || drive.file().data.partitioned || track > 0xFFFF)
    return std::nullopt;
  const std::uint32_t ttr = (track << 8) | id.byte(4);
  const std::size_t size = drive.size();
  const std::size_t block = drive.block_at(ttr);
  return block < size && drive.ttr_of(block, 0) == ttr ? std::optional{block} : std::nullopt;
}

// A block keeps its length: what a write does not fill becomes zeros. Returns whether the CCW's count was
// right.
bool move_data(emu::Cpu& cpu, Stream& stream, const GuestBlock& ccw, const GuestBlock& status,
               std::size_t place) {
  const std::uint8_t command = ccw.byte(0);
  const bool writes = is_write(command);
  if (writes) stream.drive->announce(Access::update);
  File& file = stream.drive->file();
  const std::span block{file.data.blocks.at(place)};
  const std::size_t key = command == read_data || command == write_data ? stream.dcb.byte(dcb::keyle) : 0;
  const auto field = block.subspan(std::min(key, block.size()));
  const auto moved = field.first(std::min<std::size_t>(field.size(), ccw.half(6)));
  if (writes) {
    std::fill(field.begin(), field.end(), 0);
    cpu.storage.read(ccw.pointer(0), moved);
    file.written = true;
  } else if ((ccw.byte(4) & skips) == 0) {
    store_for_guest(cpu, ccw.pointer(0), moved);
  }
  status.set_half(iob::residue, ccw.half(6) - moved.size());
  const bool fits = field.size() == ccw.half(6) || (ccw.byte(4) & any_length) != 0;
  if (!fits) status.set_byte(iob::channel_status, iob::wrong_length);
  return fits;
}

}  // namespace

// R1 addresses an IOB.
void svc::excp(Task& task) {
  constexpr int longest = 4096;
  const GuestBlock status{task.cpu, task.cpu.gpr[1]};
  Files& files = task.state<Files>();
  Stream& stream = files.stream(status.pointer(iob::dcb));
  status.set_half(iob::sense, 0);
  status.set_word(iob::unit_status, std::uint32_t{iob::ended} << 24);
  Address next = status.pointer(iob::program);
  std::optional<std::size_t> found;
  bool good = true;
  for (int count = 0; good; ++count) {
    const GuestBlock ccw{task.cpu, next};
    const std::uint8_t command = ccw.byte(0);
    const bool writes = is_write(command);
    const bool moves = writes || command == read_data || command == read_key_and_data;
    next += ccw_size;
    if (count == longest) throw Abend{"SF00", "EXCP's channel program does not end"};
    if (command == transfer_in_channel) {
      next = ccw.pointer(0);
      continue;
    }
    if (command == search_id_equal) {
      // Success skips the TIC that would try the next block.
      found = block_with_id(*stream.drive, {task.cpu, ccw.pointer(0)});
      good = found.has_value();
      if (good) {
        next += ccw_size;
      } else {
        status.set_byte(iob::unit_status, iob::unit_check);
        status.set_half(iob::sense, iob::no_record_found);
      }
    } else if (moves && found && (ccw.byte(4) & chains_data) == 0) {
      if (writes) files.stream(stream.dcb.address(), Access::write);
      good = move_data(task.cpu, stream, ccw, status, *std::exchange(found, std::nullopt));
    } else if (command != no_operation && command != set_sector) {
      throw Abend{"SF00",
                  fmt::format("EXCP's command {:02X} is not supported here: a channel program may only "
                              "search for a block by its ID, and read or update it",
                              command)};
    }
    if ((ccw.byte(4) & chains_command) == 0) break;
  }
  const std::uint8_t code = good ? decb::done : decb::failed;
  status.set_pointer(iob::last_command, address_in(next));
  status.set_byte(iob::ecb, code);
  store_number(task.cpu, status.pointer(iob::ecb), std::uint32_t{code} << 24);
}

// R0 is TTRN, and R2 addresses MBBCCHHR. The DEB in R1 has one extent.
void svc::disk_address(Task& task) {
  const GuestBlock address{task.cpu, task.cpu.gpr[2]};
  const std::uint32_t ttrn = task.cpu.gpr[0];
  address.set_bytes(0, Bytes(3));
  address.set_word(3, address_of_track(ttrn >> 16));
  address.set_byte(7, static_cast<std::uint8_t>(ttrn >> 8));
  task.cpu.gpr[15] = 0;
}

void svc::relative_address(Task& task) {
  const GuestBlock address{task.cpu, task.cpu.gpr[2]};
  task.cpu.gpr[0] = (track_at(address.word(3)) << 16) | (std::uint32_t{address.byte(7)} << 8);
  task.cpu.gpr[15] = 0;
}

// R1 addresses the device, flags, the track's balance, and a block's number on the track and its lengths.
void svc::trkcalc(Task& task) {
  enum Flag : std::uint8_t {
    capacity = 0x80,
    longest = 0x40,
    removes = 0x20,
    given = 0x10,
    last = 8,
    by_type = 6
  };
  const GuestBlock list{task.cpu, task.cpu.gpr[1]};
  const auto has = [&](Flag flag) { return (list.byte(4) & flag) == flag; };
  const auto answer = [&](std::uint32_t code, std::uint32_t value) {
    task.cpu.gpr[15] = code;
    task.cpu.gpr[0] = value;
    if (!has(capacity)) list.set_half(6, value);
  };
  if (has(by_type) && (list.byte(3) & 0x0F) != 8) return answer(12, 0);  // the system has only 2314s
  const BlockSpace block{list.byte(9), list.half(10)};
  const std::uint32_t before = std::max<std::uint32_t>(list.byte(8), 1) - 1;
  const bool stated = has(given) && before != 0;
  const std::uint32_t room =
      stated ? std::min<std::uint32_t>(list.half(6), track_size) : block.left_after(before);
  const std::uint32_t count = block.fit_in(room);
  const std::uint32_t taken = has(last) ? block.as_last() : block.with_gap();
  const std::uint32_t for_key = block.key_gap() + block.key;
  list.set_half(6, room);
  if (has(capacity)) return answer(count != 0 ? 0 : 4, count);
  if (has(removes)) return answer(0, stated ? std::min(room + taken, track_size) : room);
  if (count != 0) return answer(0, room - std::min(room, taken));
  if (has(longest) && room > for_key) return answer(8, room - for_key);
  answer(4, 0);
}

}  // namespace s360::host
