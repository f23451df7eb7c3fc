#include "host/kepler/fortran_tests.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <memory>
#include <utility>
#include <vector>

#include "asm/text/files.hpp"
#include "host/abend/abend.hpp"
#include "host/job/step.hpp"
#include "host/job/translation.hpp"
#include "host/link/link.hpp"

namespace s360::host::kepler {
namespace {

// Test 1 takes about half of them.
constexpr std::uint64_t most_steps_in_a_test = 2'000'000'000;

class FortranTests {
 public:
  FortranTests(const std::string& listing, const fortran::Options& options)
      : folder_(listing), translators_{{}, options} {
    for (const char* file : {"keplr1.f", "kepler.alc", "dpsc.alc", "intimo.alc"})
      routines_.push_back(translated(file));
  }

  [[nodiscard]] std::uint32_t size_of_keplr1() const {
    const auto image = linked({});
    return image->section_at(image->entry("KEPLR1"))->length;
  }

  [[nodiscard]] std::string run(const std::string& test) const {
    const auto image = linked({translated(test)});
    std::string printed;
    const auto step =
        run_step(image, image->start, "", {.print = [&](auto text) { append_printed(printed, text); }},
                 {.max_steps = most_steps_in_a_test, .clock = Clock::steps});
    if (step.outcome.abnormal())
      throw TrialFailure(abend_report(step.process->image(), step.process->cpu(), step.outcome));
    return printed;
  }

 private:
  // KEPLR1 was timed on IBM's sine, whose place DPSC's DSIN and DCOS would take.
  [[nodiscard]] Assembly translated(const std::string& file) const {
    const std::string path = (folder_ / file).string();
    auto output = translators_.translate(read_file(path), path);
    if (output.failed()) throw AssemblyError(output.diagnostics);
    for (auto& module : output.modules)
      std::erase_if(module.entries,
                    [](const auto& each) { return each.name == "DSIN" || each.name == "DCOS"; });
    return Assembly{std::make_shared<const assembler::Output>(std::move(output))};
  }

  [[nodiscard]] std::shared_ptr<const Image> linked(std::vector<Assembly> files) const {
    files.insert(files.end(), routines_.begin(), routines_.end());
    return link_image(files, {}, Image::load_origin, {translators_.fortran.libraries});
  }

  std::filesystem::path folder_;
  Translators translators_;
  std::vector<Assembly> routines_;
};

// The numbers that follow each `mark`, where blanks do not count: 0.520D 01 is 5.2.
std::vector<double> figures_after(std::string_view mark, const std::string& printed, std::size_t count) {
  std::string text = printed;
  std::erase(text, ' ');
  std::vector<double> figures;
  for (auto at = text.find(mark); at != std::string::npos; at = text.find(mark, at + 1)) {
    std::string rest = text.substr(at + mark.size(), 16);
    std::replace(rest.begin(), rest.end(), 'D', 'E');
    double figure = 0;
    if (std::from_chars(rest.data(), rest.data() + rest.size(), figure).ec == std::errc{})
      figures.push_back(figure);
  }
  if (figures.size() != count)
    throw TrialFailure(fmt::format("a test should print {} figures, and printed this:\n{}", count, printed));
  return figures;
}

}  // namespace

std::string fortran_obstacle(const std::string& listing, const fortran::Options& options) {
  if (const auto name = fortran::member_name(options.compiler); options.libraries->find(name) == nullptr)
    return fmt::format("no library has IBM's compiler, {}; see fortran.md in the manual", name);
  if (listing.empty()) return "--listing DIR must name the folder that holds it";
  for (const char* file : {"test1.f", "test2.f", "keplr1.f"}) {
    if (const auto path = std::filesystem::path{listing} / file; !std::filesystem::exists(path))
      return "there is no " + path.string();
  }
  return "";
}

FortranFigures try_fortran(const std::string& listing, const fortran::Options& options) {
  const FortranTests tests{listing, options};
  const std::string accuracy = tests.run("test2.f");
  const auto worst = figures_after("=", accuracy, 6);
  const std::string timing = tests.run("test1.f");
  const auto times = figures_after("360/95", timing, 3);
  return {.residual = {worst[0], worst[1], worst[2]},
          .microseconds = times[0],
          .keplr1 = {.bytes = tests.size_of_keplr1(),
                     .residual = {worst[3], worst[4], worst[5]},
                     .microseconds = times[1],
                     .microseconds_with_sine = times[2]},
          .printed = timing + accuracy};
}

}  // namespace s360::host::kepler
