// The basic access method: READ, WRITE and CHECK, and moving among blocks. A transfer is over at once, but
// the program learns how it went only from its DECB, or by CHECK.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/supervisor/files/disk.hpp"
#include "host/supervisor/files/files.hpp"

namespace s360::host {
namespace {

// In the second byte of a DECB's type.
enum Transfer : std::uint8_t {
  read_forward = 0x80,
  read_backward = 0x40,
  write_dummy = 0x10,
  write_capacity = 0x04
};

// Only a block of undefined format takes its length from the request, unless that is 'S'.
std::uint32_t requested_length(const Stream& stream, const GuestBlock& request) {
  const bool stated = (stream.dcb.byte(dcb::recfm) & RecordLayout::undefined) == RecordLayout::undefined &&
                      (request.byte(decb::type) & 0x80) == 0 && request.half(decb::length) != 0;
  return stream.dcb.byte(dcb::keyle) + (stated ? request.half(decb::length) : stream.dcb.half(dcb::blksi));
}

std::optional<CutBlock> read_either_way(Stream& stream, bool backward) {
  Drive& drive = *stream.drive;
  if (backward && drive.at_start()) return std::nullopt;
  if (backward) drive.move_to(drive.position() - 1);
  auto block = drive.read();
  if (backward && block) drive.move_to(drive.position() - 1);
  while (!block && (stream.dcb.byte(dcb::oflgs) & dcb::unlike_parts) == 0 && drive.next_part()) {
    drive.start(stream.layout);
    block = drive.read();
  }
  return block;
}

bool read_block(Task& task, Stream& stream, const GuestBlock& request, const GuestBlock& status) {
  const bool backward = (request.byte(decb::type + 1) & read_backward) != 0;
  const std::uint32_t length = requested_length(stream, request);
  status.set_half(iob::residue, length);
  auto block = read_either_way(stream, backward);
  if (!block) {
    status.set_byte(iob::unit_status, iob::end_of_file);
    return false;
  }
  auto& [bytes, fault] = *block;
  const bool any_length = stream.layout.kind() == RecordLayout::undefined;
  if (fault.empty() && !any_length && (bytes.size() > length || bytes.empty()))
    fault =
        fmt::format("a block of {} has {} bytes, but the DCB is for {}", stream.name(), bytes.size(), length);
  const auto size = std::min(static_cast<std::uint32_t>(bytes.size()), length);
  // Reading backward, the program gives the area's last byte.
  store_for_guest(task.cpu, request.pointer(decb::area) - (backward ? size - 1 : 0),
                  Record{bytes}.first(size));
  status.set_half(iob::residue, length - size);
  status.set_half(iob::count, size);
  if (fault.empty()) return true;
  status.set_byte(iob::channel_status, iob::wrong_length);
  stream.fault = fault;
  return false;
}

void write_block(Task& task, Stream& stream, const GuestBlock& request) {
  const std::uint8_t type = request.byte(decb::type + 1);
  if ((type & write_capacity) != 0) return;
  const GuestBlock area{task.cpu, request.pointer(decb::area)};
  const std::uint32_t key = stream.dcb.byte(dcb::keyle);
  std::uint32_t length = requested_length(stream, request);
  if ((stream.dcb.byte(dcb::recfm) & RecordLayout::undefined) == RecordLayout::variable) {
    length = key + area.half(key);
    const std::uint32_t most = std::max<std::uint32_t>(stream.layout.blksize, stream.dcb.half(dcb::blksi));
    if (length < key + descriptor_size || length > key + most) {
      throw Abend{"S002", fmt::format("a block of {} has a length of {}, but the DCB allows 4 to {}",
                                      stream.name(), length - key, most)};
    }
  }
  Bytes block = area.bytes(0, length);
  if ((type & write_dummy) != 0) std::fill_n(block.begin(), key, 0xFF);
  if (stream.option == OpenOption::updat) return stream.drive->rewrite_last(std::move(block));
  stream.drive->write(std::move(block));
}

// A program adds to an old data set by making a new DCB look as if it had just written the last block.
void go_on_from_claimed_write(const Stream& stream) {
  const bool unused = stream.transfers == 1;  // OPEN takes the first IOB
  if (!unused || stream.option != OpenOption::inout || (stream.dcb.byte(dcb::oflgs) & dcb::wrote_last) == 0)
    return;
  stream.drive->point((track_at(stream.dcb.word(dcb::fdad + 3)) << 8) | stream.dcb.byte(dcb::fdad + 7), true);
}

}  // namespace

// R1 addresses the DECB.
void svc::read_or_write(Task& task) {
  const GuestBlock request{task.cpu, enter_access_method(task)};
  Files& files = task.state<Files>();
  task.cpu.gpr[15] = 0;
  if (Stream& stream = files.stream(request.pointer(decb::dcb)); stream.direct)
    return transfer_directly(task, stream, request);
  const bool reads = (request.byte(decb::type + 1) & (read_forward | read_backward)) != 0;
  Stream& stream = files.stream(request.pointer(decb::dcb), reads ? Access::read : Access::write);
  if (!reads) go_on_from_claimed_write(stream);
  const GuestBlock status = next_iob(task, stream);
  status.set_pointer(iob::ecb, request.address());
  request.set_word(decb::iob, status.address());
  // In update mode, a WRITE puts back the block that the same DECB read, whatever has been read since.
  const auto read_at = stream.places.find(request.address());
  const bool goes_back = !reads && stream.option == OpenOption::updat && read_at != stream.places.end();
  if (goes_back) stream.drive->recall(read_at->second);
  bool good = true;
  if (reads) good = read_block(task, stream, request, status);
  if (!reads) write_block(task, stream, request);
  if (reads && good && stream.option == OpenOption::updat)
    stream.places[request.address()] = stream.drive->position() - 1;
  const std::uint8_t completion = good ? decb::done : decb::failed;
  status.set_byte(iob::ecb, completion);
  request.set_word(decb::ecb, std::uint32_t{completion} << 24);
  stream.dcb.set_byte(dcb::oflgs, (stream.dcb.byte(dcb::oflgs) & 0x7F) | (reads ? 0 : dcb::wrote_last));
}

void svc::check(Task& task) {
  const GuestBlock request{task.cpu, enter_access_method(task)};
  Stream& stream = task.state<Files>().stream(request.pointer(decb::dcb));
  const GuestBlock status{task.cpu, request.pointer(decb::iob)};
  if (request.byte(decb::ecb) == decb::done) {
    const bool was_read = (request.byte(decb::type + 1) & (read_forward | read_backward)) != 0;
    if (was_read && !stream.direct && stream.layout.kind() == RecordLayout::undefined)
      stream.dcb.set_half(dcb::lrecl, status.half(iob::count));
  } else if ((request.byte(decb::ecb) & 0x40) == 0) {
    throw Abend{"S522",
                fmt::format("CHECK would wait for ever: its DECB has no READ or WRITE of {}", stream.name())};
  } else if (status.byte(iob::unit_status) == iob::end_of_file) {
    continue_after_end(task, stream);
  } else {
    take_error_exit(task, stream, {"S001", stream.fault}, request.address(), [] {});
  }
}

// R1 is left with TTR0.
void svc::note(Task& task) {
  task.cpu.gpr[1] = task.state<Files>().stream(enter_access_method(task)).drive->note() << 8;
  task.cpu.gpr[15] = 0;
}

// R0 addresses TTRz, where a z of 1 means the block after. FIND gives the DCB itself, and z is then the
// library.
void svc::point(Task& task) {
  const Stream& stream = task.state<Files>().stream(enter_access_method(task));
  const GuestBlock place{task.cpu, task.cpu.gpr[0]};
  const bool finds = place.address() == stream.dcb.address();
  const bool after = !finds && place.byte(3) == 1;
  stream.drive->point(place.word(0) >> 8, after);
  task.cpu.gpr[15] = 0;
  if (finds) return;
  // The DCB has the disk address of the block before the next. Programs take it from there for XDAP.
  const std::uint8_t record = place.byte(2);
  stream.dcb.set_word(dcb::fdad + 3, address_of_track(place.half(0)));
  stream.dcb.set_byte(dcb::fdad + 7, after || record == 0 ? record : record - 1);
}

void svc::bsp(Task& task) {
  Drive& drive = *task.state<Files>().stream(task.cpu.gpr[1]).drive;
  const bool moves = !drive.dummy() && !drive.at_start();
  if (moves) drive.move_to(drive.position() - 1);
  task.cpu.gpr[0] = 0;
  task.cpu.gpr[15] = moves || drive.dummy() ? 0 : 4;
}

// FORTRAN's library calls it before it moves back in a data set that it has been writing.
void svc::track_balance(Task& task) { task.cpu.gpr[15] = 0; }

// R0 counts lines, or is minus a channel. For a tape it counts blocks, and the command follows the call.
void svc::cntrl(Task& task) {
  enum Command : std::uint8_t { back = 0x27, to_start = 0x2F, forward = 0x37, to_end = 0x3F };
  const Stream& stream = task.state<Files>().stream(enter_access_method(task));
  Drive& drive = *stream.drive;
  const auto count = static_cast<std::int32_t>(task.cpu.gpr[0]);
  const std::size_t blocks = task.cpu.gpr[0] & 0x7FFF;
  switch (task.cpu.storage.load<std::uint16_t>(task.cpu.address)) {
    case back: drive.move_to(drive.position() - std::min(drive.position(), blocks)); break;
    case forward: drive.move_to(std::min(drive.position() + blocks, drive.size())); break;
    case to_start: drive.rewind(); break;
    case to_end: drive.move_to_end(); break;
    default:
      if (stream.may_write()) drive.print(count == -1 ? "\f" : std::string(std::clamp(count, 1, 3), '\n'));
      return;
  }
  task.cpu.address += 2;
}

}  // namespace s360::host
