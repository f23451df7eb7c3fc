#include "host/check/search/tracer.hpp"

#include <algorithm>
#include <cmath>

namespace s360::host {
namespace {

// A call is traced for several times as long as any has yet taken, within these bounds, and then let go.
constexpr std::uint64_t least_traced = 5'000;
constexpr std::uint64_t most_ever_traced = 1'000'000;
constexpr std::uint64_t untraced_speedup = 16;
constexpr std::uint8_t longest_stride = 64;
constexpr Address beyond_the_arguments = 64;

const emu::Instruction* row_of(const emu::InstructionBytes& bytes) {
  return emu::find_instruction(bytes[0], bytes[1]);
}

bool ends_a_stride(const emu::Instruction* row) {
  return row == nullptr || row->second == emu::Second::target || row->meaning == "execute" ||
         row->meaning == "supervisor_call";
}

// The mask of the branch that goes on to test the condition code, or 0.
int mask_that_follows(const emu::Cpu& cpu, Address address) {
  for (int n = 0; n < longest_stride; ++n) {
    address += emu::instruction_length(cpu.storage[address]);
    const auto bytes = cpu.instruction_at(address);
    const emu::Instruction* row = row_of(bytes);
    if (row != nullptr && row->first == emu::First::mask && is_conditional_branch(bytes))
      return bytes[1] / 16;
    if (ends_a_stride(row) || row->sets_condition_code) break;
  }
  return 0;
}

}  // namespace

bool is_under_check(const Image& image, Address entry, bool from_library) {
  const Image::Section* home = image.section_at(entry);
  return !from_library || (home != nullptr && home->from_library);
}

bool is_conditional_branch(const emu::InstructionBytes& bytes) {
  const emu::Instruction* row = row_of(bytes);
  if (row == nullptr || row->second != emu::Second::target ||
      (row->format == emu::Format::RR && bytes[1] % 16 == 0))
    return false;
  if (row->first == emu::First::mask) return bytes[1] / 16 != 0 && bytes[1] / 16 != 15;
  return row->meaning.starts_with("branch_on");
}

Tracer::Tracer(const std::shared_ptr<const Image>& image, Address entry, const Plan& plan,
               const MachineOptions& options)
    : process_(image, options,
               {.print = [this](std::string_view) { habits_.printed = true; },
                .read_card =
                    [this] {
                      habits_.read_cards = true;
                      return std::optional<std::string>{};
                    }}),
      linkage_(process_, entry, plan),
      entry_(entry),
      limit_(options),
      footprint_(std::min(linkage_.frame().end + beyond_the_arguments, emu::Storage::size)),
      site_numbers_((image->end() + 1) / 2),
      sites_(1, Site{1}),
      most_traced_(least_traced) {
  process_.mark();
  std::uint32_t number = 0;
  for (const auto& variable : plan.variables()) {
    const Parameter& parameter = plan.parameters()[variable.parameter];
    ++number;
    if (parameter.place.kind == Place::Kind::in_register || !variable.random()) continue;
    const std::size_t first = linkage_.address_of(parameter) + variable.offset - parameter.offset;
    variable_at_.resize(std::max(variable_at_.size(), first + variable.element.length));
    std::fill_n(&variable_at_[first], variable.element.length, number);
  }
}

Tracer::Site Tracer::classify(Address address) const {
  const auto bytes = process_.cpu().instruction_at(address);
  const emu::Instruction* row = row_of(bytes);
  Site site{.stride = 1, .branch = is_conditional_branch(bytes)};
  if (row == nullptr) return site;
  const bool executes = row->meaning == "execute";
  const int mask = row->sets_condition_code || executes ? mask_that_follows(process_.cpu(), address) : 0;
  site.test =
      mask != 0 || row->meaning.starts_with("compare") || (site.branch && row->first != emu::First::mask);
  site.for_equality = mask == 8 || mask == 7;
  return site;
}

Tracer::Site Tracer::look_at(Address address) const {
  const Image::Section* section = image().section_at(address);
  const bool watched = section != nullptr && is_under_check(image(), entry_, section->from_library);
  Site site = watched ? classify(address) : Site{1};
  if (site.test) return site;
  for (; site.stride < longest_stride; ++site.stride) {
    const emu::Instruction* row = row_of(process_.cpu().instruction_at(address));
    if (ends_a_stride(row)) break;
    address += row->length();
    if (const Site next = classify(address); watched && (next.test || next.branch)) break;
  }
  return site;
}

const Trace& Tracer::run(const Bytes& record, bool studying) {
  for (;;) {
    process_.rewind();
    linkage_.put(record.data());
    const std::uint64_t most_traced = most_traced_;
    follow_call(studying);
    // A call that proved longer than was traced is taken again.
    if (process_.steps() <= most_traced || most_traced_ == most_traced) return trace_;
  }
}

void Tracer::study_next(Bytes record) {
  linkage_.follow(record.data());
  follow_call(true);
}

// Process::run asks the supervisor at every pause, which would cost more than the few instructions between
// them.
bool Tracer::advance(std::uint64_t steps) {
  const std::uint64_t left = process_.options().max_steps - process_.steps();
  if (steps >= left) return (ending_ = process_.run(steps)).running();
  const emu::Stop stop = process_.cpu().run(steps);
  return stop.reason == emu::Stop::Reason::limit || (ending_ = process_.supervisor().serve(stop)).running();
}

void Tracer::begin_trace() {
  ending_ = {};
  trace_.directions.clear();
  trace_.tests.clear();
  last_read_ = {};
  unused_answers_ = 0;
  ++calls_;
}

inline Tracer::Site& Tracer::site_at(Address address) {
  if (address / 2 >= site_numbers_.size()) return sites_.front();
  std::uint32_t& number = site_numbers_[address / 2];
  if (number == 0) {
    number = static_cast<std::uint32_t>(sites_.size());
    sites_.push_back(look_at(address));
  }
  return sites_[number];
}

const Trace& Tracer::trace_to(const Bytes& record, const Test& test) {
  const emu::Cpu& cpu = process_.cpu();
  process_.rewind();
  linkage_.put(record.data());
  begin_trace();
  const std::size_t wanted = test.turn + 1 < Test::turns_kept ? test.turn + 1 : SIZE_MAX;
  for (bool running = true; running && trace_.tests.size() < wanted && process_.steps() < most_traced_;) {
    Site& site = site_at(cpu.address);
    running = cpu.address == test.site ? step(site, cpu.address) : advance(site.stride);
  }
  effort_ += process_.steps() + cpu.storage.changes().size();
  return trace_;
}

void Tracer::follow_call(bool studying) {
  const emu::Cpu& cpu = process_.cpu();
  const emu::Registers at_entry = cpu;
  const std::function<void(Address)> on_read = [this](Address address) { note_read(address); };
  begin_trace();
  if (studying) footprint_.begin_call(cpu.storage);

  bool running = true;
  while (running && process_.steps() < most_traced_) {
    const Address address = cpu.address;
    Site& site = site_at(address);
    if (studying) {
      const Decoded at(cpu, address);
      const emu::Registers before = cpu;
      footprint_.note(cpu, at, on_read);
      running = step(site, address);
      note_answers(at, before);
    } else {
      running = site.test || site.branch ? step(site, address) : advance(site.stride);
    }
  }
  const std::uint64_t traced = process_.steps();
  const Outcome outcome = limit_.finish(process_, ending_);
  effort_ += traced + ((process_.steps() - traced) / untraced_speedup) + cpu.storage.changes().size();

  trace_.returned = outcome.returned();
  trace_.endless = outcome.running() || outcome.code == "S322";
  if (trace_.returned) most_traced_ = std::clamp(4 * process_.steps(), most_traced_, most_ever_traced);
  if (!studying) return;
  footprint_.end_call(cpu.storage);
  habits_.outran_the_trace |= running && trace_.returned && traced >= most_ever_traced;
  if (trace_.returned) note_return(at_entry);
}

bool Tracer::step(Site& site, Address address) {
  const emu::Cpu& cpu = process_.cpu();
  if (site.call != calls_) site = {site.stride, site.branch, site.test, site.for_equality, calls_};
  std::optional<Decoded> at;
  if (site.test) at.emplace(cpu, address);
  if (at && (at->instruction == nullptr || at->registers_are_invalid())) at.reset();
  std::optional<Test> test = at ? test_of_operands(cpu, *at) : std::nullopt;
  const std::uint64_t branches = cpu.branches.count();
  const bool running = advance(1);

  if (at && !test && at->instruction->sets_condition_code) test = test_of_result(cpu, *at);
  if (test) {
    test->site = address;
    note_test(site, *test);
  }
  if (site.branch) {
    const bool branched = cpu.branches.count() != branches;
    std::uint32_t& number = site.directions[branched ? 1 : 0];
    if (number == 0) {
      trace_.directions.push_back({address, branched, 0});
      number = static_cast<std::uint32_t>(trace_.directions.size());
    }
    ++trace_.directions[number - 1].times;
  }
  return running;
}

void Tracer::note_test(Site& site, Test test) {
  test.turn = std::min(site.turns, Test::turns_kept - 1);
  test.for_equality = site.for_equality;
  test.last_read = last_read_;
  if (site.turns++ < Test::turns_kept) {
    site.closest = static_cast<std::uint32_t>(trace_.tests.size());
    trace_.tests.push_back(test);
  } else if (std::abs(test.distance()) < std::abs(trace_.tests[site.closest].distance())) {
    trace_.tests[site.closest] = test;
  }
}

void Tracer::note_read(Address address) {
  const std::uint32_t variable = address < variable_at_.size() ? variable_at_[address] : 0;
  if (variable == 0) return;
  auto* const old = std::find(last_read_.begin(), last_read_.end() - 1, variable);
  std::rotate(last_read_.begin(), old, old + 1);
  last_read_[0] = variable;
}

// R0, R1, R15, a floating-point register or the condition code may hold an answer if nothing used its last
// value.
void Tracer::note_answers(const Decoded& at, const emu::Registers& before) {
  if (at.instruction == nullptr) return;
  const emu::Cpu& cpu = process_.cpu();
  const emu::Instruction& row = *at.instruction;
  const emu::Fields& fields = at.fields;
  const auto bit = [&](std::uint32_t number) {
    return 1U << (row.floating_point() ? Habits::first_float + (number / 2) : number);
  };
  std::uint32_t used = (1U << fields.b1) | (1U << fields.b2) | (1U << fields.x2);
  used &= ~(1U << emu::Fields::no_register);
  if (row.format == emu::Format::RR && (fields.r1 != fields.r2)) used |= bit(fields.r2);
  if (row.meaning.starts_with("store") || row.meaning == "convert_to_decimal") used |= bit(fields.r1);
  if (row.first == emu::First::mask && is_conditional_branch(at.bytes)) used |= 1U << Habits::condition_code;
  if (row.sets_condition_code) used |= 1U << Habits::condition_code;
  unused_answers_ &= ~used;

  for (const std::size_t n : {0U, 1U, 15U}) unused_answers_ |= cpu.gpr[n] != before.gpr[n] ? 1U << n : 0;
  for (std::size_t n = 0; n < 4; ++n)
    unused_answers_ |= cpu.fpr[n] != before.fpr[n] ? 1U << (Habits::first_float + n) : 0;
  if (row.meaning.starts_with("compare") || row.meaning.find("test") != std::string_view::npos ||
      row.meaning == "set_program_mask")
    unused_answers_ |= 1U << Habits::condition_code;
  habits_.used_services |= row.meaning == "supervisor_call";
}

void Tracer::note_return(const emu::Registers& at_entry) {
  const emu::Cpu& cpu = process_.cpu();
  const auto keep = [&](std::size_t which, std::uint64_t value) {
    if (habits_.answers[which].size() < Habits::values_kept) habits_.answers[which].insert(value);
  };
  const auto unused = [&](std::size_t which) { return ((unused_answers_ >> which) & 1) != 0; };
  habits_.returned = true;
  for (std::size_t n = 0; n < 16; ++n) {
    const bool to_be_restored = n >= 2 && n <= 13;
    const bool return_code = n == 15 && cpu.gpr[n] + Habits::largest_code <= 2 * Habits::largest_code;
    if (cpu.gpr[n] != at_entry.gpr[n] && (to_be_restored || return_code || unused(n))) keep(n, cpu.gpr[n]);
  }
  for (std::size_t n = 0; n < 4; ++n) {
    if (unused(Habits::first_float + n)) keep(Habits::first_float + n, cpu.fpr[n]);
  }
  if (unused(Habits::condition_code)) keep(Habits::condition_code, cpu.cc);
}

}  // namespace s360::host
