#include "host/supervisor/files/qsam.hpp"

#include <fmt/core.h>

#include "host/supervisor/guest.hpp"

namespace s360::host {
namespace {

using Kind = RecordFormat::Kind;

// Offsets in a DCB.
enum Field : std::uint8_t {
  dos_mark = 0,
  dos_area = 4,  // the I/O register, and then the address
  eodad = 32,
  recfm = 36,
  ddname = 40,
  oflgs = 48,
  macrf = 50,
  blksize = 62,
  lrecl = 82
};

constexpr std::uint8_t is_open = 0x10;      // in OFLGS
constexpr std::uint8_t locate_mode = 0x08;  // in MACRF's first byte for GET, and in its second for PUT
constexpr std::uint32_t longest_record = 32'760;

enum OpenOption : std::uint8_t { input = 0, extend = 14, output = 15 };

// Made by DTFCD or DTFPR.
bool is_dos_file(const emu::Cpu& cpu, Address dcb) {
  return printable_text(cpu.storage.read(dcb + dos_mark, 4)) == "DTF";
}

std::string dd_name_of(const emu::Cpu& cpu, Address dcb) {
  return printable_text(cpu.storage.read(dcb + ddname, 8));
}

// What the DCB leaves to the job's DD statement is taken to be cards, or print lines.
RecordFormat format_of(const emu::Cpu& cpu, Address dcb) {
  const std::uint8_t bits = cpu.storage[dcb + recfm];
  RecordFormat format{dd_name_of(cpu, dcb)};
  if ((bits & 0x40) != 0) format.kind = (bits & 0x80) != 0 ? Kind::undefined : Kind::variable;
  if ((bits & 0x04) != 0) format.control = RecordFormat::Control::asa;
  if ((bits & 0x02) != 0) format.control = RecordFormat::Control::machine;

  const std::uint32_t record = cpu.storage.load<std::uint16_t>(dcb + lrecl);
  const std::uint32_t block = cpu.storage.load<std::uint16_t>(dcb + blksize);
  if (format.control != RecordFormat::Control::none) format.length = 133;
  if (format.kind != Kind::fixed) format.length = longest_record;
  if (block != 0 && (bits & 0x10) == 0) format.length = block;
  if (record != 0 && format.kind != Kind::undefined) format.length = record;
  format.leading_columns = is_dos_file(cpu, dcb) && format.length < card_size;
  return format;
}

template <class Visit> void for_each_dcb(const emu::Cpu& cpu, Visit visit) {
  constexpr int longest_list = 255;
  Address entry = cpu.gpr[1];
  for (int count = 0; count < longest_list; ++count, entry += 4) {
    const std::uint8_t option = cpu.storage[entry];
    visit(address_at(cpu, entry), option);
    if ((option & 0x80) != 0) return;
  }
  throw Abend{"S013", "the list of DCBs has no last entry"};
}

std::optional<std::variant<Input, Output>> find_file(DataSets& data_sets, const std::string& name,
                                                     std::uint8_t option) {
  if (option == output || option == extend)
    return data_sets.output(name, option == extend ? Access::extend : Access::write);
  if (option != input)
    throw Abend{"S013",
                fmt::format("OPEN of {} for other than INPUT, OUTPUT or EXTEND is not supported", name)};
  if (const auto file = data_sets.input(name)) return *file;
  data_sets.warn(fmt::format("{0} was not opened: give --dd {0}=PATH, or {0}=- for standard input", name));
  return std::nullopt;
}

void set_record_length(emu::Cpu& cpu, Address dcb, std::size_t length) {
  store_number(cpu, dcb + lrecl, static_cast<std::uint16_t>(length));
}

// Leaves R14 as a branch and link would, since an end-of-data routine may return by it. Returns the DCB.
Address enter_access_method(emu::Cpu& cpu) {
  if (cpu.address < Image::load_origin) cpu.address = address_in(cpu.gpr[14]);
  cpu.gpr[14] = cpu.address;
  return address_in(cpu.gpr[1]);
}

}  // namespace

Address Qsam::Stream::locate_record(emu::Cpu& cpu) const {
  if (io_area == 0) return buffer != 0 ? buffer : address_in(cpu.gpr[0]);
  if (io_register != 0) cpu.gpr[io_register] = io_area;
  return io_area;
}

void Qsam::open(emu::Cpu& cpu) {
  bool all = true;
  for_each_dcb(cpu, [&](Address dcb, std::uint8_t option) { all = open_one(cpu, dcb, option & 15) && all; });
  cpu.gpr[15] = all ? 0 : 8;
}

bool Qsam::open_one(emu::Cpu& cpu, Address dcb, std::uint8_t option) {
  if (streams_.contains(dcb)) return true;
  const RecordFormat format = format_of(cpu, dcb);
  if (format.dd_name.empty())
    throw Abend{"S013", fmt::format("OPEN found no DD name in the DCB at {:06X}", dcb)};
  const bool dos = is_dos_file(cpu, dcb);
  if (dos) option = cpu.storage[dcb + macrf] != 0 ? input : output;
  const auto file = find_file(data_sets_, format.dd_name, option);
  if (!file) return false;

  const bool reads = std::holds_alternative<Input>(*file);
  const bool locates = (cpu.storage[dcb + macrf + (reads ? 0 : 1)] & locate_mode) != 0;
  Stream stream{format, *file, cpu.storage.load<std::uint32_t>(dcb + oflgs),
                locates ? heap_.obtain(format.length) : 0};
  if (dos) {
    stream.io_area = address_at(cpu, dcb + dos_area);
    stream.io_register = cpu.storage[dcb + dos_area] & 15;
    stream.locate_record(cpu);
  }
  streams_.emplace(dcb, stream);

  // Object decks made with IBM's GET and PUT branch to the address after OFLGS.
  cpu.storage.write(access_routines, Bytes{0x0A, get_svc, 0x0A, put_svc});
  store_number(cpu, dcb + oflgs, (std::uint32_t{is_open} << 24) | (access_routines + (reads ? 0 : 2)));
  if (format.kind != Kind::undefined) set_record_length(cpu, dcb, format.length);
  return true;
}

void Qsam::close(emu::Cpu& cpu) {
  for_each_dcb(cpu, [&](Address dcb, std::uint8_t) { close_one(cpu, dcb); });
  cpu.gpr[15] = 0;
}

void Qsam::close_all(emu::Cpu& cpu) {
  while (!streams_.empty()) close_one(cpu, streams_.begin()->first);
}

void Qsam::close_one(emu::Cpu& cpu, Address dcb) {
  auto entry = streams_.extract(dcb);
  if (!entry) return;
  Stream& stream = entry.mapped();
  if (stream.buffer_filled) write(cpu, dcb, stream, stream.buffer);
  if (stream.buffer != 0) heap_.release(stream.buffer, stream.format.length);
  store_number(cpu, dcb + oflgs, stream.closed_word);
  if (stream.format.kind == Kind::variable) set_record_length(cpu, dcb, stream.format.length);
}

Qsam::Stream& Qsam::stream_of(const emu::Cpu& cpu, Address dcb, Access access) {
  const bool reads = access == Access::read;
  const auto found = streams_.find(dcb);
  if (found != streams_.end() && std::holds_alternative<Input>(found->second.file) == reads)
    return found->second;
  throw Abend{"S001", fmt::format("the DCB at {:06X}, with DDNAME={}, is not open for {}", dcb,
                                  dd_name_of(cpu, dcb), reads ? "input" : "output")};
}

const Output& Qsam::output_of(const emu::Cpu& cpu, Address dcb) {
  return std::get<Output>(stream_of(cpu, dcb, Access::write).file);
}

void Qsam::get(emu::Cpu& cpu) {
  const Address dcb = enter_access_method(cpu);
  Stream& stream = stream_of(cpu, dcb, Access::read);
  const auto record = read_record(std::get<Input>(stream.file), stream.format, ++stream.records);
  if (!record) {
    // A DCB with no routine has 1 there.
    const Address routine = address_at(cpu, dcb + eodad);
    if (routine <= 1)
      throw Abend{"S337", fmt::format("{} ended, and its DCB has no EODAD", stream.format.dd_name)};
    cpu.address = routine;
    return;
  }
  cpu.gpr[1] = stream.locate_record(cpu);
  store_for_guest(cpu, cpu.gpr[1], *record);
  set_record_length(cpu, dcb, record->size());
}

void Qsam::put(emu::Cpu& cpu) {
  const Address dcb = enter_access_method(cpu);
  Stream& stream = stream_of(cpu, dcb, Access::write);
  cpu.gpr[1] = stream.locate_record(cpu);
  if (stream.buffer == 0 || stream.buffer_filled) write(cpu, dcb, stream, cpu.gpr[1]);
  stream.buffer_filled = stream.buffer != 0;
}

void Qsam::write(const emu::Cpu& cpu, Address dcb, Stream& stream, Address record) {
  std::uint32_t length = stream.format.length;
  if (stream.format.kind == Kind::variable) length = cpu.storage.load<std::uint16_t>(record);
  if (stream.format.kind == Kind::undefined) length = cpu.storage.load<std::uint16_t>(dcb + lrecl);
  write_record(std::get<Output>(stream.file), stream.format, ++stream.records,
               cpu.storage.read(record, length));
}

}  // namespace s360::host
