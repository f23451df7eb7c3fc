#include "host/abend/fortran.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <optional>
#include <set>
#include <sstream>
#include <string_view>
#include <utility>

#include "asm/text/text.hpp"
#include "host/media/records.hpp"

namespace s360::host {
namespace {

constexpr std::size_t deepest_call = 20;

bool is_compiled(const Image::Line& line) { return line.statement->compiled; }

bool in_own_code(const Image& image, Address address) {
  return image.section_at(address) != nullptr && !in_fortran_library(image, address);
}

// IBCOM, and the modules by which it converts and moves records.
bool in_input_or_output(const Image& image, Address address) {
  if (!in_fortran_library(image, address)) return false;
  const std::string& name = image.section_at(address)->name;
  const auto has = [&](std::string_view part) { return name.find(part) != std::string::npos; };
  return has("COMH") || has("CVTH") || has("IOS");
}

// A call's parameters follow it, so the statement is that of the last instruction before the way back.
Address statement_before(const Image& image, Address next) {
  const auto after = std::partition_point(image.lines.begin(), image.lines.end(),
                                          [&](const Image::Line& line) { return line.address < next; });
  const bool known =
      after != image.lines.begin() && image.section_at(std::prev(after)->address) == image.section_at(next);
  return known ? std::prev(after)->address : next;
}

// Reads what the library prints of an error:
//
//   IHC209I IBCOM - PROGRAM INTERRUPT (P) - DIVIDE CHECK OLD PSW IS  FF85000F82001164
//   TRACEBACK  ROUTINE  CALLED FROM ISN   REG.  14   REG.  15   REG.   0   REG.   1
//              MAIN                       00000FF8   00001000   00000000   00008048
//   ENTRY POINT=  00001000
class TracebackReader {
 public:
  TracebackReader(const Image& image, Devices devices) : image_(&image), devices_(std::move(devices)) {}

  void operator()(std::string_view text) {
    devices_.print(text);
    if (code_.empty() && text.find("IHC") == std::string_view::npos) return;
    for (const auto& line : split_lines(text)) take(trim(line));
  }

 private:
  void take(std::string_view line) {
    constexpr std::size_t code_length = 7;
    if (line.starts_with("IHC900I")) {
      fatal_ = true;
    } else if (line.starts_with("IHC") && line.size() > code_length && line[code_length - 1] == 'I') {
      code_ = line.substr(0, code_length);
      place_.reset();
      take_message(line.substr(code_length));
    } else if (!code_.empty() && line.starts_with("ENTRY POINT=")) {
      // An abnormal end has a report of its own.
      if (code_ != "IHC240I" && (told_.emplace(place_, code_).second || fatal_)) tell();
      code_.clear();
    } else if (!code_.empty()) {
      take_address(line);
    }
  }

  void take_message(std::string_view text) {
    const auto psw = std::min(text.find("OLD PSW"), text.size());
    take_address(text.substr(psw));
    message_.clear();
    std::istringstream words{std::string{text.substr(0, psw)}};
    for (std::string word; words >> word;) message_ += word + ' ';
  }

  // The first word in hex is a PSW or register 14.
  void take_address(std::string_view text) {
    std::istringstream words{std::string{text}};
    for (std::string word; !place_ && words >> word;) {
      if (word.size() % 8 != 0 || word.find_first_not_of("0123456789ABCDEF") != std::string::npos) continue;
      const auto address = static_cast<Address>(std::stoul(word.substr(word.size() - 6), nullptr, 16));
      if (in_own_code(*image_, address)) place_ = statement_before(*image_, address);
      return;
    }
  }

  void tell() const {
    std::string text = fmt::format("{}[{}]; the library {}", message_, code_,
                                   fatal_ ? "ends the program" : "makes up a result and goes on");
    if (code_ == "IHC218I" && message_.find("FT05F001") != std::string::npos)
      text += ". For lines longer than a card, give --dd FT05F001=PATH";
    if (code_ == "IHC217I") text += ". END= would catch this; unit n reads --dd FTnnF001=PATH";
    if (const auto* line = place_ ? image_->line_at(*place_) : nullptr) {
      text = fmt::format("{}:{}: {}\n    {}", line->file->name, line->statement->line, text,
                         line->statement->text);
    } else if (place_) {
      text = fmt::format("{}: {}", image_->name_of(*place_), text);
    }
    devices_.warn(text);
  }

  const Image* image_;
  Devices devices_;
  std::string code_;  // of the error whose traceback is being printed
  std::string message_;
  std::optional<Address> place_;
  bool fatal_ = false;
  std::set<std::pair<std::optional<Address>, std::string>> told_;
};

// With no label, the library takes records to be of any length, and refuses a FORMAT that reads past the last
// character. Cards had blanks there, which a text file has lost.
void label_as_cards(File& file, std::size_t least_width) {
  const bool lines =
      file.kind == File::Kind::standard || (file.kind == File::Kind::text && !file.content.empty());
  if (!lines || file.in_blocks() || file.data.layout.recfm != 0) return;
  std::size_t width = least_width;
  for (const auto& line : split_lines(file.content)) width = std::max(width, line.size());
  const auto length = static_cast<std::uint32_t>(std::min<std::size_t>(width, longest_block));
  file.data.layout = {RecordLayout::fixed, length, length};
}

void pad_what_is_read(const Allocations& allocations) {
  constexpr std::size_t widest_format = 256;
  for (const auto& [name, dd] : allocations) {
    if (!name.starts_with("FT") || dd.parts.empty()) continue;
    const std::size_t width = name == "FT05F001" ? card_size : widest_format;
    auto& before_open = dd.parts.front().file->before_open;
    before_open = [width, earlier = before_open](File& file, Access access) {
      if (earlier) earlier(file, access);
      if (access == Access::read || access == Access::inspect) label_as_cards(file, width);
    };
  }
}

}  // namespace

bool heads_subprogram(const Image::Line& line) {
  const std::string card = upper(line.statement->text);
  return is_compiled(line) && card.find('=') == std::string::npos &&
         (card.find("SUBROUTINE") != std::string::npos || card.find("FUNCTION") != std::string::npos);
}

std::string fortran_advice(const Image::Line& line) {
  return heads_subprogram(line)
             ? "\nThe routine copies its arguments in and out here, so the call probably has too few."
             : "\nIn FORTRAN that is most often a subscript out of bounds; DEBUG SUBCHK before END "
               "finds those.";
}

bool has_fortran_library(const Image& image) {
  return std::any_of(image.sections.begin(), image.sections.end(),
                     [](const auto& section) { return section.name.starts_with("IHC"); });
}

bool in_fortran_library(const Image& image, Address address) {
  const auto* section = image.section_at(address);
  return section != nullptr && section->name.starts_with("IHC");
}

std::vector<Address> fortran_callers(const Image& image, const emu::Cpu& cpu, Address address) {
  constexpr Address back_chain = 4;
  constexpr Address saved_r14 = 12;
  // Input and output keep the program's registers 14 to 13 here, and chain no save area.
  constexpr Address ibcom_r14 = 124;
  constexpr Address ibcom_r13 = ibcom_r14 + 60;
  if (!has_fortran_library(image) && std::none_of(image.lines.begin(), image.lines.end(), is_compiled))
    return {};

  const auto word = [&](Address at) { return cpu.storage.load<std::uint32_t>(at) & emu::address_mask; };
  std::vector<Address> callers;
  const auto add = [&](Address back) {
    if (in_own_code(image, back)) callers.push_back(statement_before(image, back));
    return in_own_code(image, back);
  };
  Address area = cpu.gpr[13] & emu::address_mask;
  const auto* owner = image.section_at(area);
  if (const auto ibcom = image.entries.find("IBCOM#");
      ibcom != image.entries.end() &&
      (in_input_or_output(image, address) || in_fortran_library(image, area))) {
    add(word(ibcom->second + ibcom_r14));
    area = word(ibcom->second + ibcom_r13);
  } else if (owner != nullptr && owner != image.section_at(address)) {
    // The routine has no save area of its own, and may not have used its caller's.
    const Address r14 = cpu.gpr[14] & emu::address_mask;
    const bool follows_call =
        image.section_at(r14) == owner && cpu.storage[r14 - 2] == emu::row(emu::Op::BALR).opcode;
    add(follows_call ? r14 : word(area + saved_r14));
  }
  do area = word(area + back_chain);
  while (callers.size() < deepest_call && add(word(area + saved_r14)));
  return callers;
}

Devices suited_to_fortran(const Image& image, Devices devices) {
  if (!has_fortran_library(image)) return devices;
  if (devices.allocations) pad_what_is_read(*devices.allocations);
  if (devices.print && devices.warn)
    devices.print = TracebackReader{image, {.print = devices.print, .warn = devices.warn}};
  return devices;
}

}  // namespace s360::host
