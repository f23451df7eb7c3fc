// The direct access method, for blocks of fixed length: by relative block or TTR, and by key from there on.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/supervisor/files/files.hpp"

namespace s360::host {
namespace {

// The two bytes of a DECB's type.
enum DirectType : std::uint16_t {
  wants_feedback = 0x1200,
  dynamic_buffer = 0x0400,
  key_in_buffer = 0x0080,
  length_from_dcb = 0x0040,
  is_read = 0x0008,
  by_key = 0x0004,
  adds_block = 0x0002
};
// The second and third bytes of its ECB.
enum DirectFault : std::uint16_t {
  no_fault = 0,
  not_found = 0x8000,
  wrong_size = 0x4000,
  no_space = 0x2000,
  outside_data_set = 0x1010
};
constexpr std::uint8_t relative_blocks = 0x01;  // in OPTCD
constexpr std::uint8_t actual_addresses = 0x08;
constexpr std::uint8_t extended_search = 0x20;

// The block to transfer. A dummy block, which is free to be added to, has a key that starts with all ones.
std::pair<std::size_t, DirectFault> find_block(emu::Cpu& cpu, const Stream& stream,
                                               const GuestBlock& request) {
  Drive& drive = *stream.drive;
  const std::uint8_t options = stream.dcb.byte(dcb::optcd);
  if ((options & actual_addresses) != 0)
    throw Abend{"S020", fmt::format("{} uses actual disk addresses, which are not supported", stream.name())};
  const std::size_t size = drive.size();
  const std::uint32_t reference = GuestBlock{cpu, request.pointer(decb::block)}.word(0) >> 8;
  const std::size_t first = (options & relative_blocks) != 0 ? reference : drive.block_at(reference);
  if (first >= size) return {0, outside_data_set};
  const std::uint16_t type = request.half(decb::type);
  if ((type & (by_key | adds_block)) == 0) return {first, no_fault};

  const Bytes key = (type & adds_block) != 0
                        ? Bytes{0xFF}
                        : cpu.storage.read(request.pointer(decb::key), stream.dcb.byte(dcb::keyle));
  const auto track_of = [&](std::size_t block) { return drive.ttr_of(block, 0) >> 8; };
  const std::size_t start = drive.block_at(track_of(first) << 8);
  const bool extended = (options & extended_search) != 0;
  const std::size_t limit = extended ? stream.dcb.pointer(dcb::limct) : 1;
  const bool counts_blocks = extended && (options & relative_blocks) != 0;
  const std::size_t each = drive.block_at(0x100);
  const std::size_t tracks = std::max<std::size_t>(counts_blocks ? (limit + each - 1) / each : limit, 1);
  for (std::size_t n = 0; n < std::min(size, tracks * each) && (extended || start + n < size); ++n) {
    const Bytes& block = drive.file().data.blocks[(start + n) % size];
    if (block.size() >= key.size() && std::equal(key.begin(), key.end(), block.begin()))
      return {(start + n) % size, no_fault};
  }
  return {0, (type & adds_block) != 0 ? no_space : not_found};
}

Address take_buffer(emu::Cpu& cpu, const Stream& stream) {
  const GuestBlock pool{cpu, stream.dcb.pointer(dcb::bufcb)};
  const Address buffer = pool.address() % 2 == 0 && pool.address() != 0 ? pool.pointer(0) : 0;
  if (buffer == 0) throw Abend{"S001", fmt::format("{} has no buffer free for a READ", stream.name())};
  pool.set_word(0, address_at(cpu, buffer));
  return buffer;
}

void return_buffer(emu::Cpu& cpu, const Stream& stream, const GuestBlock& request) {
  const GuestBlock pool{cpu, stream.dcb.pointer(dcb::bufcb)};
  const bool keyed = (request.half(decb::type) & key_in_buffer) != 0;
  const GuestBlock buffer{cpu, request.pointer(keyed ? decb::key : decb::area)};
  buffer.set_word(0, pool.word(0));
  pool.set_word(0, buffer.address());
}

DirectFault move_block(emu::Cpu& cpu, const Stream& stream, const GuestBlock& request, std::size_t place) {
  const std::uint16_t type = request.half(decb::type);
  const std::uint32_t keylen = stream.dcb.byte(dcb::keyle);
  stream.drive->move_to(place);
  Bytes block = stream.drive->read().value_or(CutBlock{}).bytes;
  if (block.size() < keylen) return not_found;
  if ((type & is_read) != 0 && (type & dynamic_buffer) != 0) {
    const Address buffer = take_buffer(cpu, stream);
    if ((type & key_in_buffer) != 0) request.set_word(decb::key, buffer);
    request.set_word(decb::area, buffer + ((type & key_in_buffer) != 0 ? keylen : 0));
  }
  const bool stated = (type & length_from_dcb) == 0 && stream.layout.kind() == RecordLayout::undefined;
  const std::size_t length = stated ? request.half(decb::length) : stream.dcb.half(dcb::blksi);
  const auto key = std::span{block}.first(keylen);
  const auto data = std::span{block}.subspan(keylen, std::min(block.size() - keylen, length));
  const bool moves_key = request.pointer(decb::key) != 0 && (type & by_key) == 0;
  const bool fits = stream.layout.kind() != RecordLayout::fixed || block.size() - keylen == length;
  if ((type & is_read) != 0) {
    if (moves_key) store_for_guest(cpu, request.pointer(decb::key), key);
    store_for_guest(cpu, request.pointer(decb::area), data);
  } else if (fits) {
    if (moves_key) cpu.storage.read(request.pointer(decb::key), key);
    cpu.storage.read(request.pointer(decb::area), data);
    stream.drive->rewrite_last(std::move(block));
    if ((type & dynamic_buffer) != 0) return_buffer(cpu, stream, request);
  }
  return fits ? no_fault : wrong_size;
}

}  // namespace

void transfer_directly(Task& task, Stream& stream, const GuestBlock& request) {
  const std::uint16_t type = request.half(decb::type);
  task.state<Files>().stream(stream.dcb.address(),
                             (type & is_read) != 0 ? std::nullopt : std::optional{Access::write});
  request.set_word(decb::iob, next_iob(task, stream).address());
  auto [place, fault] = find_block(task.cpu, stream, request);
  if (fault == no_fault) fault = move_block(task.cpu, stream, request, place);
  request.set_word(decb::ecb, (std::uint32_t{fault == no_fault ? decb::done : decb::failed} << 24) |
                                  (std::uint32_t{fault} << 8));
  if (fault != no_fault) {
    stream.fault = fmt::format("{} has no such block, or one of another length", stream.name());
  } else if ((type & wants_feedback) != 0) {
    const GuestBlock reference{task.cpu, request.pointer(decb::block)};
    const bool relative = (stream.dcb.byte(dcb::optcd) & relative_blocks) != 0;
    reference.set_word(
        0, ((relative ? static_cast<std::uint32_t>(place) : stream.drive->ttr_of(place, 0)) << 8) |
               reference.byte(3));
  }
}

// R1 addresses the DCB, and R0 the DECB.
void svc::freedbuf(Task& task) {
  return_buffer(task.cpu, task.state<Files>().stream(task.cpu.gpr[1]), {task.cpu, task.cpu.gpr[0]});
}

void svc::relex(Task& task) {
  task.state<Files>().stream(task.cpu.gpr[1]);
  task.cpu.gpr[15] = 0;
}

}  // namespace s360::host
