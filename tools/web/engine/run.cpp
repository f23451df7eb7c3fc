#include "tools/web/engine/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>

#include "asm/disassembly/disassembler.hpp"
#include "asm/text/text.hpp"
#include "host/call/main_program.hpp"
#include "host/explain/instructions/instruction_help.hpp"
#include "host/explain/json.hpp"

namespace s360::web {
namespace {

using host::Address;
using host::Item;
using host::Pause;

constexpr auto slice = std::chrono::milliseconds{40};
constexpr std::size_t most_printed_lines = 5000;
constexpr std::size_t most_variables = 200;
constexpr std::size_t most_marked_doublewords = 64;

host::Start begin(host::Process& process, const Settings& settings) {
  const Address entry =
      settings.entry.empty() ? process.image().start : process.image().entry(settings.entry);
  if (settings.arguments.empty()) {
    host::begin_program(process, entry, settings.parm);
    return {entry};
  }
  std::vector<host::Constant> arguments;
  std::vector<host::Bytes> bytes;
  bytes.reserve(settings.arguments.size());
  for (const auto& text : settings.arguments)
    bytes.push_back(arguments.emplace_back(host::parse_argument(text)).bytes);
  return host::started_call(entry, arguments, process.begin_call(entry, bytes));
}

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

Json next_json(const host::Session& session) {
  const emu::Cpu& cpu = session.process().cpu();
  const auto* line = session.process().image().line_at(session.place());
  const host::Pending pending{cpu};
  const auto operation = session.ended() ? std::nullopt : pending.float_operation(cpu);
  const bool known = pending.instruction != nullptr;
  const bool written = line != nullptr && line->statement->instruction;
  return {{"file", line != nullptr ? page_name(line->file->name) : ""},
          {"line", line != nullptr ? line->statement->line : 0},
          {"text", written ? std::string{trim(line->statement->text)}
                           : assembler::disassemble(cpu.instruction_at(cpu.address))},
          {"title", known ? pending.instruction->title : ""},
          {"summary", known ? host::summary_of(*pending.instruction)
                            : "This is no machine instruction. It is left to the supervisor."},
          {"explanation", operation ? as_json(host::explain(*operation)) : Json{}}};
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

Run::Run(const Project& project)
    : process_(project.image(), {.architecture = project.settings().architecture}, devices()),
      start_(begin(process_, project.settings())),
      session_(process_, stops_) {
  for (auto& card : split_lines(project.settings().cards)) cards_.push_back(std::move(card));
  for (const auto& [name, content] : project.settings().data_sets)
    (*files_)[name] = {.parts = {{host::share({host::File::Kind::text, content})}}, .input_only = true};
}

host::Devices Run::devices() {
  return {.print = [this](std::string_view text) { print(text); },
          .read_card = [this]() -> std::optional<std::string> {
            if (cards_.empty()) return std::nullopt;
            std::string card = std::move(cards_.front());
            cards_.pop_front();
            return card;
          },
          .warn = [this](std::string_view message) { print(fmt::format("warning: {}\n", message)); },
          .allocations = files_};
}

void Run::print(std::string_view text) {
  printed_.push_back({session_.history().now() + 1, std::string{text}});
  if (printed_.size() <= most_printed_lines) return;
  printed_.pop_front();
  dropped_output_ = true;
}

// Stepping back takes lines off the page.
std::string Run::output() const {
  std::string page =
      dropped_output_ ? fmt::format("(Only the last {} lines are kept.)\n", most_printed_lines) : "";
  for (const auto& [step, text] : printed_) {
    if (step <= session_.history().now()) page += text;
  }
  std::erase_if(page, [](char c) { return c == '\r' || c == '\f'; });
  return page;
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
  const Address address =
      host::find_item(request.at("at").get<std::string>(), scope()).address(cpu) & emu::address_mask & ~7U;
  const host::Bytes bytes =
      cpu.storage.read(address, std::min(request.at("length").get<std::uint32_t>(), 4096U));
  Json characters = Json::array();
  for (const auto code : bytes) characters.push_back(host::printable(code));
  return {{"address", address}, {"bytes", bytes}, {"characters", characters}};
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
          {"next", next_json(session_)},
          {"ending", ending},
          {"stored", stored_json(session_)},
          {"variables", variables_json(scope().variables(), cpu)},
          {"arguments", variables_json(start_.arguments, cpu)},
          {"counts", counts_json(session_)},
          {"output", output()}};
}

}  // namespace s360::web
