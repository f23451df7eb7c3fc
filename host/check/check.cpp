#include "s360/check.hpp"

#include <fmt/core.h>

#include <cmath>
#include <map>

#include "asm/text/text.hpp"
#include "host/check/comparer.hpp"
#include "host/check/port/native.hpp"
#include "host/check/port/process.hpp"
#include "host/check/shell.hpp"
#include "host/sweep/hash.hpp"
#include "host/sweep/replay.hpp"
#include "host/sweep/runner.hpp"

namespace s360 {
namespace host {
namespace {

bool is_conditional_branch(const Image& image, Address address) {
  const std::uint8_t opcode = image.bytes[address - image.origin];
  const std::uint8_t second = image.bytes[address - image.origin + 1];
  const emu::Instruction* row = emu::find_instruction(opcode, second);
  if (row == nullptr || row->second != emu::Second::target ||
      (row->format == emu::Format::RR && second % 16 == 0))
    return false;
  if (row->first == emu::First::mask) return second / 16 != 0 && second / 16 != 15;
  return row->meaning.starts_with("branch_on");
}

// The user's own files; or the library's members, if the entry is theirs.
std::vector<CoveredFile> covered_files(const Image& image, Address entry, const Coverage& coverage) {
  const Image::Section* home = image.section_at(entry);
  std::vector<CoveredFile> files;
  std::map<const assembler::SourceFile*, std::size_t> positions;
  for (const auto& [address, statement, file, from_library] : image.lines) {
    if (!statement->instruction || (from_library && (home == nullptr || !home->from_library))) continue;
    const auto [position, added] = positions.emplace(file, files.size());
    if (added) files.push_back({file->name, file->lines});
    const std::uint8_t marks = coverage.at(address);
    files[position->second].statements.push_back(
        {statement->line, statement->text, statement->generated, is_conditional_branch(image, address),
         (marks & Coverage::went_on) != 0, (marks & Coverage::branched) != 0});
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
        comparer_(plan_, options),
        library_(port, entry),
        report_(comparer_.blank()),
        coverage_(image_->end()) {
    const Sweep& sweep = options.sweep;
    report_.setup = {
        upper(entry),      port.name,
        sweep.arguments,   sweep.registers,
        sweep.returns,     sweep.seed,
        plan_.total(),     options.tolerance,
        options.port_bits, fmt::format("{:016X}", fingerprint(plan_.input_fingerprint(), image_->bytes))};
    report_.shard = sweep.shard;
    report_.shards = sweep.shards;
  }

  Report run() {
    const std::uint64_t made = run_in_order(plan_, options_.sweep, [this]() -> Worker {
      return [this, bench = std::make_shared<Bench>(*this)](auto first, auto count, const auto& cancelled) {
        return work(*bench, first, count, cancelled);
      };
    });
    if (!report_.ended_early && made < plan_.last() - plan_.first())
      report_.ended_early = Verdict::interrupted;

    for (auto& output : report_.outputs) {
      for (auto* sample : {&output.worst_absolute, &output.worst_relative, &output.worst_ulps})
        describe_values(*sample);
    }
    describe_values(report_.first_failure);
    describe_values(report_.worst_failure);
    if (report_.halt) describe_call(report_.halt->sample);
    report_.coverage = covered_files(*image_, entry_, coverage_);
    return std::move(report_);
  }

 private:
  // What one thread works with.
  struct Bench {
    explicit Bench(const Check& check)
        : port(check.library_, check.plan_, check.options_),
          runner(check.image_, check.entry_, check.plan_, check.options_.sweep),
          block(check.plan_) {}
    PortProcess port;
    Runner runner;
    Block block;
  };

  Yield work(Bench& bench, std::uint64_t first, std::size_t count, const Cancelled& cancelled) {
    Block& block = bench.block;
    Coverage coverage(image_->end());
    block.prepare(first, count);
    bench.runner.run(block, cancelled, &coverage);
    const auto failure = bench.port.run(block, cancelled);

    const std::size_t calls = block.count;
    Report part = comparer_.compare(block, bench.port.output(0));
    if (failure || block.abend) {
      part.ended_early = failure ? failure->verdict : Verdict::guest_ended_abnormally;
      part.halt = {{first + calls}, failure ? failure->reason : block.abend->report};
      // Coverage must not count the calls after the halt, which depend on how the sweep was cut into blocks.
      coverage = Coverage(image_->end());
      const bool endless = block.abend && block.abend->code == "S322";
      block.prepare(first, calls + (endless ? 0 : 1));
      bench.runner.run(
          block, [] { return false; }, &coverage);
    }
    return {calls, [this, part = std::move(part), coverage = std::move(coverage)] {
              report_.add(part);
              coverage_.add(coverage);
            }};
  }

  void describe_call(Sample& sample) const {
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
    const auto call = replay_words(plan_, options_.sweep, sample.call, plan_.record(sample.call).data());
    words.insert(words.end(), call.begin(), call.end());
    sample.replay = shell_command(words);
    sample.inputs = host::describe_call(plan_, plan_.record(sample.call).data());
  }

  void describe_values(std::optional<Sample>& sample) const {
    if (!sample) return;
    describe_call(*sample);
    const Parameter& parameter = plan_.parameters()[sample->parameter];
    const Element element = parameter.element();
    const auto as_guest = [&](const Bytes& bytes) {
      return fmt::format("{} (X'{}')", format_value(element.type, bytes), to_hex(bytes));
    };
    sample->output = parameter.element_name(sample->element);
    sample->original = as_guest(sample->original_bytes);
    Bytes port = sample->port_bytes;
    if (is_native_number(element) && is_float(element.type) && !options_.port_bits) {
      sample->port = fmt::format("{:.{}g}", static_cast<double>(native_value(element, false, port.data())),
                                 element.type == 'D' ? 17 : 9);
      return;
    }
    if (is_native_number(element)) std::reverse(port.begin(), port.end());
    sample->port = as_guest(port);
  }

  std::shared_ptr<const Image> image_;
  Address entry_;
  const CheckOptions& options_;
  Plan plan_;
  Comparer comparer_;
  PortLibrary library_;
  Report report_;
  Coverage coverage_;
};

}  // namespace
}  // namespace host

CheckResult check(const Program& program, std::string_view entry, const Port& port,
                  const CheckOptions& options) {
  for (const auto& limit : {options.tolerance.ulps, options.tolerance.absolute, options.tolerance.relative}) {
    if (limit && (!std::isfinite(*limit) || *limit < 0))
      throw Error("a tolerance must be a finite number, and not negative");
  }
  return CheckResult{std::make_shared<host::Report>(host::Check(program, entry, port, options).run())};
}

}  // namespace s360
