#include "tools/cli/debug/debuggee.hpp"

#include <fmt/core.h>

#include "tools/cli/debug/prompt.hpp"

namespace s360::cli {

Debuggee::Debuggee(DebugOptions& options)
    : options_(options),
      image_(options.is_call ? options.call.load(options.program)
                             : options.program.load(Architecture::s370)) {
  restart();
}

void Debuggee::restart() {
  auto run = std::make_unique<Run>();
  run->files = options_.run;
  const auto print = [](std::string_view text) { fmt::print("{}", text); };
  auto& process = run->process.emplace(image_, options_.program.machine,
                                       run->files.lend_files({print, options_.read_card}, *image_));
  const host::Address entry = options_.program.entry_address(*image_);
  if (options_.is_call) {
    const BegunCall call = options_.call.begin(process, image_, entry);
    run->start = host::started_call(entry, call.arguments, call.frame);
  } else {
    run->files.begin(process, entry);
    run->start = {entry};
  }
  run->session.emplace(process, stops_, options_.history_mib << 20);
  run_ = std::move(run);
}

host::Pause Debuggee::move(host::Motion motion, host::Direction direction) {
  constexpr std::uint64_t slice = 16;  // one MVCL can take long
  session().begin(motion, direction);
  host::Pause pause = host::Pause::moving;
  while (pause == host::Pause::moving && !take_interrupt()) pause = session().proceed(slice);
  if (pause == host::Pause::ended && !std::exchange(run_->saved, true))
    run_->files.save_files(session().outcome());
  return pause;
}

std::string Debuggee::ending() const {
  return host::ending_text(*run_->process, run_->session->outcome(), run_->start);
}

}  // namespace s360::cli
