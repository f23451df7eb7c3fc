#include "host/job/system_programs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "asm/object/deck.hpp"
#include "asm/text/ebcdic.hpp"
#include "asm/text/text.hpp"
#include "host/job/fortran/compiler.hpp"
#include "host/media/containers/macro_libraries.hpp"
#include "host/media/forms.hpp"

namespace s360::host {
namespace {

bool is_printed(const Allocation& dd) {
  return !dd.parts.empty() && dd.parts.front().file->kind == File::Kind::standard;
}

// A module whose names are too long for a deck still has cards to stand for it within the job.
std::string deck_for(const assembler::Module& module, std::size_t number, bool leaves_the_job) {
  try {
    return assembler::write_object_deck({module});
  } catch (const Error&) {
    if (leaves_the_job) throw;
    return assembler::write_object_deck({{.start_name = fmt::format("?{}", number)}});
  }
}

void write_listing(const Allocation& dd, const std::string& listing, const Devices& devices) {
  if (is_printed(dd)) {
    if (devices.print) devices.print(listing);
    return;
  }
  std::vector<Bytes> lines;
  for (const auto& line : split_lines(listing))
    lines.push_back(utf8_to_ebcdic(line.substr(line.starts_with('\f') ? 1 : 0)));
  write_records({dd.parts, {}, dd.extend}, parse_layout("VB,1024"), lines);
}

}  // namespace

SystemProgram system_program(const std::string& name) {
  constexpr auto programs = std::to_array<std::pair<std::string_view, SystemProgram>>({
      {" IEUASM IFOX00 IEV90 ASMA90 ASMBLR ASMGASM ", SystemProgram::assembler},
      {" IEYFORT IGIFORT ", SystemProgram::fortran_g},
      {" IEKAA00 IFEAAB ", SystemProgram::fortran_h},
      {" IEWL IEWLF440 IEWLF880 IEWLF128 HEWL HEWLH096 HEWLKED IEWBLINK LINKEDIT ",
       SystemProgram::linkage_editor},
      {" LOADER IEWLDRGO HEWLDRGO ", SystemProgram::loader},
      {" IEFBR14 ", SystemProgram::nothing},
      {" IEBGENER ICEGENER ", SystemProgram::copy},
      {" IEBCOPY ", SystemProgram::copy_library},
      {" IEBUPDTE ", SystemProgram::update},
  });
  for (const auto& [names, program] : programs) {
    if (is_listed(name, names)) return program;
  }
  return SystemProgram::none;
}

void SystemPrograms::refuse(const JobStep& step, std::string_view fault) const {
  throw Error(fmt::format("{}:{}: step {}: {}", job_->file, step.line, step.name, fault));
}

const Allocation& SystemPrograms::needed(const JobStep& step, const Allocations& dd,
                                         const std::string& name) const {
  const auto found = dd.find(name);
  if (found == dd.end())
    throw Error(fmt::format("{0}:{1}: step {2} needs a DD statement for {3}, or --dd {2}.{3}=PATH",
                            job_->file, step.line, step.name, name));
  return found->second;
}

// Source in the job keeps its lines there.
MemberText SystemPrograms::source_of(const JobStep& step, const Allocation& dd) const {
  const auto stated = step.data.find("SYSIN");
  MemberText source{job_->file};
  std::size_t lines = 0;
  for (std::size_t n = 0; n < dd.parts.size(); ++n) {
    File& file = *dd.parts[n].file;
    const JobData* data =
        stated != step.data.end() && n < stated->second.size() ? &stated->second[n] : nullptr;
    if (data != nullptr && data->kind == JobData::Kind::in_stream && !catalog_->is_lent(file)) {
      source.text.append(data->cards.begin - std::min(lines, data->cards.begin), '\n');
    } else {
      source.name = fmt::format("{}({}.SYSIN)", job_->file, step.name);
    }
    if (file.before_open) file.before_open(file, Access::read);
    if (file.kind == File::Kind::standard) {
      while (const auto card = options_->devices.read_card ? options_->devices.read_card() : std::nullopt)
        source.text += *card + '\n';
    } else if (file.kind == File::Kind::text && !file.in_blocks()) {
      source.text += file.content + (file.content.empty() || file.content.ends_with('\n') ? "" : "\n");
    } else {
      read_records({{dd.parts[n]}, dd.dcb}, "SYSIN", parse_layout("FB,80"),
                   [&](Record card) { source.text += trimmed_text(card) + '\n'; });
    }
    lines = static_cast<std::size_t>(std::count(source.text.begin(), source.text.end(), '\n'));
  }
  return source;
}

void SystemPrograms::write_cards(const Allocation& dd, std::string_view cards) const {
  if (dd.parts.empty() || is_printed(dd)) return;
  std::vector<Bytes> records;
  for (; !cards.empty(); cards.remove_prefix(card_size))
    records.emplace_back(cards.begin(), cards.begin() + card_size);
  // A deck is not printed for want of a file.
  File& file = *dd.parts.front().file;
  if (catalog_->is_missing(file)) file.before_open = nullptr;
  if (file.kind == File::Kind::text && !dd.extend) file.kind = File::Kind::binary;
  write_records(dd, parse_layout("FB,80,80"), records);
}

void SystemPrograms::assemble(const JobStep& step, const Allocations& dd) {
  AssemblyOptions options = options_->assembly;
  if (const auto at = step.parm.find("SYSPARM");
      at != std::string::npos && at + 7 < step.parm.size() && options.sysparm.empty())
    options.sysparm =
        step.parm.substr(at + 8, step.parm.find(step.parm[at + 7] == '(' ? ')' : ',', at) - at - 8);
  if (const auto macros = dd.find("SYSLIB"); macros != dd.end()) {
    for (const auto& part : macros->second.parts) {
      if (part.file->before_open && !catalog_->is_missing(*part.file))
        part.file->before_open(*part.file, Access::read);
      include_library(options, part.file);
    }
  }
  translate(step, dd, [&](const MemberText& source, assembler::Listing listing) {
    return assembler::translate(source.text, source.name, options, listing);
  });
}

void SystemPrograms::compile(const JobStep& step, const Allocations& dd,
                             std::shared_ptr<const Libraries> libraries) {
  const bool h = system_program(step.program) == SystemProgram::fortran_h;
  const fortran::Options options{std::move(libraries), h ? fortran::Compiler::h : fortran::Compiler::g,
                                 step.parm};
  translate(step, dd, [&](const MemberText& source, assembler::Listing listing) {
    return fortran::compile(source.text, source.name, options, listing);
  });
}

void SystemPrograms::translate(const JobStep& step, const Allocations& dd, const Translate& translator) {
  const auto lent = [&](const Allocation& each) {
    return !each.parts.empty() && catalog_->is_lent(*each.parts.front().file);
  };
  const auto printer = dd.find("SYSPRINT");
  const bool lists = printer != dd.end() && lent(printer->second);
  const auto source = source_of(step, needed(step, dd, "SYSIN"));
  const auto output = translator(source, lists ? assembler::Listing::yes : assembler::Listing::no);
  if (output.failed()) throw AssemblyError(output.diagnostics);
  options_->assembled(output.diagnostics);
  if (lists) write_listing(printer->second, output.listing, options_->devices);

  for (const char* name : {"SYSGO", "SYSLIN", "SYSPUNCH"}) {
    const auto objects = dd.find(name);
    if (objects == dd.end()) continue;
    std::string cards;
    for (const auto& module : output.modules) {
      const std::string deck = deck_for(module, assembled_.size(), lent(objects->second));
      assembler::Output alone{output.files, {module}};
      if (cards.empty()) alone.data = output.data;
      assembled_.insert_or_assign(deck,
                                  Assembly{std::make_shared<const assembler::Output>(std::move(alone))});
      cards += deck;
    }
    write_cards(objects->second, cards);
  }
}

void SystemPrograms::copy(const JobStep& step, const Allocations& dd) const {
  if (const auto control = dd.find("SYSIN"); control != dd.end()) {
    read_records(control->second, "SYSIN", parse_layout("FB,80"), [&](Record card) {
      if (!trimmed_text(card).empty())
        throw Error(fmt::format("{}:{}: IEBGENER only copies here, and takes no control statements",
                                job_->file, step.line));
    });
  }
  const Allocation& input = needed(step, dd, "SYSUT1");
  const Allocation& output = needed(step, dd, "SYSUT2");
  const RecordLayout given = merged(input.dcb, output.dcb);
  std::vector<Bytes> records;
  read_records(input, "SYSUT1", given,
               [&](Record record) { records.emplace_back(record.begin(), record.end()); });
  write(
      output,
      completed(merged(input.parts.empty() ? RecordLayout{} : input.parts.front().file->data.layout, given)),
      records);
}

void SystemPrograms::write(const Allocation& output, const RecordLayout& layout,
                           const std::vector<Bytes>& records) const {
  if (output.parts.empty()) return;
  File& file = *output.parts.front().file;
  if (catalog_->is_missing(file) && file.before_open) file.before_open(file, Access::write);
  if (!is_printed(output)) return write_records(output, layout, records);
  for (const auto& record : records) {
    if (options_->devices.print) options_->devices.print(printed_line(merged(output.dcb, layout), record));
  }
}

void SystemPrograms::add_libraries(Libraries& libraries, const Allocation& dd) {
  for (const auto& part : dd.parts) {
    File& file = *part.file;
    std::map<std::string, LibraryMember> members;
    for (const auto& each : linked_) {
      if (each.library == part.file) members[each.name] = each.member;
    }
    libraries.add(std::move(members));
    if (catalog_->is_missing(file)) continue;
    if (file.before_open) file.before_open(file, Access::read);
    std::vector<std::string> unread;
    for (const auto& [name, read] : file.unread_members) {
      if (assembler::is_object_deck(read().content)) unread.push_back(name);
    }
    for (const auto& name : unread) find_member(file, name, parse_layout("FB,80"));
    libraries.add(std::make_shared<const DataSet>(file.data));
  }
}

const LinkedProgram* SystemPrograms::linked(const File* library, const std::string& name) const {
  const auto found = std::find_if(linked_.rbegin(), linked_.rend(), [&](const Linked& each) {
    return (library == nullptr || each.library.get() == library) && (name.empty() || each.name == name);
  });
  return found == linked_.rend() ? nullptr : &found->program;
}

}  // namespace s360::host
