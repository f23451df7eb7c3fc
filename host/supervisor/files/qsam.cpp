// The queued access method: GET, PUT, PUTX, RELSE and TRUNC. R1 addresses the DCB, and R0 the work area in
// move mode. Afterwards R1 addresses the record.
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <utility>

#include "host/supervisor/files/files.hpp"

namespace s360::host {
namespace {

bool is_variable(const Stream& stream) { return stream.layout.kind() == RecordLayout::variable; }
bool locates(const Stream& stream) { return (stream.method & dcb::locate) != 0; }
bool omits_descriptor(const Stream& stream) {
  return is_variable(stream) && (stream.method & dcb::data_mode) != 0;
}

// In locate mode a program sees a spanned record's segments, unless it has BFTEK=A or a pool from BUILDRCD.
bool takes_segments(emu::Cpu& cpu, const Stream& stream) {
  if (!locates(stream) || !is_spanned(stream.layout) || (stream.dcb.byte(dcb::bftek) & 0x60) == 0x60)
    return false;
  return (GuestBlock{cpu, stream.dcb.pointer(dcb::bufcb) & ~1U}.byte(4) & 0x80) == 0;
}

Address buffer_for(Task& task, Stream& stream, std::size_t size) {
  if (stream.buffer != 0 && size <= stream.buffer_size) return stream.buffer;
  if (stream.buffer != 0) task.heap.release(std::exchange(stream.buffer, 0), stream.buffer_size);
  stream.buffer_size =
      std::max({static_cast<std::uint32_t>(size), stream.layout.blksize, stream.layout.lrecl});
  return stream.buffer = task.heap.obtain(stream.buffer_size, Heap::system_subpool);
}

// Where a record is moved to or from. A DOS file's I/O register is left pointing there.
Address work_area(emu::Cpu& cpu, const Stream& stream) {
  const Address area = stream.dos ? stream.dcb.pointer(dcb::dos_area) : 0;
  if (area == 0) return address_in(cpu.gpr[0]);
  if (const int io_register = stream.dcb.byte(dcb::dos_area) & 15; io_register != 0)
    cpu.gpr[io_register] = area;
  return area;
}

// `data` has no descriptor word, unless it is a segment.
void deliver(Task& task, Stream& stream, Record data, bool segment) {
  const bool in_block = !std::less<>{}(data.data(), stream.block.data()) &&
                        !std::less<>{}(stream.block.data() + stream.block.size(), data.data() + data.size());
  const std::size_t extra =
      is_variable(stream) && !segment && !omits_descriptor(stream) ? descriptor_size : 0;
  stream.record_offset = std::nullopt;
  if (in_block) stream.record_offset = static_cast<std::size_t>(data.data() - stream.block.data()) - extra;
  Bytes record;
  if (extra != 0) append_described(record, data);
  if (extra == 0) record.assign(data.begin(), data.end());
  if (stream.dos) record.resize(stream.layout.lrecl);

  ++stream.records;
  const std::size_t room =
      stream.layout.kind() == RecordLayout::undefined ? stream.layout.blksize : stream.layout.lrecl;
  if (record.size() > room && !segment) {
    throw Abend{"S002", fmt::format("record {} of {} has {} bytes, but the DCB allows {}", stream.records,
                                    stream.name(), record.size(), room)};
  }
  stream.record = work_area(task.cpu, stream);
  if (locates(stream)) {
    const std::size_t offset = stream.record_offset.value_or(0);
    stream.record =
        buffer_for(task, stream, std::max(stream.block.size(), record.size())) + static_cast<Address>(offset);
  }
  stream.record_size = static_cast<std::uint32_t>(record.size());
  store_for_guest(task.cpu, stream.record, record);
  if (stream.dcb.half(dcb::lrecl) != 0x8000) stream.dcb.set_half(dcb::lrecl, record.size());
  stream.dcb.set_word(dcb::recad, stream.record);
  task.cpu.gpr[1] = stream.record;
}

void feed(Task& task, Stream& stream) {
  if (locates(stream)) {
    const Address buffer = buffer_for(task, stream, stream.block.size());
    store_for_guest(task.cpu, buffer, stream.block);
    stream.dcb.set_pointer(dcb::eobad, buffer + static_cast<Address>(stream.block.size()));
  }
  stream.deblocker->feed(stream.block);
}

// After SYNAD, or with none, EROPT says whether to accept the block, to skip it or to end.
void refuse_block(Task& task, Stream& stream, const std::string& fault, bool can_accept) {
  enum Option : std::uint8_t { accept = 0x80, skip = 0x40 };
  const Abend abend{"S002", fault};
  const auto go_on = [&task, abend, can_accept, address = stream.dcb.address()] {
    Stream& same = task.state<Files>().stream(address, Access::read);
    const std::uint8_t option = same.dcb.byte(dcb::eropt);
    if ((option & (accept | skip)) == 0) throw Abend{abend.code, abend.meaning};
    if ((option & accept) != 0 && can_accept) feed(task, same);
    // The program goes back through GET, so that any number of bad blocks takes no more stack than one.
    task.cpu.address = task.routine_for(Svc::get_or_put);
  };
  const GuestBlock status = next_iob(task, stream);
  status.set_byte(iob::channel_status, iob::wrong_length);
  if (stream.dcb.routine(dcb::synad) != 0)
    return take_error_exit(task, stream, abend, status.address(), go_on);
  go_on();
  task.state<Files>().data_sets.warn(fault);
}

void get_record(Task& task, Stream& stream) {
  const bool segments = takes_segments(task.cpu, stream);
  try {
    for (;;) {
      if (const auto record = segments ? stream.deblocker->next_segment() : stream.deblocker->next())
        return deliver(task, stream, *record, segments);
      auto block = stream.drive->read();
      if (!block) {
        stream.deblocker->finish();
        if (continue_after_end(task, stream)) continue;
        return;
      }
      stream.block = std::move(block->bytes);
      const bool part_of_card = stream.dos && stream.layout.lrecl < stream.block.size();
      if (!block->fault.empty() && !part_of_card) return refuse_block(task, stream, block->fault, true);
      feed(task, stream);
    }
  } catch (const RecordError& error) {
    refuse_block(task, stream,
                 fmt::format("record {} of {}: {}", stream.records + 1, stream.name(), error.what()), false);
  }
}

// `size` is for the formats that do not say their own.
void write_record(emu::Cpu& cpu, Stream& stream, Address address, std::uint32_t size) {
  const GuestBlock record{cpu, address};
  const bool described = is_variable(stream) && !omits_descriptor(stream);
  const std::uint32_t start = described ? descriptor_size : 0;
  std::uint32_t most = stream.layout.lrecl - (omits_descriptor(stream) ? descriptor_size : 0);
  if (stream.layout.kind() == RecordLayout::fixed) size = most;
  if (stream.layout.kind() == RecordLayout::undefined) most = stream.layout.blksize;
  if (described) size = record.half(0);
  ++stream.records;
  if (size < start || size > most) {
    throw Abend{"S002", fmt::format("record {} of {} has a length of {}, but the DCB allows {} to {}",
                                    stream.records, stream.name(), size, start, most)};
  }
  const int segment = takes_segments(cpu, stream) ? record.byte(2) & (more_follows | continues) : 0;
  stream.drive->put(record.bytes(start, size - start), static_cast<std::uint8_t>(segment));
}

std::uint32_t stated_size(const Stream& stream) {
  return stream.dcb.half(omits_descriptor(stream) ? dcb::precl : dcb::lrecl);
}

void write_buffer(emu::Cpu& cpu, Stream& stream) {
  if (std::exchange(stream.buffer_filled, false))
    write_record(cpu, stream, stream.buffer, stated_size(stream));
}

// A program that has no last record for the buffer that PUT located gives it a length of zero, or moves
// DCBRECAD back by a record.
bool is_taken_back(emu::Cpu& cpu, const Stream& stream) {
  if (is_variable(stream)) return GuestBlock{cpu, stream.buffer}.half(0) == 0;
  return stream.dcb.pointer(dcb::recad) + stream.layout.lrecl == stream.buffer;
}

void put_record(Task& task, Stream& stream) {
  emu::Cpu& cpu = task.cpu;
  if (!locates(stream))
    return write_record(cpu, stream, cpu.gpr[1] = work_area(cpu, stream), stated_size(stream));
  write_buffer(cpu, stream);
  cpu.gpr[1] = buffer_for(task, stream, 0);
  stream.dcb.set_word(dcb::recad, cpu.gpr[1]);
  stream.buffer_filled = true;
}

bool gets(const Stream& stream) { return stream.option < OpenOption::outinx; }

// IBM's GET and PUT are the same instructions, so a program may use either for a DCB that goes both ways.
// For any other DCB, the wrong one is a mistake.
void transfer_record(Task& task, std::optional<Access> asked) {
  Files& files = task.state<Files>();
  const GuestBlock block{task.cpu, enter_access_method(task)};
  const bool both_ways = files.streams.contains(block.address()) &&
                         (block.byte(dcb::macrf) & block.byte(dcb::macrf + 1) & dcb::queued) != 0;
  Stream& stream = files.stream(block.address(), both_ways ? std::nullopt : asked);
  if (gets(stream)) return get_record(task, stream);
  put_record(task, stream);
}

}  // namespace

void finish_writing(Task& task, Stream& stream) {
  if (!stream.ready) return;
  if (stream.buffer_filled && is_taken_back(task.cpu, stream)) stream.buffer_filled = false;
  write_buffer(task.cpu, stream);
  stream.drive->end_data();
}

void svc::get(Task& task) { transfer_record(task, Access::read); }
void svc::put(Task& task) { transfer_record(task, Access::write); }
void svc::get_or_put(Task& task) { transfer_record(task, std::nullopt); }

// For output, R0 addresses the DCB that the record was got from.
void svc::putx(Task& task) {
  Files& files = task.state<Files>();
  Stream& stream = files.stream(enter_access_method(task), Access::write);
  const Stream& source = gets(stream) ? stream : files.stream(task.cpu.gpr[0], Access::read);
  if (source.record == 0)
    throw Abend{"S001", fmt::format("PUTX comes before any GET from {}", source.name())};
  if (!gets(stream)) {
    write_buffer(task.cpu, stream);
    return write_record(task.cpu, stream, source.record, source.record_size);
  }
  if (!stream.record_offset)
    throw Abend{"S002",
                fmt::format("PUTX of a record that spans blocks of {} is not supported", stream.name())};
  // A record keeps its length, so its descriptor word stays as it was.
  const std::uint32_t start = is_variable(stream) && !omits_descriptor(stream) ? descriptor_size : 0;
  task.cpu.storage.read(stream.record + start, std::span{stream.block}.subspan(*stream.record_offset + start,
                                                                               stream.record_size - start));
  stream.drive->rewrite_last(stream.block);
}

void svc::end_block(Task& task) {
  Stream& stream = task.state<Files>().stream(enter_access_method(task));
  if (gets(stream)) {
    if (stream.layout.kind() != RecordLayout::undefined) stream.deblocker->feed({});
    return;
  }
  write_buffer(task.cpu, stream);
  stream.drive->end_block();
}

}  // namespace s360::host
