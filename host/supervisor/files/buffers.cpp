// Buffer pools. One starts with the address of its first free buffer, and the count and length of its buffers
// in halfwords; each free buffer starts with the address of the next. GETBUF, FREEBUF and FREEPOOL need no
// help.
#include <fmt/core.h>

#include "host/supervisor/files/files.hpp"

namespace s360::host {
namespace {

constexpr std::uint32_t pool_header = 8;

void chain_buffers(const GuestBlock& pool, std::uint32_t count, std::uint32_t length,
                   std::uint32_t header = pool_header) {
  if (count == 0 || count > 255 || length == 0)
    throw Abend{"S013", fmt::format("a pool cannot have {} buffers of {} bytes", count, length)};
  Address link = 0;
  for (std::uint32_t n = 0; n < count; ++n) {
    pool.set_word(link, pool.address() + header + (n * length));
    link = header + (n * length);
  }
  pool.set_word(link, 0);
  pool.set_word(4, (count << 16) | (length & 0xFFFF));
}

}  // namespace

void make_pool(Task& task, const GuestBlock& block, std::uint32_t count, std::uint32_t length, bool unused) {
  length = (length + 7) & 0xFFF8;
  const std::uint32_t size = pool_header + ((count & 0xFF) * length);
  const auto in_region = task.heap.take(size, 0);
  const GuestBlock pool{task.cpu,
                        in_region ? *in_region : task.heap.obtain(size, unused ? Heap::system_subpool : 0)};
  chain_buffers(pool, count, length);
  block.set_word(dcb::bufcb, (count << 24) | pool.address());
}

Address resident_routine(Task& task, std::string_view name) {
  if (name == "IECBBFB1") return task.routine_for(Svc::build);
  if (name == "IECQBFG1") return task.routine_for(Svc::getpool);
  return name == "IGG019B0" ? task.routine_for(Svc::buildrcd) : 0;
}

// R1 addresses the area, which starts with the count and the length.
void svc::build(Task& task) {
  const GuestBlock pool{task.cpu, enter_access_method(task)};
  chain_buffers(pool, pool.half(0), (pool.half(2) + 3U) & ~3U);
  task.cpu.gpr[15] = 0;
}

// R1 addresses the DCB, or is minus that. The count is in the halfword before BUFL.
void svc::getpool(Task& task) {
  enter_access_method(task);
  const std::uint32_t given = task.cpu.gpr[1];
  const GuestBlock block{task.cpu, (given >> 31) != 0 ? -given : given};
  make_pool(task, block, block.half(dcb::bufl - 2), block.half(dcb::bufl));
  task.cpu.gpr[15] = 0;
}

// R1 addresses the pool's address, the count and length, and the record area's address.
void svc::buildrcd(Task& task) {
  constexpr std::uint8_t has_record_area = 0x80;
  const GuestBlock list{task.cpu, enter_access_method(task)};
  const GuestBlock pool{task.cpu, list.pointer(0)};
  chain_buffers(pool, list.half(4), (list.half(6) + 3U) & ~3U, pool_header + 4);
  pool.set_byte(4, has_record_area);
  pool.set_word(8, list.pointer(8));
  task.cpu.gpr[15] = 0;
}

}  // namespace s360::host
