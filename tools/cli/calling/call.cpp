#include <fmt/core.h>

#include <map>
#include <utility>

#include "asm/text/files.hpp"
#include "host/check/shell.hpp"
#include "host/sweep/replay.hpp"
#include "host/sweep/runner.hpp"
#include "host/sweep/schedule.hpp"
#include "host/sweep/step_limit.hpp"
#include "tools/cli/calling/single_call.hpp"
#include "tools/cli/calling/sweep_options.hpp"
#include "tools/cli/calling/sweep_output.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/terminal.hpp"

namespace s360::cli {
namespace {

struct CallCommand {
  ProgramOptions program;
  CallOptions call;
  SweepOptions sweep;
  CsvStyle style;
  std::string raw;
  bool json = false;
};

class SweptCall {
 public:
  explicit SweptCall(CallCommand& options)
      : options_(options),
        image_(options.call.load(options.program)),
        entry_(options.program.entry_address(*image_)),
        sweep_(options.sweep.sweep(options.program, options.call)),
        plan_(sweep_, false, image_) {
    sweep_ = host::with_learnt_step_limit(sweep_, image_, entry_, plan_);
    if (options.raw.empty()) return;
    refuse_to_replace(options.raw, options.program.files);
    refuse_to_replace(options.raw, {sweep_.input});
    raw_.emplace(options.raw);
  }

  Status run() {
    const std::uint64_t calls = make_calls();
    const bool whole = calls == plan_.last() - plan_.first();
    if (options_.json) end_json(calls, whole);
    std::fflush(stdout);
    for (const auto& [code, count] : skipped_)
      print_warning(fmt::format("skipped {} calls that ended with {}", count, code));
    if (abend_) {
      const std::uint64_t call = plan_.first() + calls;
      const host::Bytes record = plan_.record(call);
      fmt::print(stderr, "The call with {} ended abnormally. Its arguments: {}\n{}",
                 describe_call(plan_, record.data()),
                 host::shell_command(replay_words(plan_, sweep_, call, record.data())), abend_->report);
    } else if (!whole) {
      print_warning(fmt::format("interrupted after {} of {} calls", calls, plan_.last() - plan_.first()));
    }
    // Part of a sweep is kept, but never at the cost of an older file.
    if (raw_ && (whole || !std::filesystem::is_regular_file(options_.raw))) {
      raw_->commit();
    } else if (raw_) {
      print_warning(options_.raw + " is left as it was");
    }
    if (abend_) return Status::abnormal_end;
    return whole ? Status::success : Status::interrupted;
  }

 private:
  struct Bench {
    explicit Bench(const SweptCall& call)
        : runner(call.image_, call.entry_, call.plan_, call.sweep_), block(call.plan_) {}
    host::Runner runner;
    host::Block block;
  };

  std::uint64_t make_calls() {
    // A bar would be mixed up with rows on the same terminal.
    const Watch watch(sweep_, raw_ || !is_terminal(stdout));
    return host::run_in_order(plan_, sweep_, [this]() -> host::Worker {
      return [this, bench = std::make_shared<Bench>(*this)](std::uint64_t first, std::size_t count,
                                                            const host::Cancelled& cancelled) {
        host::Block& block = bench->block;
        block.prepare(first, count);
        bench->runner.run(block, cancelled);
        return host::Yield{block.count + block.skipped.size(),
                           [this, text = format(block), abend = block.abend, skipped = block.skipped] {
                             write(text);
                             abend_ = abend;
                             for (const auto& call : skipped) ++skipped_[call.code];
                           }};
      };
    });
  }

  [[nodiscard]] std::string format(const host::Block& block) const {
    if (raw_) return raw_records(block);
    return options_.json ? json_rows(block) : csv_rows(block, options_.style);
  }

  void write(std::string_view text) {
    begin_output();
    if (raw_) return raw_->write(text);
    // The first element of an array has no comma before it.
    if (options_.json && !text.empty() && !std::exchange(has_rows_, true)) text.remove_prefix(1);
    print_whole(text);
  }

  // Not before the first results, so that a sweep which cannot start prints nothing but its error.
  void begin_output() {
    if (std::exchange(begun_, true)) return;
    if (options_.json) print_whole(raw_ ? "{" : "{\"results\": [");
    if (!options_.json && !raw_) print_whole(csv_header(plan_, options_.style));
  }

  void end_json(std::uint64_t calls, bool whole) {
    begin_output();
    Json tail{{"calls", calls}, {"complete", whole}};
    if (sweep_.skip_abends) tail["skipped"] = skipped_;
    if (abend_)
      tail["abend"] = {{"code", abend_->code},
                       {"inputs", describe_call(plan_, plan_.record(plan_.first() + calls).data())},
                       {"report", abend_->report}};
    print_whole((raw_ ? "" : "\n], ") + tail.dump(-1, ' ', false, Json::error_handler_t::replace).substr(1) +
                "\n");
  }

  const CallCommand& options_;
  std::shared_ptr<const host::Image> image_;
  host::Address entry_;
  Sweep sweep_;
  host::Plan plan_;
  std::optional<OutputFile> raw_;
  std::optional<host::FailedCall> abend_;
  std::map<std::string, std::uint64_t> skipped_;
  bool begun_ = false;
  bool has_rows_ = false;
};

}  // namespace

void add_call(Command& s360) {
  Command& command = s360.subcommand("call", "Call a routine with typed arguments, once or over a sweep");
  auto& options = command.keep<CallCommand>();
  options.program.declare(command, Need::optional, Need::required);
  options.call.declare(command);
  options.program.trace.declare(command);
  options.sweep.declare(command);
  command.option(
      {"--raw", "OUT", "Write each call's argument bytes and returned value to a file, in place of CSV"},
      options.raw);
  command.flag("--hex", options.style.hex, "Give a sweep's values as their bits");
  command.flag("--details", options.style.details,
               "Add a sweep's inputs before each call, and its instruction count");
  command.json_flag(options.json);
  command.example("s360 call --entry KEPLER -- D:1 D:.5 F 3D");
  command.example("s360 call --entry SINCOS --set FR0=D:1");
  command.example("s360 call --entry DSIN --returns D -- D:0..3.14/100");
  command.action([&] {
    if (!options.sweep.wanted(options.call) && options.raw.empty())
      return call_once(options.program, options.call, options.json);
    if (options.program.trace.wanted())
      throw Error("--trace and --profile are for a single call, not a sweep");
    return SweptCall(options).run();
  });
}

}  // namespace s360::cli
