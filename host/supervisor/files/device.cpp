// What a program can learn of a DD name and its device: DEVTYPE, the JFCB, the label, and an open DCB's DEB
// and IOBs. Every data set seems to be on a 2314 disk.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "host/supervisor/files/disk.hpp"
#include "host/supervisor/files/files.hpp"

namespace s360::host {
namespace {

// The unit's type and longest block; then cylinders, tracks in each, a track's length, three overheads, flags
// and the tolerance; then sectors, of which it has none.
constexpr std::array<std::uint8_t, 24> disk_2314{0x30, 0xC0, 0x20, 0x08, 0,  0, 0x1C, 0x7E, 0, 203, 0, 20,
                                                 0x1C, 0x7E, 146,  45,   45, 1, 0x02, 0x16, 0, 0,   0, 0};
constexpr std::uint32_t geometry_at = 8;

// One piece of storage holds these, in this order.
constexpr std::uint32_t deb_size = 48;
constexpr std::uint32_t ucb_size = 40;
constexpr std::uint32_t device_table_size = 16;
constexpr std::uint32_t first_iob = deb_size + ucb_size + device_table_size;
constexpr std::uint32_t last_cylinder = 0xFFFF / disk_heads;
constexpr std::uint32_t last_head = 14;
constexpr const char* volume_serial = "WORK01";

bool is_temporary(const Allocation& dd) {
  if (dd.parts.empty()) return false;
  const File& file = *dd.parts.front().file;
  return file.kind == File::Kind::blocks && (file.data.name.empty() || file.data.name.starts_with('&'));
}

// Programs know a temporary data set by the form of the name that OS/360 makes up for it.
std::string data_set_name(const Allocation& dd, const std::string& dd_name) {
  if (dd.parts.empty()) return "NULLFILE";
  if (is_temporary(dd)) return "SYS72001.T000000.RV000.S360." + dd_name;
  const std::string& name = dd.parts.front().file->data.name;
  return name.empty() ? dd_name : name.substr(0, 44);
}

// A work file that has a data set's name, and no DD name.
std::string work_file_key(const GuestBlock& dsname) { return "DSN=" + dsname.text(0, 44); }

void fill_jfcb(const GuestBlock& block, const std::string& name, const Allocation& dd) {
  block.set_bytes(0, Bytes(jfcb::size));
  block.set_text(jfcb::dsname, data_set_name(dd, name), 44);
  block.set_text(jfcb::member, dd.parts.empty() ? "" : dd.parts.front().member);
  bool empty = true;
  if (!dd.parts.empty()) {
    File& file = *dd.parts.front().file;
    if (file.before_open) file.before_open(file, Access::inspect);
    empty = file.content.empty() && file.data.blocks.empty() && !file.data.partitioned;
    block.set_byte(jfcb::is_member, dd.parts.front().member.empty() ? 0 : 1);
    block.set_byte(jfcb::management, file.kind == File::Kind::standard ? 0x20 : 0);
  }
  block.set_byte(jfcb::label, 0x02);  // standard labels
  const auto disposition = dd.extend ? jfcb::mod : jfcb::old;
  block.set_byte(jfcb::disposition, empty ? jfcb::fresh : disposition);
  block.set_byte(jfcb::bufno, dd.bufno);
  block.set_byte(jfcb::keyle, dd.keylen);
  block.set_half(jfcb::dsorg, dd.dsorg);
  block.set_byte(jfcb::recfm, dd.dcb.recfm);
  block.set_half(jfcb::blksi, dd.dcb.blksize);
  block.set_half(jfcb::lrecl, dd.dcb.lrecl);
  block.set_byte(jfcb::volume_count, 1);
  block.set_text(jfcb::volumes, volume_serial, 30);
}

// Bytes from the host have no blocks until they are read, but fixed ones can be counted.
std::size_t blocks_in(File& file, const RecordLayout& layout) {
  if (file.before_open) file.before_open(file, Access::inspect);
  if (file.in_blocks()) return file.data.blocks.size();
  if (file.kind != File::Kind::binary || layout.kind() != RecordLayout::fixed || layout.blksize == 0)
    return 0;
  return (file.content.size() + layout.blksize - 1) / layout.blksize;
}

// A format 1 DSCB, without the name that is its key. Its one extent is the DEB's.
void fill_label(const GuestBlock& label, const Allocation& dd) {
  enum Field : std::uint8_t {
    format = 0,
    volume = 1,
    sequence = 7,
    extents = 15,
    dsorg = 38,
    recfm = 40,
    blkl = 42,
    lrecl = 44,
    keyl = 46,
    indicators = 49,
    last_block = 54,
    balance = 57,
    extent = 61,
    size = 96
  };
  const DataSet& data = dd.parts.front().file->data;
  const RecordLayout layout = completed(merged(data.layout, dd.dcb));
  label.set_bytes(0, Bytes(size));
  label.set_text(format, "1", 1);
  label.set_text(volume, volume_serial, 6);
  label.set_half(sequence, 1);
  label.set_byte(extents, 1);
  label.set_byte(dsorg, data.partitioned ? dcb::partitioned : dcb::sequential);
  label.set_byte(recfm, layout.recfm);
  label.set_half(blkl, layout.blksize);
  label.set_half(lrecl, layout.lrecl);
  label.set_byte(keyl, dd.keylen);
  label.set_byte(indicators, 0x80);  // this is its last volume
  if (!data.partitioned) {
    const BlockSpace block{dd.keylen, data.layout.blksize != 0 ? data.layout.blksize : layout.blksize};
    const auto count = static_cast<std::uint32_t>(blocks_in(*dd.parts.front().file, layout));
    const std::uint32_t track = count == 0 ? 0 : (count - 1) / block.on_a_track();
    const std::uint32_t record = count - (track * block.on_a_track());
    label.set_half(last_block, track);
    label.set_byte(last_block + 2, static_cast<std::uint8_t>(record));
    label.set_half(balance, block.left_after(record));
  }
  label.set_byte(extent, 1);
  label.set_half(extent + 6, last_cylinder);
  label.set_half(extent + 8, last_head);
}

}  // namespace

void describe_device(Task& task, Stream& stream) {
  // A program may have more requests under way than it said, since none of them waits.
  stream.iobs = (stream.method & dcb::basic) != 0 ? 4U + (stream.direct ? 0 : stream.dcb.byte(dcb::ncp)) : 1;
  const std::uint32_t size = first_iob + (stream.iobs * iob::size);
  stream.blocks = task.heap.obtain(size, Heap::system_subpool);
  const GuestBlock deb{task.cpu, stream.blocks};
  const GuestBlock ucb{task.cpu, stream.blocks + deb_size};
  deb.set_bytes(0, Bytes(size));
  deb.set_byte(12, static_cast<std::uint8_t>(stream.option));
  deb.set_byte(16, 1);  // extents
  deb.set_word(24, 0x0F00'0000 | stream.dcb.address());
  deb.set_word(32, ucb.address());
  deb.set_half(42, last_cylinder);
  deb.set_half(44, last_head);
  deb.set_half(46, 0xFFFF);  // the extent's tracks
  ucb.set_byte(2, 0xFF);
  ucb.set_text(13, "130", 3);
  ucb.set_bytes(16, Record{disk_2314}.first(4));
  ucb.set_text(28, volume_serial, 6);
  ucb.set_bytes(ucb_size, Record{disk_2314}.subspan(geometry_at));
  for (std::uint32_t n = 0; n < stream.iobs; ++n)
    deb.set_word(first_iob + (n * iob::size),
                 stream.blocks + first_iob + ((n + 1) % stream.iobs * iob::size));

  stream.dcb.set_pointer(dcb::debad, deb.address());
  if (!stream.dos) stream.dcb.set_pointer(dcb::dvtbl, ucb.address() + ucb_size);
  next_iob(task, stream);
}

void release_device(Task& task, Stream& stream) {
  if (stream.buffer != 0) task.heap.release(std::exchange(stream.buffer, 0), stream.buffer_size);
  if (stream.blocks != 0)
    task.heap.release(std::exchange(stream.blocks, 0), first_iob + (stream.iobs * iob::size));
}

GuestBlock next_iob(Task& task, Stream& stream) {
  const Address start = stream.blocks + first_iob + (stream.transfers++ % stream.iobs * iob::size);
  const GuestBlock status{task.cpu, start + iob::prefix};
  status.set_word(iob::unit_status, std::uint32_t{iob::ended} << 24);
  status.set_word(iob::dcb, stream.dcb.address());
  if (!stream.direct) stream.dcb.set_pointer(dcb::ioba, start);
  return status;
}

Allocation changed_by_jfcb(DataSets& data_sets, Allocation dd, const std::string& name,
                           const GuestBlock& block, Access access) {
  const std::string wanted = block.text(jfcb::dsname, 44);
  if (wanted == "NULLFILE") dd.parts.clear();
  if (!wanted.empty() && wanted != data_set_name(dd, name)) {
    const std::string key = work_file_key(block);
    if (!is_temporary(dd) || (access != Access::write && !data_sets.find(key))) {
      throw Abend{
          "S213",
          fmt::format("OPEN TYPE=J of {} asks for {}, but a program reaches only the files that it is given",
                      name, wanted)};
    }
    dd.parts = data_sets.work_file(key).parts;
  }
  if (!dd.parts.empty()) dd.parts.front().member = block.text(jfcb::member);
  dd.dcb = {block.byte(jfcb::recfm), block.half(jfcb::lrecl), block.half(jfcb::blksi)};
  dd.extend = (block.byte(jfcb::disposition) & jfcb::fresh) == jfcb::mod;
  dd.bufno = block.byte(jfcb::bufno);
  return dd;
}

// R1 addresses the DD name and R0 the answer. R0 is negated to ask for the geometry, and R1 too for sectors.
void svc::devtype(Task& task) {
  const auto negated = [&](int r) { return (task.cpu.gpr[r] >> 31) != 0; };
  const auto block = [&](int r) {
    return GuestBlock{task.cpu, negated(r) ? -task.cpu.gpr[r] : task.cpu.gpr[r]};
  };
  const DataSets& data_sets = task.state<Files>().data_sets;
  const std::string name = block(1).text(0);
  task.cpu.gpr[15] = data_sets.exists(name) ? 0 : 4;
  if (task.cpu.gpr[15] != 0) return;
  const Allocation* dd = data_sets.given(name, Access::read);
  Bytes answer(disk_2314.begin(), disk_2314.end());
  answer.resize(negated(0) ? 20 + (negated(1) ? 4 : 0) : geometry_at);
  if (dd != nullptr && dd->parts.empty()) answer.assign(geometry_at, 0);
  block(0).set_bytes(0, answer);
}

// R0 addresses a JFCB or a model of the label. Either starts with the name.
void svc::allocate_space(Task& task) {
  DataSets& data_sets = task.state<Files>().data_sets;
  const std::string key = work_file_key({task.cpu, task.cpu.gpr[0]});
  task.cpu.gpr[15] = data_sets.find(key) ? 4 : 0;
  data_sets.work_file(key);
}

// The second word of R1's list addresses the name.
void svc::scratch(Task& task) {
  const GuestBlock dsname{task.cpu, address_at(task.cpu, task.cpu.gpr[1] + 4)};
  task.cpu.gpr[15] = task.state<Files>().data_sets.scratch(work_file_key(dsname)) ? 0 : 8;
}

// R1's list has flags, and the addresses of a name, a volume's serial and the answer. SEEK has a place in the
// VTOC for the name, and no label here leads to another.
void svc::obtain(Task& task) {
  constexpr std::uint32_t not_found = 8;
  const GuestBlock list{task.cpu, task.cpu.gpr[1]};
  const DataSets& data_sets = task.state<Files>().data_sets;
  task.cpu.gpr[15] = not_found;
  if ((list.byte(1) & 0x80) != 0) return;
  const std::string wanted = GuestBlock{task.cpu, list.pointer(4)}.text(0, 44);
  for (const auto& name : data_sets.names()) {
    const auto dd = data_sets.find(name);
    if (!dd || dd->parts.empty() || data_set_name(*dd, name) != wanted) continue;
    fill_label({task.cpu, list.pointer(12)}, data_sets.with_attributes(name, *dd));
    task.cpu.gpr[15] = 0;
    return;
  }
}

void svc::rdjfcb(Task& task) {
  Files& files = task.state<Files>();
  std::uint32_t code = 0;
  for (const std::uint32_t entry : listed_dcbs(task.cpu)) {
    const GuestBlock block{task.cpu, entry};
    const auto open = files.streams.find(block.address());
    const std::string name = open != files.streams.end() ? open->second->name() : block.text(dcb::ddname);
    const Address area = exit_of(task.cpu, block, dcb::jfcb_area);
    if (area == 0) throw Abend{"S240", fmt::format("RDJFCB found no JFCB in the exit list of {}", name)};
    if (!files.data_sets.exists(name)) {
      code = 4;
      continue;
    }
    const File::Kind kind = is_printer_name(name) ? File::Kind::standard : File::Kind::blocks;
    const Allocation dd = files.data_sets.find(name).value_or(Allocation{{{share({kind})}}});
    fill_jfcb({task.cpu, area}, name, files.data_sets.with_attributes(name, dd));
  }
  task.cpu.gpr[15] = code;
}

}  // namespace s360::host
