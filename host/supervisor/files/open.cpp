// OPEN and CLOSE. A DCB is completed from the DD statement, the data set's label, its open exit and our
// defaults, in that order.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/supervisor/control_blocks.hpp"
#include "host/supervisor/files/files.hpp"

namespace s360::host {
namespace {

constexpr std::uint32_t whole_dcb = 96;
constexpr std::uint16_t lrecl_x = 0x8000;  // LRECL=X: spanned records of any length

bool starts_by_writing(OpenOption option) { return option >= OpenOption::outinx; }

Usage usage_of(const Stream& stream, const Allocation* dd) {
  Usage usage{.by_block = (stream.method & dcb::basic) != 0,
              .library = (stream.dcb.byte(dcb::dsorg) & dcb::partitioned) != 0,
              .reads_back = stream.may_read()};
  if (usage.by_block) usage.keylen = stream.dcb.byte(dcb::keyle);
  if (usage.by_block && usage.keylen == 0 && dd != nullptr) usage.keylen = dd->keylen;
  if (stream.option == OpenOption::outin || stream.option == OpenOption::output) usage.access = Access::write;
  if (stream.option == OpenOption::outinx || stream.option == OpenOption::extend)
    usage.access = Access::extend;
  if (stream.may_write() && (stream.direct || !starts_by_writing(stream.option)))
    usage.access = Access::update;
  return usage;
}

// Records with no file to go to are printed, and so are blocks, unless they look like a work file's.
Drive::Echo echo_of(const Stream& stream, const std::string& name, const Usage& usage, bool by_jfcb) {
  if (usage.library || usage.access == Access::update) return Drive::Echo::no;
  if (!usage.by_block) return Drive::Echo::yes;
  // FORTRAN fills a new direct data set with blanks, through OPEN TYPE=J.
  const bool only_writes = !by_jfcb && !stream.may_read() && stream.dcb.half(dcb::macr) == dcb::basic;
  return only_writes && !is_utility_name(name) ? Drive::Echo::if_text : Drive::Echo::if_listing;
}

// Null if there is nothing to read by that name.
std::unique_ptr<Drive> drive_for(Task& task, const Stream& stream, const std::string& name, bool by_jfcb) {
  DataSets& data_sets = task.state<Files>().data_sets;
  const Usage usage = usage_of(stream, data_sets.given(name, Access::read));
  auto echo = Drive::Echo::no;
  std::optional<Allocation> dd;
  if (usage.access == Access::read) {
    dd = usage.library ? data_sets.find(name) : data_sets.input(name);
  } else if (usage.access == Access::update) {
    dd = data_sets.find(name);
  } else if (const Allocation* given = data_sets.given(name, usage.access)) {
    dd = *given;
  } else if (is_printer_name(name)) {
    data_sets.only_printed.insert(name);
    dd = Allocation{{{share({File::Kind::standard})}}};
  }
  if (!dd && usage.access == Access::read) {
    data_sets.warn(fmt::format("{0} was not opened: give --dd {0}=PATH, or {0}=- for standard input", name));
    return nullptr;
  }
  if (!dd) {
    dd = data_sets.work_file(name);
    echo = echo_of(stream, name, usage, by_jfcb);
    if (usage.access == Access::write) data_sets.only_printed.erase(name);
    if (usage.access != Access::update && !by_jfcb) data_sets.unread.insert(name);
    if (echo == Drive::Echo::yes) data_sets.warn_of_printing(name);
  }
  dd = data_sets.with_attributes(name, std::move(*dd));
  if (by_jfcb) {
    const Address area = exit_of(task.cpu, stream.dcb, dcb::jfcb_area);
    if (area == 0) throw Abend{"S013", fmt::format("OPEN TYPE=J found no JFCB in the exit list of {}", name)};
    dd = changed_by_jfcb(data_sets, std::move(*dd), name, {task.cpu, area}, usage.access);
  }
  return std::make_unique<Drive>(data_sets, name, std::move(*dd), usage, echo);
}

// A direct DCB has another field in LRECL's place.
RecordLayout layout_in(const Stream& stream) {
  const std::uint16_t lrecl = stream.direct ? 0 : stream.dcb.half(dcb::lrecl);
  return {stream.dcb.byte(dcb::recfm), lrecl == lrecl_x ? longest_block - descriptor_size : lrecl,
          stream.dcb.half(dcb::blksi)};
}

void store_layout(const Stream& stream, const RecordLayout& layout) {
  stream.dcb.set_byte(dcb::recfm, layout.recfm);
  stream.dcb.set_half(dcb::blksi, layout.blksize);
  if (!stream.direct && stream.dcb.half(dcb::lrecl) != lrecl_x) stream.dcb.set_half(dcb::lrecl, layout.lrecl);
}

// What OPEN filled in goes, so that the DCB can serve another data set.
void forget_attributes(const Stream& stream) {
  const auto restore = [&](Address at, std::size_t length) {
    stream.dcb.set_bytes(at, Record{stream.closed}.subspan(at, length));
  };
  restore(dcb::recfm, 1);
  restore(dcb::blksi, 2);
  restore(dcb::bufl, 2);
  if (!stream.direct) restore(dcb::lrecl, 2);
  if (!stream.dos) restore(dcb::keyle, 1);
}

void give_buffers(Task& task, const Stream& stream, bool size_given) {
  const GuestBlock& block = stream.dcb;
  const bool queued = (stream.method & dcb::basic) == 0;
  const bool dynamic = stream.direct && (block.byte(dcb::macrf) & 0x04) != 0;
  if (const Address pool = block.routine(dcb::bufcb); pool != 0 && pool % 2 == 0) {
    if (block.half(dcb::bufl) == 0) block.set_half(dcb::bufl, GuestBlock{task.cpu, pool}.half(6));
    return;
  }
  std::uint32_t count = block.byte(dcb::bufno);
  if (count == 0) count = stream.drive->allocation().bufno;
  if (count == 0 && (queued || dynamic)) count = 2;
  if (count == 0 || stream.dos) return;
  // GET and PUT do not use the pool, so a default of 32,760 bytes need not come out of the region.
  const std::uint32_t block_size =
      (size_given || !queued ? stream.layout.blksize : std::min(stream.layout.blksize, 256U));
  if (block.half(dcb::bufl) == 0) block.set_half(dcb::bufl, block_size + block.byte(dcb::keyle));
  make_pool(task, block, count, block.half(dcb::bufl), queued);
}

void connect_routines(Task& task, const Stream& stream) {
  const GuestBlock& block = stream.dcb;
  const bool basic = (stream.method & dcb::basic) != 0;
  block.set_pointer(dcb::transfer, task.routine_for(basic ? Svc::read_or_write : Svc::get_or_put));
  const int wrote = starts_by_writing(stream.option) ? dcb::wrote_last : 0;
  block.set_byte(dcb::oflgs,
                 (block.byte(dcb::oflgs) & dcb::unlike_parts) | dcb::is_open | dcb::not_in_exit | wrote);
  for (const Svc beside : {Svc::putx, Svc::end_block, Svc::point}) task.routine_for(beside);
  if (basic) block.set_pointer(dcb::check, task.routine_for(Svc::check));
  if (stream.direct) return;
  const bool controls = (stream.method & dcb::control) != 0;
  if (basic || controls) block.set_pointer(dcb::note, task.routine_for(controls ? Svc::cntrl : Svc::note));
  if (basic && block.byte(dcb::ncp) == 0) block.set_byte(dcb::ncp, 1);
}

void finish_opening(Task& task, Stream& stream) {
  RecordLayout asked = layout_in(stream);
  if (asked.blksize > longest_block || asked.lrecl > longest_block)
    throw Abend{"S013", fmt::format("the DCB of {} has a length above {}", stream.name(), longest_block)};
  // Blocks of no stated format are of any length, unless they are to be lines of text.
  const bool any_blocks =
      (stream.method & dcb::basic) != 0 && starts_by_writing(stream.option) && !stream.drive->printer();
  if (asked.kind() == 0 && asked.lrecl == 0 && any_blocks) asked.recfm |= RecordLayout::undefined;
  stream.layout = completed(asked);
  store_layout(stream, stream.layout);

  RecordLayout on_drive = stream.layout;
  // DOS reads as much of a card as it is asked for.
  if (stream.dos && stream.may_read() && !stream.drive->dummy() &&
      stream.drive->file().kind != File::Kind::binary)
    on_drive.lrecl = on_drive.blksize = std::max(on_drive.lrecl, card_size);
  stream.drive->start(on_drive);
  if (stream.option == OpenOption::rdback) stream.drive->move_to_end();
  stream.deblocker.emplace(on_drive);
  if (!stream.ready) describe_device(task, stream);
  give_buffers(task, stream, asked.blksize != 0);
  connect_routines(task, stream);
  stream.ready = true;
  const std::uint8_t io_register = stream.dos ? stream.dcb.byte(dcb::dos_area) & 15 : 0;
  if (io_register != 0 && stream.dcb.pointer(dcb::dos_area) != 0)
    task.cpu.gpr[io_register] = stream.dcb.pointer(dcb::dos_area);
}

// True if it is done. If not, the exit has been called, and `then` will run after it.
bool complete_dcb(Task& task, const std::shared_ptr<Stream>& stream, const std::function<void()>& then) {
  const GuestBlock& block = stream->dcb;
  store_layout(*stream, stream->drive->merge_into(layout_in(*stream)));
  if (!stream->dos && block.byte(dcb::keyle) == 0)
    block.set_byte(dcb::keyle, stream->drive->allocation().keylen);
  const Address routine = exit_of(task.cpu, block, dcb::open_exit);
  if (routine == 0) {
    finish_opening(task, *stream);
    return true;
  }
  block.set_byte(dcb::oflgs, block.byte(dcb::oflgs) & (dcb::unlike_parts | dcb::is_open));
  task.call(routine, [&task, stream, then](const emu::Registers&) {
    const auto& streams = task.state<Files>().streams;
    const auto still = streams.find(stream->dcb.address());
    if (still != streams.end() && still->second == stream) finish_opening(task, *stream);
    then();
  });
  task.cpu.gpr[1] = block.address();
  return false;
}

void close_stream(Task& task, Address address, bool restores = true) {
  auto entry = task.state<Files>().streams.extract(address_in(address));
  if (!entry) return;
  Stream& stream = *entry.mapped();
  finish_writing(task, stream);
  release_device(task, stream);
  if (!restores) return;
  forget_attributes(stream);
  stream.dcb.set_bytes(dcb::ddname, Record{stream.closed}.subspan(dcb::ddname, dcb::optcd - dcb::ddname));
}

std::shared_ptr<Stream> new_stream(Task& task, const GuestBlock& block, std::uint8_t options, bool by_jfcb) {
  constexpr std::size_t most_open = 1024;
  if (task.state<Files>().streams.size() >= most_open)
    throw Abend{"S013", fmt::format("the program has reached the limit of {} open DCBs", most_open)};
  const std::string name = block.text(dcb::ddname);
  if (name.empty())
    throw Abend{"S013", fmt::format("OPEN found no DD name in the DCB at {:06X}", block.address())};
  if ((block.byte(dcb::macr) & dcb::excp) != 0 || (block.byte(dcb::dsorg) & dcb::indexed) != 0)
    throw Abend{"S013", fmt::format("the DCB of {} is for EXCP or ISAM, which are not supported", name)};
  constexpr unsigned known_options = 0b1100'0000'1101'1011;
  if (((known_options >> (options & 15)) & 1) == 0)
    throw Abend{"S013", fmt::format("OPEN of {} has an unknown option, {}", name, options & 15)};

  auto stream = std::make_shared<Stream>(block, static_cast<OpenOption>(options & 15));
  stream->closed = block.bytes(0, whole_dcb);
  stream->dos = block.text(dcb::dos_mark, 4) == "DTF";
  if (stream->dos) stream->option = block.byte(dcb::macr) != 0 ? OpenOption::input : OpenOption::output;
  const Address side = starts_by_writing(stream->option) ? 1 : 0;
  stream->method = block.byte(dcb::macr + side);
  if (stream->method == 0) stream->method = block.byte(dcb::macr + 1 - side) & dcb::basic;
  // MACRF=WL, which makes a direct data set, writes it in sequence.
  const bool loads =
      block.half(dcb::macr) == (dcb::basic | dcb::locate) && (block.byte(dcb::dsorg) & dcb::sequential) != 0;
  stream->direct = (block.byte(dcb::dsorg) & dcb::direct) != 0 && !loads;
  stream->drive = drive_for(task, *stream, name, by_jfcb);
  if (!stream->drive) return nullptr;

  block.set_half(dcb::macrf, block.half(dcb::macr));
  block.set_half(dcb::tiot, tiot_offset(task, name));
  block.set_word(dcb::debad, 0);
  if (!stream->dos) block.set_byte(dcb::devt, 0x28);  // a 2314
  return task.state<Files>().streams[block.address()] = stream;
}

void open_list(Task& task, std::vector<std::uint32_t> entries, bool by_jfcb, std::uint32_t code = 0) {
  while (!entries.empty()) {
    const std::uint32_t entry = entries.front();
    entries.erase(entries.begin());
    const GuestBlock block{task.cpu, entry};
    const auto& streams = task.state<Files>().streams;
    const auto open = streams.find(block.address());
    if (block.address() == 0 && entry != 0x8000'0000) continue;
    if (open != streams.end() && (!open->second->ready || (block.byte(dcb::oflgs) & dcb::is_open) != 0))
      continue;
    // A new DCB has been laid over one that was never closed.
    close_stream(task, entry, false);
    const auto stream = new_stream(task, block, static_cast<std::uint8_t>(entry >> 24), by_jfcb);
    if (!stream) code = 8;
    if (stream && !complete_dcb(task, stream, [=, &task] { open_list(task, entries, by_jfcb, code); }))
      return;
  }
  task.cpu.gpr[15] = code;
}

}  // namespace

void open_next_part(Task& task, Stream& stream) {
  forget_attributes(stream);
  complete_dcb(task, task.state<Files>().streams.at(stream.dcb.address()), [] {});
}

void svc::open(Task& task) { open_list(task, listed_dcbs(task.cpu), false); }
void svc::open_by_jfcb(Task& task) { open_list(task, listed_dcbs(task.cpu), true); }

void svc::close(Task& task) {
  for (const std::uint32_t entry : listed_dcbs(task.cpu)) close_stream(task, entry);
  task.cpu.gpr[15] = 0;
}

void svc::close_for_now(Task& task) {
  constexpr std::uint32_t leave = 0x3000'0000;
  const auto& streams = task.state<Files>().streams;
  for (const std::uint32_t entry : listed_dcbs(task.cpu)) {
    const auto open = streams.find(address_in(entry));
    if (open == streams.end() || !open->second->ready) continue;
    Stream& stream = *open->second;
    finish_writing(task, stream);
    stream.deblocker->feed({});
    if (((entry & leave) == leave) != (stream.option == OpenOption::rdback)) {
      stream.drive->move_to_end();
    } else {
      stream.drive->rewind();
    }
  }
  task.cpu.gpr[15] = 0;
}

// A data set has one volume, so for output this only ends the block.
void svc::feov(Task& task) {
  Stream& stream = task.state<Files>().stream(task.cpu.gpr[1]);
  task.cpu.gpr[14] = task.cpu.address;
  task.cpu.gpr[15] = 0;
  if (starts_by_writing(stream.option)) return stream.drive->end_block();
  stream.deblocker.emplace(stream.layout);
  continue_after_end(task, stream);
}

}  // namespace s360::host
