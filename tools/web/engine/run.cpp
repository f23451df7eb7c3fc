#include "tools/web/engine/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "asm/disassembly/disassembler.hpp"
#include "asm/text/text.hpp"
#include "host/explain/json.hpp"
#include "host/media/forms.hpp"
#include "tools/web/engine/contents.hpp"

namespace s360::web {
namespace {

using host::Address;
using host::Item;
using host::Pause;

constexpr auto slice = std::chrono::milliseconds{40};
constexpr std::ptrdiff_t most_shown_lines = 5000;
constexpr std::size_t most_kept_lines = 200'000;
constexpr std::size_t most_variables = 200;
constexpr std::size_t most_marked_doublewords = 64;

Json variables_json(std::span<const Item> items, const emu::Cpu& cpu) {
  constexpr std::uint32_t elements_shown = 6;
  Json list = Json::array();
  for (Item item : items.first(std::min(items.size(), most_variables))) {
    item.count = std::min(item.count, elements_shown + 1);
    item.length = std::min(item.length, 133U);
    const host::Bytes bytes = item.read(cpu);
    const bool one_float =
        host::is_float(item.type) && item.count == 1 && (item.length == 4 || item.length == 8);
    list.push_back({{"name", item.name},
                    {"address", item.where},
                    {"hex", to_hex(host::ByteView{bytes}.first(std::min<std::size_t>(bytes.size(), 8))) +
                                (bytes.size() > 8 ? "…" : "")},
                    {"value", item.text(bytes, elements_shown)},
                    {"float", one_float}});
  }
  return list;
}

Json floats_json(const emu::Cpu& cpu) {
  Json list = Json::array();
  for (const auto bits : cpu.fpr) {
    const host::Number x{hfp::Long{bits}};
    list.push_back({{"bits", x.bits()},
                    {"long", x.shortest()},
                    {"short", x.resized(host::Width::short_float).shortest()}});
  }
  return list;
}

Json next_json(const host::Session& session, bool moving) {
  const emu::Cpu& cpu = session.process().cpu();
  const host::Image& image = session.process().image();
  const auto* line = image.line_at(session.place());
  Json next{{"file", line != nullptr ? page_name(line->file->name) : ""},
            {"line", line != nullptr ? line->statement->line : 0},
            {"text", assembler::disassemble(cpu.instruction_at(cpu.address))},
            {"macro", false},
            {"walk", moving || session.ended() ? Json{} : as_json(host::walk_through(cpu, image))}};
  if (line == nullptr) return next;
  const auto card = static_cast<std::size_t>(line->statement->line - 1);
  if (line->statement->generated && card < line->file->lines.size()) {
    next["text"] = trim(latin1_to_utf8(utf8_to_latin1(line->file->lines[card]).substr(0, 71)));
    next["macro"] = true;
  } else if (line->statement->instruction) {
    next["text"] = trim(line->statement->text);
  }
  return next;
}

// A library gives one for each member.
void add_data_set(Json& list, const std::string& name, const host::DataSet& data) {
  const auto add = [&](const std::string& title, const host::Member* member) {
    const auto blocks = host::blocks_of(data, member);
    if (blocks.empty()) return;
    const auto text = host::as_text(data.layout, blocks);
    list.push_back({{"name", title},
                    {"text", text.value_or("(Its records are not text.)\n")},
                    {"bytes", to_base64(host::as_raw(data.layout, blocks))}});
  };
  if (!data.partitioned) return add(name, nullptr);
  for (const auto& member : data.members) add(fmt::format("{}({})", name, member.name), &member);
}

Json stored_json(const host::Session& session) {
  const auto stored = session.history().stored();
  Json list = Json::array();
  for (const auto& [address, before] : stored.first(std::min(stored.size(), most_marked_doublewords))) {
    const std::uint64_t difference = before ^ session.process().cpu().storage.load<std::uint64_t>(address);
    for (Address n = 0; n < 8; ++n) {
      if (((difference >> (56 - (8 * n))) & 0xFF) != 0) list.push_back(address + n);
    }
  }
  return list;
}

Json counts_json(const host::Session& session) {
  Json list = Json::array();
  for (const auto& line : session.process().image().lines) {
    const std::uint64_t count = line.from_library ? 0 : session.profile().at(line.address);
    if (count > 0) list.push_back(Json::array({line.address, count}));
  }
  return list;
}

}  // namespace

Run::Run(Project& project, const std::string& cards)
    : cards_(split_lines(cards)), loaded_(project.load(devices())), session_(process_, stops_) {
  begun_ = true;
}

host::Devices Run::devices() {
  return {.print = [this](std::string_view text) { print(text); },
          .read_card = [this]() -> std::optional<std::string> {
            return cards_read_ < cards_.size() ? std::optional{cards_[cards_read_++]} : std::nullopt;
          },
          .warn =
              [this](std::string_view message) {
                // The page keeps every data set, so it has no need of the command line's advice on naming
                // files for them.
                const bool about_output =
                    std::any_of(work_files_.begin(), work_files_.end(), [&](const auto& file) {
                      return message.find("--dd " + file.first + "=") != std::string_view::npos;
                    });
                if (!about_output) print(fmt::format("warning: {}\n", message), true);
              },
          .made_work_file = [this](const std::string& name,
                                   const std::shared_ptr<host::File>& file) { work_files_[name] = file; }};
}

void Run::print(std::string_view text, bool warning) {
  printed_.push_back({begun_ ? session_.history().now() + 1 : 0, std::string{text}, warning});
  if (printed_.size() <= most_kept_lines) return;
  printed_.pop_front();
  dropped_output_ = true;
}

// Stepping back takes lines off the page.
std::string Run::output() const {
  const auto end = std::partition_point(printed_.begin(), printed_.end(), [&](const Printed& line) {
    return line.step <= session_.history().now();
  });
  const auto first = end - std::min(end - printed_.begin(), most_shown_lines);
  std::string page = first == printed_.begin()
                         ? ""
                         : fmt::format("(These are the last {} lines. Save has more.)\n", most_shown_lines);
  for (auto line = first; line != end; ++line) page += line->text;
  std::erase_if(page, [](char c) { return c == '\r' || c == '\f'; });
  return page;
}

Json Run::written() const {
  std::string page =
      dropped_output_ ? fmt::format("(Only the last {} lines are kept.)\n", most_kept_lines) : "";
  for (const auto& [step, text, warning] : printed_) {
    if (step <= session_.history().now() && !warning) host::append_printed(page, text);
  }
  Json data_sets = Json::array();
  for (const auto& [name, file] : work_files_) add_data_set(data_sets, name, file->data);
  return {{"output", page}, {"dataSets", data_sets}};
}

Json Run::assign(const Json& request) {
  const auto name = request.at("item").get<std::string>();
  const auto variables = scope().variables();
  const auto shown =
      std::find_if(variables.begin(), variables.end(), [&](const Item& item) { return item.name == name; });
  Item item = shown != variables.end() ? *shown : host::find_item(name, scope());
  if (request.at("at").get<bool>())
    item = {
        .name = "4096 bytes", .where = item.address(process_.cpu()), .type = 'X', .length = 1, .count = 4096};
  session_.assign(item, request.at("value").get<std::string>());
  return state();
}

Json Run::move(const Json& request) {
  watched_.clear();
  const auto variables = scope().variables();
  for (const auto& name : request.at("watches")) {
    const auto named = [&](const Item& item) { return name == item.name; };
    std::copy_if(variables.begin(), variables.end(), std::back_inserter(watched_), named);
    std::copy_if(start_.arguments.begin(), start_.arguments.end(), std::back_inserter(watched_), named);
  }
  host::Motion motion = host::Motion::resume;
  if (request.at("motion") == "instruction") motion = host::Motion::instruction;
  if (request.at("motion") == "over") motion = host::Motion::over;
  session_.begin(
      motion, request.at("backwards").get<bool>() ? host::Direction::backwards : host::Direction::forwards);
  return proceed(request);
}

Json Run::proceed(const Json& request) {
  stops_.clear();
  for (const auto& item : watched_) stops_.add({.watched = item});
  for (const auto& line : request.at("breakpoints")) {
    const auto address = host::instruction_on_line(process_.image(), line.at("file").get<std::string>(),
                                                   line.at("line").get<int>());
    if (address) stops_.add({*address});
  }
  stops_.arm(process_.cpu());
  const auto end = std::chrono::steady_clock::now() + slice;
  do {
    pause_ = session_.proceed(64);
  } while (pause_ == Pause::moving && std::chrono::steady_clock::now() < end);
  return state();
}

Json Run::seek(const Json& request) {
  session_.seek(request.at("step").get<std::uint64_t>());
  pause_ = session_.ended() ? Pause::ended : Pause::stepped;
  return state();
}

Json Run::storage(const Json& request) const {
  const emu::Cpu& cpu = process_.cpu();
  const Address at =
      host::find_item(request.at("at").get<std::string>(), scope()).address(cpu) & emu::address_mask;
  const Address address = at & ~7U;
  const host::Bytes bytes =
      cpu.storage.read(address, std::min(request.at("length").get<std::uint32_t>(), 4096U));
  Json characters = Json::array();
  for (const auto code : bytes) characters.push_back(host::printable(code));
  return {{"at", at}, {"address", address}, {"bytes", bytes}, {"characters", characters}};
}

std::string_view Run::pause_name() const {
  switch (pause_) {
    case Pause::moving: return "moving";
    case Pause::hit: return stops_.hits().front().watched ? "watchpoint" : "breakpoint";
    case Pause::start_of_history: return "start";
    case Pause::ended: return "ended";
    default: return "stepped";
  }
}

Json Run::state() const {
  const emu::Cpu& cpu = process_.cpu();
  const host::History& history = session_.history();
  Json ending;
  if (session_.ended()) {
    ending = {{"abnormal", session_.outcome().abnormal()},
              {"text", host::ending_text(process_, session_.outcome(), start_)}};
  }
  return {{"pause", pause_name()},
          {"step", history.now()},
          {"first", history.first()},
          {"last", history.last()},
          {"address", cpu.address},
          {"gpr", std::vector(cpu.gpr.begin(), cpu.gpr.begin() + 16)},
          {"fpr", floats_json(cpu)},
          {"cc", cpu.cc},
          {"next", next_json(session_, pause_ == Pause::moving)},
          {"ending", ending},
          {"stored", stored_json(session_)},
          {"variables", variables_json(scope().variables(), cpu)},
          {"arguments", variables_json(start_.arguments, cpu)},
          {"counts", counts_json(session_)},
          {"output", output()}};
}

}  // namespace s360::web
