#include "s360/check.hpp"

#include <fmt/core.h>

#include <map>

#include "asm/text/text.hpp"
#include "host/check/search/effects.hpp"
#include "host/check/shell.hpp"
#include "host/check/ties.hpp"
#include "host/check/trials.hpp"
#include "host/sweep/hash.hpp"
#include "host/sweep/replay.hpp"

namespace s360 {
namespace host {
namespace {

constexpr std::uint64_t opening_calls = 1024;

// Of a FORTRAN statement's instructions there remain its conditional branches, or else one that stands for
// all.
std::vector<CoveredStatement> fortran_statements(const std::vector<CoveredStatement>& instructions) {
  std::map<int, std::vector<CoveredStatement>> by_line;
  for (CoveredStatement each : instructions) {
    each.generated = false;
    auto& kept = by_line[each.line];
    if (each.conditional && !kept.empty() && !kept.back().conditional) kept.clear();
    if (kept.empty() || each.conditional) kept.push_back(each);
    if (kept.back().conditional) continue;
    kept.back().went_on |= each.reached();
    kept.back().branched = false;
  }
  std::vector<CoveredStatement> statements;
  for (const auto& [line, kept] : by_line) statements.insert(statements.end(), kept.begin(), kept.end());
  return statements;
}

std::vector<CoveredFile> covered_files(const Image& image, Address entry, const Coverage& coverage) {
  std::vector<CoveredFile> files;
  std::map<const assembler::SourceFile*, std::size_t> positions;
  for (const auto& [address, statement, file, from_library] : image.lines) {
    if (!statement->instruction || !is_under_check(image, entry, from_library)) continue;
    const auto [position, added] = positions.emplace(file, files.size());
    if (added) files.push_back({file->name, file->lines});
    const std::uint8_t* text = &image.bytes[address - image.origin];
    const std::uint8_t marks = coverage.at(address);
    // G makes a base with BALR n,0 to branch round a sign change, which is no decision of the program's.
    const bool local = statement->compiled && address >= image.origin + 2 &&
                       text[-2] == emu::row(emu::Op::BALR).opcode && text[-1] % 16 == 0;
    files[position->second].statements.push_back({statement->line, statement->text, statement->generated,
                                                  !local && is_conditional_branch({text[0], text[1]}),
                                                  (marks & Coverage::went_on) != 0,
                                                  (marks & Coverage::branched) != 0, statement->compiled});
  }
  for (auto& file : files) {
    if (file.statements.front().fortran) file.statements = fortran_statements(file.statements);
  }
  return files;
}

class Check {
 public:
  Check(const Program& program, std::string_view entry, const Port& port, const CheckOptions& options)
      : image_(program.image()),
        entry_(image_->entry(entry)),
        options_(options),
        plan_(options.sweep, !options.port_bits, image_),
        sweep_(with_learnt_step_limit(options.sweep, image_, entry_, plan_)),
        tracer_(image_, entry_, plan_, sweep_.machine),
        comparer_(plan_, options, tracer_.registers()),
        library_(port, entry),
        inputs_(tracer_, plan_, options),
        report_(comparer_.blank()),
        coverage_(image_->end()) {
    report_.setup = {
        upper(entry),       port.name,
        sweep_.arguments,   sweep_.registers,
        sweep_.returns,     sweep_.seed,
        plan_.total(),      options.tolerance,
        options.port_bits,  fmt::format("{:016X}", fingerprint(plan_.input_fingerprint(), image_->bytes)),
        sweep_.compared,    sweep_.keep_state,
        sweep_.skip_abends, options.port_text,
        options.search,     options.ignored};
    report_.shard = sweep_.shard;
    report_.shards = sweep_.shards;
    report_.max_steps = sweep_.machine.max_steps;
    report_.compared_anything |= options.ignored.empty() && stores_into_arguments(tracer_, plan_);
    report_.uncompared = uncompared_effects(tracer_, plan_, sweep_.keep_state);
    for (const auto& name : options.ignored) report_.uncompared.push_back(name + ", which --ignore names");
  }

  Report run() {
    const std::uint64_t made = run_in_order(plan_, sweep_, [this]() -> Worker {
      auto bench = std::make_shared<Bench>(*this);
      report_.notes = bench->port.notes();
      return [this, bench](auto first, auto count, const auto& cancelled) {
        return work(*bench, first, count, cancelled);
      };
    });
    if (!report_.ended_early && made < plan_.last() - plan_.first())
      report_.ended_early = Verdict::interrupted;
    for (const auto& name : inputs_.unvaried()) {
      report_.notes.push_back(
          fmt::format("the original reads {}, so what that holds beforehand was never varied", name));
    }

    for (auto& output : report_.outputs) {
      for (auto* sample : {&output.worst_absolute, &output.worst_relative, &output.worst_ulps})
        describe(*sample);
    }
    describe(report_.first_failure);
    describe(report_.worst_failure);
    if (report_.halt) describe_inputs(report_.halt->sample);
    diagnose();
    report_.coverage = covered_files(*image_, entry_, coverage_);
    return std::move(report_);
  }

 private:
  // What one thread works with.
  struct Bench {
    explicit Bench(const Check& check)
        : port(check.library_, check.plan_, check.options_),
          runner(check.image_, check.entry_, check.plan_, check.sweep_),
          block(check.plan_) {}
    PortProcess port;
    Runner runner;
    Block block;
    // Once a call has failed:
    std::optional<Ties> ties;
    std::optional<bool> fails_anyway;
  };

  Yield work(Bench& bench, std::uint64_t first, std::size_t count, const Cancelled& cancelled) {
    Block& block = bench.block;
    Coverage coverage(image_->end());
    inputs_.prepare(block, first, count);
    bench.runner.run(block, cancelled, &coverage);
    const auto failure = bench.port.run(block, cancelled);
    block.skipped.resize(block.skipped_before(block.count));

    const std::size_t calls = block.count + block.skipped.size();
    Report part = comparer_.compare(block, bench.port.output(0));
    if (const TiedCalls ties = part.agree == part.calls ? TiedCalls{} : settle_ties(bench, cancelled);
        ties.calls != 0) {
      part = comparer_.compare(block, bench.port.output(0));
      part.ties = ties;
    }
    if (failure || block.abend) {
      part.ended_early = failure ? failure->verdict : Verdict::guest_ended_abnormally;
      part.halt = {{first + calls}, failure ? failure->reason : block.abend->report};
      const bool endless = block.abend && block.abend->code == "S322";
      coverage = coverage_of(sweep_.keep_state ? 0 : first, first + calls + (endless ? 0 : 1));
    }
    return {calls, [this, part = std::move(part), coverage = std::move(coverage)] {
              report_.add(part);
              coverage_.add(coverage);
            }};
  }

  // Inputs that the user chose are judged as they are.
  TiedCalls settle_ties(Bench& bench, const Cancelled& cancelled) const {
    const auto& drawn = inputs_.variation().variables();
    if (!options_.search || options_.port_bits || sweep_.keep_state ||
        std::all_of(drawn.begin(), drawn.end(), [](const Variable* one) { return one->range->whole(); }))
      return {};
    TiedCalls tied;
    for (std::size_t n = 0; n < bench.block.count; ++n) {
      if (!differs_grossly(bench, n)) continue;
      if (!bench.fails_anyway.has_value()) bench.fails_anyway = opening_fails(cancelled);
      if (*bench.fails_anyway) break;
      if (const auto place = settle_tie(bench, n))
        tied.add({1, *place, describe_call(plan_, bench.block.input(n))});
    }
    return tied;
  }

  [[nodiscard]] bool differs_grossly(const Bench& bench, std::size_t n) const {
    return comparer_.gap(bench.block.input(n), bench.block.output(n), bench.port.output(n)) ==
           Comparer::Gap::gross;
  }

  // If the port decided a tie otherwise, the block gets what the original gives when it does the same.
  std::optional<std::string> settle_tie(Bench& bench, std::size_t n) const {
    Block& block = bench.block;
    if (block.steps[n] > Ties::longest_call) return std::nullopt;
    if (!bench.ties) bench.ties.emplace(image_, entry_, plan_, sweep_.machine);
    return bench.ties->reconsider(block.input(n), [&](const Bytes& output) {
      if (comparer_.gap(block.input(n), output.data(), bench.port.output(n)) != Comparer::Gap::none)
        return false;
      std::copy(output.begin(), output.end(), block.output(n));
      return true;
    });
  }

  // Ties are slow to find, and in vain for a port that is plainly wrong. Every shard judges that by the same
  // calls.
  [[nodiscard]] bool opening_fails(const Cancelled& cancelled) const {
    Bench bench(*this);
    inputs_.prepare(bench.block, 0,
                    std::min<std::uint64_t>({opening_calls, plan_.total(), largest_block(plan_)}));
    bench.runner.run(bench.block, cancelled);
    if (bench.block.abend || bench.port.run(bench.block, cancelled)) return true;
    for (std::size_t n = 0; n < bench.block.count; ++n) {
      if (differs_grossly(bench, n) && !settle_tie(bench, n)) return true;
    }
    return false;
  }

  // Coverage must not count the calls after a halt, which depend on how the sweep was cut into blocks.
  [[nodiscard]] Coverage coverage_of(std::uint64_t first, std::uint64_t last) const {
    Coverage coverage(image_->end());
    Runner runner(image_, entry_, plan_, sweep_);
    for (Block block(plan_); first < last; first += largest_block(plan_)) {
      inputs_.prepare(block, first, std::min<std::uint64_t>(last - first, largest_block(plan_)));
      runner.run(
          block, [] { return false; }, &coverage);
    }
    return coverage;
  }

  // It depends on the failing call alone, so the shard that has that call finds what a whole run would.
  void diagnose() {
    const Verdict verdict = report_.first_failure ? Verdict::differs : report_.verdict();
    const Sample* failure = report_.first_failure ? &*report_.first_failure : nullptr;
    if (failure == nullptr && report_.halt && verdict != Verdict::port_hung) failure = &report_.halt->sample;
    if (failure == nullptr || sweep_.keep_state || plan_.total() == 1 || stopped()) return;

    const Bytes record = inputs_.record(failure->call);
    Sweep brief = sweep_;
    brief.engine = Engine::scalar;
    brief.skip_abends = false;
    // A simpler input may never return.
    const bool endless = tracer_.trace(record).endless;
    brief.machine.max_steps = tracer_.step_limit();
    if (endless && verdict == Verdict::guest_ended_abnormally) return;
    if (endless) brief.machine.max_steps = sweep_.machine.max_steps;
    Runner runner(image_, entry_, plan_, brief);
    PortProcess port(library_, plan_, options_);
    Trials trials(runner, port, comparer_, plan_, [this] { return stopped(); });
    Diagnosis& diagnosis = report_.diagnosis.emplace();
    const Verdict alone = trials.run(record).verdict;
    diagnosis.repeats = alone != Verdict::agrees;
    if (alone != verdict) return;

    trials.renew();
    const Bytes simplest = shrink(trials, plan_, record);
    trials.renew();
    if (simplest != record)
      diagnosis.simplest = simplest_sample(*failure, simplest, trials.run(simplest).difference);
    diagnosis.branches = telling_branches(trials, tracer_, plan_, inputs_, {record, simplest}, verdict);
  }

  [[nodiscard]] bool stopped() const { return sweep_.stop != nullptr && *sweep_.stop; }

  [[nodiscard]] Sample simplest_sample(const Sample& failure, const Bytes& record,
                                       const std::optional<Sample>& difference) const {
    Sample sample = difference.value_or(Sample{});
    if (difference) comparer_.describe_values(sample);
    sample.call = failure.call;
    sample.inputs = describe_simplest(plan_, record.data());
    // The call that it was shrunk from leads to it again.
    const auto words =
        call_words(plan_, sweep_, record.data(), options_.port_bits ? Floats::as_bits : Floats::as_doubles);
    sample.replay = words ? command(*words) : command(words_for_only(sweep_, failure.call));
    return sample;
  }

  [[nodiscard]] std::string command(const std::vector<std::string>& call) const {
    std::vector<std::string> words{"s360", "check"};
    words.insert(words.end(), options_.replay_words.begin(), options_.replay_words.end());
    words.insert(words.end(), {"--entry", report_.setup.entry, "--port", report_.setup.port});
    const Tolerance& tolerance = options_.tolerance;
    for (const auto& [option, limit] : {std::pair{"--ulps", tolerance.ulps},
                                        {"--abs", tolerance.absolute},
                                        {"--rel", tolerance.relative}}) {
      if (limit) words.insert(words.end(), {option, fmt::format("{}", *limit)});
    }
    if (options_.port_bits) words.emplace_back("--port-bits");
    if (options_.port_text) words.emplace_back("--port-text");
    for (const auto& name : options_.ignored) words.insert(words.end(), {"--ignore", name});
    if (!options_.search) words.emplace_back("--no-search");
    words.insert(words.end(), call.begin(), call.end());
    return shell_command(words);
  }

  void describe_inputs(Sample& sample) const {
    const Bytes record = inputs_.record(sample.call);
    sample.replay = command(replay_words(plan_, sweep_, sample.call, record.data()));
    sample.inputs = describe_call(plan_, record.data());
    if (sweep_.keep_state)
      sample.inputs =
          fmt::format("call {}{}", sample.call, plan_.variables().empty() ? "" : ", " + sample.inputs);
  }

  void describe(std::optional<Sample>& sample) const {
    if (!sample) return;
    describe_inputs(*sample);
    comparer_.describe_values(*sample);
  }

  std::shared_ptr<const Image> image_;
  Address entry_;
  const CheckOptions& options_;
  Plan plan_;
  Sweep sweep_;
  Tracer tracer_;
  Comparer comparer_;
  PortLibrary library_;
  Inputs inputs_;
  Report report_;
  Coverage coverage_;
};

}  // namespace
}  // namespace host

CheckResult check(const Program& program, std::string_view entry, const Port& port,
                  const CheckOptions& options) {
  host::refuse_if_senseless(options.tolerance);
  return CheckResult{std::make_shared<host::Report>(host::Check(program, entry, port, options).run())};
}

}  // namespace s360
