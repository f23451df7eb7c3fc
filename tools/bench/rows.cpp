#include "tools/bench/rows.hpp"

#include <algorithm>
#include <memory>

#include "s360/assembler.hpp"

namespace s360::bench {

test::Ran must_run(const Words& words) {
  test::Ran ran = test::run(words);
  if (ran.status != 0) throw Error(words.front() + " failed: " + ran.err);
  return ran;
}

double nanoseconds_to_run(const Words& words) { return static_cast<double>(must_run(words).elapsed.count()); }

double peak_memory(Words words) {
  words.insert(words.begin(), {"time", "-f", "%M"});
  const std::string lines = must_run(words).err;
  // Progress may stand above the figure.
  return std::stod(lines.substr(lines.rfind('\n', lines.size() - 2) + 1));
}

Measure fastest_of(std::vector<Measure> ways) {
  struct Runner {
    Measure measure;
    double best = 1e300;
  };
  const auto field = std::make_shared<std::vector<Runner>>();
  for (auto& way : ways) field->push_back({std::move(way)});
  return [field] {
    // Heats, in which the faster third goes on, so that one lucky or unlucky time does not decide.
    while (field->size() > 1) {
      for (auto& runner : *field) runner.best = std::min(runner.best, runner.measure());
      std::sort(field->begin(), field->end(), [](const auto& a, const auto& b) { return a.best < b.best; });
      field->resize((field->size() + 2) / 3);
    }
    return field->front().measure();
  };
}

}  // namespace s360::bench
