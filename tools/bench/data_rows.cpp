// Numbers in and out: CSV beside awk, and a file of hex floats beside copying it and beside segyio.
#include <fmt/core.h>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <random>
#include <string>

#include "asm/text/files.hpp"
#include "emu/storage.hpp"
#include "s360/hfp/ieee.hpp"
#include "tools/bench/rows.hpp"

namespace s360::bench {
namespace {

constexpr std::uint64_t orbit_rows = 500'000;
constexpr std::size_t segy_header = 3600;
constexpr std::size_t trace_header = 240;
constexpr std::size_t samples = 2500;
constexpr std::size_t trace_size = trace_header + (4 * samples);
constexpr std::size_t gigabyte_of_traces = 1'000'000'000 / trace_size;

// The files are large, so each is made when a row first wants it.
class DataFiles {
 public:
  std::string orbits(std::uint64_t rows) const {
    return made(fmt::format("{}.csv", rows), [&](OutputFile& file, std::mt19937_64& random) {
      std::uniform_real_distribution<double> fraction;
      file.write("M,e\n");
      for (std::uint64_t n = 0; n < rows; ++n)
        file.write(fmt::format("{:.6f},{:.6f}\n", 6.28 * fraction(random), 0.98 * fraction(random)));
    });
  }

  std::string segy(std::size_t traces) const {
    return made(fmt::format("{}.sgy", traces), [&](OutputFile& file, std::mt19937_64& random) {
      const auto put = [](std::string& bytes, std::size_t at, auto value) {
        emu::store_big_endian(reinterpret_cast<std::uint8_t*>(&bytes[at]), value);
      };
      std::string header(segy_header, '\0');
      put(header, 3220, std::uint16_t{samples});
      put(header, 3224, std::uint16_t{1});  // the code for hex float
      file.write(header);
      // More than a branch predictor can learn.
      std::vector<std::string> some(1000, std::string(trace_size, '\0'));
      std::normal_distribution<double> amplitude{0, 1000};
      for (auto& trace : some) {
        for (std::size_t at = trace_header; at < trace_size; at += 4)
          put(trace, at, hfp::from_double<hfp::Short>(amplitude(random)).value_or(hfp::Short{}).bits);
      }
      for (std::size_t n = 0; n < traces; ++n) file.write(some[n % some.size()]);
    });
  }

  [[nodiscard]] std::string output() const { return scratch_.path("out.npy"); }

 private:
  template <class Fill> std::string made(const std::string& name, Fill fill) const {
    std::string path = scratch_.path(name);
    if (std::filesystem::exists(path)) return path;
    OutputFile file{path};
    std::mt19937_64 random{1972};
    fill(file, random);
    file.commit();
    // Or the disk would still be busy with it while others are timed.
    must_run({"sync", path});
    return path;
  }

  test::Scratch scratch_;
};

using DataCommand = std::function<Words(const std::string& file)>;

Words silenced(Words words) {
  words.insert(words.begin(), {"sh", "-c", R"(LC_ALL=C exec "$@" >/dev/null)", "sh"});
  return words;
}

DataCommand awk_command(const std::string& action) {
  return [=](const std::string& file) { return Words{"awk", "-F,", "-v", "OFS=,", action, file}; };
}

}  // namespace

std::vector<Row> data_rows(const Words& decks) {
  const auto files = std::make_shared<const DataFiles>();
  const auto per_row = [=](const DataCommand& command) -> Measure {
    return [=] { return nanoseconds_to_run(silenced(command(files->orbits(orbit_rows)))) / orbit_rows; };
  };
  // Six digits are quicker for awk to print than the seventeen that we do.
  const Measure awk = fastest_of(
      {per_row(awk_command("{ print $1 + 0, $2 + 0, $1 + $2, $1 - $2, $1 * $2 }")),
       per_row(awk_command(R"({ printf "%g,%g,%g,%g,%g\n", $1, $2, $1 + $2, $1 - $2, $1 * $2 })"))});
  const DataCommand solve = [=](const std::string& file) {
    const std::string listing =
        decks.empty() ? "" : std::filesystem::path{decks.front()}.parent_path().string();
    return Words{"env", "S360_LISTING=" + listing, test::s360_program(), "kepler", "solve", "--input", file};
  };
  const DataCommand call = [=](const std::string& file) {
    Words words{
        test::s360_program(), "call", "--entry", "KEPLER", "--input", file, "--", "D:@M", "D:@e", "F", "3D"};
    words.insert(words.begin() + 2, decks.begin(), decks.end());
    return words;
  };

  const DataCommand convert = [=](const std::string& file) {
    return Words{test::s360_program(),
                 "convert",
                 file,
                 "--skip",
                 std::to_string(segy_header),
                 "--layout",
                 fmt::format("_=XL{},{}E", trace_header, samples),
                 "--out",
                 files->output()};
  };
  const auto on_a_gigabyte = [=](const DataCommand& command) -> Measure {
    return [=] {
      const double time = nanoseconds_to_run(command(files->segy(gigabyte_of_traces))) / 1e6;
      std::filesystem::remove(files->output());
      return time;
    };
  };
  const auto copy = [=](const std::string& file) {
    return Words{"cp", "--reflink=never", file, files->output()};
  };
  // Only the reading is timed, not Python's start.
  const auto segyio = [=](const std::string& preparation) -> Measure {
    const std::string program = fmt::format(
        "import segyio, sys, time\nstart = time.perf_counter()\nfile = segyio.open(sys.argv[1], "
        "ignore_geometry=True)\n"
        "{}\nsamples = file.trace.raw[:]\nprint(1000 * (time.perf_counter() - start))",
        preparation);
    return [=] {
      return std::stod(must_run({"/usr/bin/python3", "-c", program, files->segy(gigabyte_of_traces)}).out);
    };
  };
  const auto convert_memory = [=](std::size_t traces) -> Measure {
    return [=] { return peak_memory(convert(files->segy(traces))); };
  };
  const auto csv_memory = [=](const DataCommand& command, std::uint64_t rows) -> Measure {
    return [=] { return peak_memory(silenced(command(files->orbits(rows)))); };
  };

  return {{"CSV, kepler solve beside awk", "ns a row", awk, per_row(solve)},
          {"CSV, call beside awk", "ns a row", awk, per_row(call)},
          {"Convert 1 GB beside copying it", "ms", on_a_gigabyte(copy), on_a_gigabyte(convert)},
          {"Convert 1 GB beside segyio reading it", "ms", fastest_of({segyio(""), segyio("file.mmap()")}),
           on_a_gigabyte(convert)},
          {"Memory, convert 1 GB beside 100 MB", "KiB", convert_memory(gigabyte_of_traces / 10),
           convert_memory(gigabyte_of_traces)},
          {"Memory, solve ten times the CSV rows", "KiB", csv_memory(solve, orbit_rows),
           csv_memory(solve, 10 * orbit_rows)},
          {"Memory, call on ten times the CSV rows", "KiB", csv_memory(call, orbit_rows),
           csv_memory(call, 10 * orbit_rows)}};
}

}  // namespace s360::bench
