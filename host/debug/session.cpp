#include "host/debug/session.hpp"

#include <algorithm>

namespace s360::host {
namespace {

// A return further out than this goes unnoticed, so that links which are never used cost little.
constexpr std::size_t calls_searched = 32;

bool same_card(const Image::Line& a, const Image::Line& b) {
  return a.file == b.file && a.statement->line == b.statement->line;
}

bool begins_its_card(const Image& image, const Image::Line& line) {
  for (const auto* other = &line; other != image.lines.data() && same_card(*std::prev(other), line);
       --other) {
    if (std::prev(other)->statement->instruction) return false;
  }
  return true;
}

}  // namespace

Session::Session(Process& process, Stops& stops, std::size_t history_bytes)
    : process_(process), stops_(stops), history_(process.cpu(), history_bytes), profile_(process.image()) {}

Address Session::place() const {
  return ended() && outcome_.abnormal() ? outcome_.stop.address : process_.cpu().address;
}

void Session::begin(Motion motion, Direction direction) {
  motion_ = motion;
  direction_ = direction;
  origin_depth_ = history_.calls().size();
  origin_ = process_.image().line_at(process_.cpu().address);
  stops_.arm(process_.cpu());
}

Pause Session::proceed(std::uint64_t budget) {
  const bool forwards = direction_ == Direction::forwards;
  for (; budget > 0; --budget) {
    if (forwards ? ended() : history_.now() == history_.first())
      return forwards ? Pause::ended : Pause::start_of_history;
    forwards ? forward() : backward();
    if (ended()) return Pause::ended;
    if (stops_.check(process_.cpu())) return Pause::hit;
    if (arrived()) return Pause::stepped;
  }
  return Pause::moving;
}

void Session::seek(std::uint64_t step) {
  step = std::clamp(step, history_.first(), history_.last());
  while (history_.now() < step) forward();
  while (history_.now() > step) backward();
}

void Session::assign(const Item& item, std::string_view value) {
  if (history_.now() != history_.last() || ended()) {
    throw Error("values can be set only at the newest step of a program that is running");
  }
  const emu::Registers before = process_.cpu();
  item.write(process_.cpu(), value);
  history_.amend(before);
}

std::vector<Effect> Session::last_effects() {
  if (history_.now() == history_.first()) return {};
  const emu::Cpu& cpu = process_.cpu();
  history_.undo();
  const emu::Registers before = cpu;
  const Pending instruction{cpu};
  history_.redo();
  return effects_of(instruction, before, cpu, history_.stored(), process_.image());
}

void Session::forward() {
  profile_.add(process_.cpu().address);
  history_.now() < history_.last() ? history_.redo() : execute();
}

void Session::backward() {
  history_.undo();
  profile_.remove(process_.cpu().address);
}

void Session::execute() {
  const emu::Cpu& cpu = process_.cpu();
  const emu::Registers before = cpu;
  const auto code = cpu.instruction_at(cpu.address);
  const std::uint64_t branches = cpu.branches.count();
  const std::size_t level = process_.supervisor().level();
  try {
    if (Outcome outcome = process_.run(1); !outcome.running()) outcome_ = std::move(outcome);
  } catch (const Error& error) {
    // A device failed half way through the step. The program cannot go on, but its history is still good.
    outcome_ = abnormal_end("S001", error.what(), {.address = before.address});
  }
  history_.record(before);
  if (cpu.branches.count() != branches) follow_calls(before, code);
  follow_supervisor(before.address, level);
}

// A LINK or an exit counts as a call, whose link no register holds.
void Session::follow_supervisor(Address from, std::size_t level) {
  constexpr Address by_supervisor = ~0U;
  for (; level < process_.supervisor().level(); ++level) history_.enter({from, by_supervisor});
  while (level > process_.supervisor().level() && !history_.calls().empty()) {
    if (history_.calls().back().link == by_supervisor) --level;
    history_.leave_to(history_.calls().size() - 1);
  }
}

// The machine has no stack. A call is a branch that links; a return is a branch through a register that
// holds a link, whatever its displacement.
void Session::follow_calls(const emu::Registers& before, const emu::InstructionBytes& code) {
  const auto* found = emu::find_instruction(code[0], code[1]);
  if (found == nullptr) return;  // the supervisor made the branch
  const emu::Instruction& branch = *found;
  const Address link = (before.address + branch.length()) & emu::address_mask;
  if (branch.meaning.starts_with("branch_and_")) {
    if (!skips_only_data(link, process_.cpu().address)) history_.enter({before.address, link});
    return;
  }
  const auto fields = emu::decode_fields(branch.format, code);
  const auto through = [&](std::uint8_t number, Address value) {
    return (before.gpr[number] & emu::address_mask) == value;
  };
  const auto calls = history_.calls();
  for (std::size_t depth = calls.size(); depth > 0 && calls.size() - depth < calls_searched; --depth) {
    const Address awaited = calls[depth - 1].link;
    const bool returns = branch.format == emu::Format::RR
                             ? through(fields.r2, awaited)
                             : through(fields.b2, awaited) || through(fields.x2, awaited);
    if (returns) return history_.leave_to(depth - 1);
  }
}

// Macros use BAL to point a register at their parameters, and never come back.
bool Session::skips_only_data(Address from, Address to) const {
  constexpr Address longest_list = 512;
  if (to - from > longest_list || process_.image().line_at(to) == nullptr) return false;
  for (Address at = from; at < to; at += 2) {
    const auto* line = process_.image().line_at(at);
    if (line != nullptr && line->statement->instruction) return false;
  }
  return true;
}

bool Session::arrived() const {
  const std::size_t depth = history_.calls().size();
  switch (motion_) {
    case Motion::instruction: return true;
    case Motion::instruction_over: return depth <= origin_depth_;
    case Motion::statement: return at_new_statement();
    case Motion::over: return depth <= origin_depth_ && at_new_statement();
    case Motion::out: return depth < origin_depth_;
    default: return false;
  }
}

bool Session::at_new_statement() const {
  const auto* line = process_.image().line_at(process_.cpu().address);
  if (line == nullptr || !line->statement->generated || line == origin_) return true;
  const bool other_card = origin_ == nullptr || !same_card(*line, *origin_);
  if (direction_ == Direction::forwards) return other_card;
  // The padding of a CNOP runs before what counts as the first instruction.
  return begins_its_card(process_.image(), *line) &&
         (other_card || !begins_its_card(process_.image(), *origin_));
}

}  // namespace s360::host
