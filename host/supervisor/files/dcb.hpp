// The control blocks of data management, as OS/360 lays them out.
#pragma once

#include <cstdint>
#include <string>

#include "host/supervisor/guest.hpp"

namespace s360::host {

// A control block in the guest's storage.
class GuestBlock {
 public:
  GuestBlock(emu::Cpu& cpu, Address address) : cpu_(&cpu), address_(address_in(address)) {}

  [[nodiscard]] Address address() const { return address_; }
  [[nodiscard]] std::uint8_t byte(Address at) const {
    return cpu_->storage.load<std::uint8_t>(address_ + at);
  }
  [[nodiscard]] std::uint16_t half(Address at) const {
    return cpu_->storage.load<std::uint16_t>(address_ + at);
  }
  [[nodiscard]] std::uint32_t word(Address at) const {
    return cpu_->storage.load<std::uint32_t>(address_ + at);
  }
  [[nodiscard]] Address pointer(Address at) const { return address_in(word(at)); }
  // IBM's macros put 1 for an address that is not given.
  [[nodiscard]] Address routine(Address at) const { return pointer(at) > 1 ? pointer(at) : 0; }
  [[nodiscard]] Bytes bytes(Address at, std::uint32_t length) const {
    return cpu_->storage.read(address_ + at, length);
  }
  [[nodiscard]] std::string text(Address at, std::uint32_t length = 8) const {
    return printable_text(bytes(at, length));
  }

  void set_byte(Address at, std::size_t value) const {
    store_number(*cpu_, address_ + at, static_cast<std::uint8_t>(value));
  }
  void set_half(Address at, std::size_t value) const {
    store_number(*cpu_, address_ + at, static_cast<std::uint16_t>(value));
  }
  void set_word(Address at, std::uint32_t value) const { store_number(*cpu_, address_ + at, value); }
  // The word's first byte is another field.
  void set_pointer(Address at, Address value) const { set_word(at, (word(at) & ~emu::address_mask) | value); }
  void set_bytes(Address at, Record value) const { store_for_guest(*cpu_, address_ + at, value); }
  void set_text(Address at, const std::string& value, std::size_t length = 8) const;

 private:
  emu::Cpu* cpu_;
  Address address_;
};

namespace dcb {
enum Field : std::uint8_t {
  relad = 0,
  dos_mark = 0,
  dos_area = 4,  // the I/O register, and then the address
  fdad = 5,      // MBBCCHHR
  dvtbl = 12,
  keyle = 16,
  devt = 17,
  bufno = 20,
  bufcb = 20,
  bufl = 24,
  dsorg = 26,
  bftek = 32,
  eodad = 32,
  recfm = 36,
  exlst = 36,
  ddname = 40,
  tiot = 40,  // this and the next two take DDNAME's place while it is open
  macrf = 42,
  debad = 44,
  oflgs = 48,
  transfer = 48,
  macr = 50,
  optcd = 52,
  check = 52,
  synad = 56,
  blksi = 62,
  ioba = 68,
  ncp = 72,
  eobad = 72,
  recad = 76,
  limct = 80,
  lrecl = 82,
  eropt = 84,
  note = 84,
  precl = 90
};
enum OpenFlags : std::uint8_t { wrote_last = 0x80, is_open = 0x10, unlike_parts = 0x08, not_in_exit = 0x02 };
// In the first byte of DSORG.
enum Organisation : std::uint8_t { indexed = 0x80, sequential = 0x40, direct = 0x20, partitioned = 0x02 };
// In MACRF, whose first byte is for input and whose second is for output.
enum Method : std::uint8_t {
  excp = 0x80,
  queued = 0x40,
  basic = 0x20,
  locate = 0x08,
  control = 0x02,
  data_mode = 0x01
};
enum Exit : std::uint8_t { open_exit = 5, jfcb_area = 7 };
}  // namespace dcb

// The data event control block of a READ or WRITE.
namespace decb {
enum Field : std::uint8_t {
  ecb = 0,
  type = 4,
  length = 6,
  dcb = 8,
  area = 12,
  iob = 16,
  key = 20,
  block = 24
};
enum Completion : std::uint8_t { done = 0x7F, failed = 0x41 };
}  // namespace decb

// The input/output block, after the eight bytes that chain it.
namespace iob {
enum Field : std::uint8_t {
  sense = 2,
  ecb = 4,
  last_command = 8,  // the address after it
  unit_status = 12,
  channel_status = 13,
  residue = 14,
  program = 16,
  dcb = 20,
  count = 46
};
enum Status : std::uint8_t { ended = 0x0C, end_of_file = 0x0D, unit_check = 0x0E, wrong_length = 0x40 };
inline constexpr std::uint16_t no_record_found = 0x0008;  // as sensed
inline constexpr std::uint32_t prefix = 8;
inline constexpr std::uint32_t size = 56;
}  // namespace iob

// The job file control block, which is the DD statement.
namespace jfcb {
enum Field : std::uint8_t {
  dsname = 0,
  member = 44,
  management = 52,
  label = 66,
  is_member = 86,
  disposition = 87,
  bufno = 88,
  keyle = 93,
  dsorg = 98,
  recfm = 100,
  blksi = 102,
  lrecl = 104,
  volume_count = 117,
  volumes = 118
};
enum Disposition : std::uint8_t { old = 0x40, mod = 0x80, fresh = 0xC0 };
inline constexpr std::uint32_t size = 176;
}  // namespace jfcb

// The address that the DCB's exit list gives for that purpose, or 0.
Address exit_of(emu::Cpu& cpu, const GuestBlock& block, dcb::Exit code);

}  // namespace s360::host
