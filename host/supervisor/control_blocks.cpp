#include "host/supervisor/control_blocks.hpp"

#include <array>
#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "asm/text/ebcdic.hpp"
#include "host/supervisor/files/files.hpp"

namespace s360::host {
namespace {

// Where each block lies. A field that is not set here is zero, as for a facility that the system lacks.
namespace nucleus {
constexpr Address cvt_pointer = 16;
constexpr Address second_cvt_pointer = 76;
constexpr Address psa_tcbs = 0x218;  // MVS's way to the TCB
constexpr Address ucb = 0x560;
constexpr Address empty_tiot = 0x580;
constexpr Address communications = 0x5A0;  // an ECB's address, and no command from the operator
constexpr Address to_disk_address = 0x5C0;
constexpr Address to_ttr = 0x5C4;
constexpr Address sector_routine = 0x5C8;  // a 2314 has no sectors, but TRKCALC enters 12 bytes on
constexpr Address request_block = 0x600;
constexpr Address directory_entry = 0x680;
constexpr Address tcbs = 0x6C0;  // the next task and the present one
constexpr Address tcb = 0x700;
constexpr Address cvt = 0x900;
}  // namespace nucleus

enum CvtField : std::uint8_t {
  cvttcbp = 0,
  cvtpcnvt = 28,
  cvtprltv = 32,
  cvtdate = 56,
  cvtexit = 80,
  cvtdcb = 116,
  cvtmz00 = 164,
  cvt0scr1 = 232
};
enum TcbField : std::uint8_t {
  tcbrbp = 0,
  tcbtio = 12,
  tcbpkf = 28,
  tcbgrs = 48,
  tcbfsa = 112,
  tcbjstcb = 124,
  tcbtsflg = 148
};

constexpr std::uint32_t tiot_heading = 24;
constexpr std::uint8_t tiot_entry = 20;

void set_word(emu::Storage& storage, Address at, std::uint32_t value) {
  std::array<std::uint8_t, 4> bytes{};
  emu::store_big_endian(bytes.data(), value);
  storage.write(at, bytes);
}

// An SVC, and BR 14.
constexpr std::uint32_t routine(Svc number) {
  return 0x0A00'07FE | (static_cast<std::uint32_t>(number) << 16);
}

// The job's name, the step's, and that of the step that called its procedure.
void write_tiot_heading(emu::Storage& storage, Address tiot) {
  storage.write(tiot, utf8_to_ebcdic("S360    GO              "));
  set_word(storage, nucleus::tcb + tcbtio, tiot);
}

// An entry holds its length, the DD name at 4, and the address of a UCB at 16. The data sets concatenated to
// a name follow it, with blanks for theirs.
Address tiot_of(Task& task) {
  using namespace nucleus;
  constexpr std::size_t most = 3000;  // so that an offset fits in a halfword
  emu::Storage& storage = task.cpu.storage;
  if (const Address made = address_at(task.cpu, tcb + tcbtio); made != empty_tiot) return made;
  std::vector<std::string> names = dd_names(task);
  if (names.size() > most) names.resize(most);
  const auto length = static_cast<std::uint32_t>(tiot_heading + (tiot_entry * names.size()) + 4);
  const Address tiot = task.heap.obtain(length, Heap::system_subpool);
  storage.write(tiot, Bytes(length));
  write_tiot_heading(storage, tiot);
  for (std::uint32_t n = 0; n < names.size(); ++n) {
    const Address entry = tiot + tiot_heading + (tiot_entry * n);
    set_word(storage, entry, (std::uint32_t{tiot_entry} << 24) | 0x0100);
    storage.write(entry + 4, padded_name(n > 0 && names[n] == names[n - 1] ? "" : names[n]));
    set_word(storage, entry + 16, ucb);
  }
  return tiot;
}

}  // namespace

void lay_out_control_blocks(emu::Storage& storage) {
  using namespace nucleus;
  constexpr std::uint32_t mvt = 0x1000'0000;
  constexpr std::uint32_t disk_2314 = 0x30C0'2008;
  for (const auto& [at, value] : std::initializer_list<std::pair<Address, std::uint32_t>>{
           {cvt_pointer, cvt},
           {second_cvt_pointer, cvt},
           {psa_tcbs, tcb},
           {psa_tcbs + 4, tcb},
           {cvt - 8, 0x0370},       // the model
           {cvt - 4, 0xF2F1'4BF8},  // the release, 21.8
           {cvt + cvttcbp, tcbs},
           {cvt + cvtexit, routine(Svc::exit)},
           {cvt + cvtpcnvt, to_disk_address},
           {cvt + cvtprltv, to_ttr},
           {cvt + cvt0scr1, sector_routine},
           {to_disk_address, routine(Svc::disk_address)},
           {to_ttr, routine(Svc::relative_address)},
           {sector_routine + 12, routine(Svc::trkcalc)},
           {cvt + cvtdcb, mvt},
           {cvt + cvtmz00, emu::address_mask},
           {tcbs, tcb},
           {tcbs + 4, tcb},
           {tcb + tcbrbp, request_block},
           {tcb + tcbpkf, 0x8000'0000},
           {tcb + tcbjstcb, tcb},
           {request_block + 8, 0x0080},  // it is the last, so its link is to the TCB
           {request_block + 12, directory_entry},
           {request_block + 28, tcb},
           {ucb, 0x0000'FF88},  // a real device, online and allocated
           {ucb + 16, disk_2314},
           {communications, communications + 8}})
    set_word(storage, at, value);
  write_tiot_heading(storage, empty_tiot);
}

void describe_step(Task& task) {
  using namespace nucleus;
  emu::Storage& storage = task.cpu.storage;
  const Address entry = task.cpu.address;
  const auto* section = task.image.section_at(entry);
  set_word(storage, cvt + cvtdate, todays_date(task));
  set_word(storage, tcb + tcbfsa, task.cpu.gpr[13]);
  storage.write(directory_entry + 8, padded_name(section != nullptr ? section->name : ""));
  set_word(storage, directory_entry + 16, entry);
  tiot_of(task);
}

std::uint16_t tiot_offset(Task& task, std::string_view dd_name) {
  const Address tiot = tiot_of(task);
  for (Address entry = tiot + tiot_heading; task.cpu.storage[entry] == tiot_entry; entry += tiot_entry) {
    if (name_at(task.cpu, entry + 4) == dd_name) return static_cast<std::uint16_t>(entry - tiot);
  }
  return 0;
}

// R1 addresses the answer area's address, a TCB's, and a bit for each field. They are stored in this order.
void svc::extract(Task& task) {
  using namespace nucleus;
  emu::Cpu& cpu = task.cpu;
  const Address other = address_at(cpu, cpu.gpr[1] + 4);
  if (other != 0 && other != tcb && address_at(cpu, other) != 0 && address_at(cpu, other) != tcb)
    throw Abend{"S328", "EXTRACT names a subtask, and there is none"};
  // GRS, FRS, none, AETX, PRI, CMC, TIOT, COMM, TSO, PSB, TJID, ASID
  const auto fields = std::to_array<std::uint32_t>(
      {tcb + tcbgrs, tcb - 32, 0, 0, 0, 0, tiot_of(task), communications, tcb + tcbtsflg, 0, 0, 1});
  const auto wanted = cpu.storage.load<std::uint16_t>(cpu.gpr[1] + 8);
  Address answer = address_at(cpu, cpu.gpr[1]);
  for (std::size_t n = 0; n < fields.size(); ++n) {
    if ((wanted & (0x8000 >> n)) == 0) continue;
    store_number(cpu, answer, fields[n]);
    answer += 4;
  }
}

}  // namespace s360::host
