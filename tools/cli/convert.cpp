#include <fmt/core.h>

#include <optional>
#include <string>
#include <utility>

#include "asm/text/files.hpp"
#include "asm/text/text.hpp"
#include "host/convert/source.hpp"
#include "host/media/containers/container.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/json.hpp"
#include "tools/cli/program_options.hpp"
#include "tools/cli/terminal.hpp"
#include "tools/cli/watch.hpp"

namespace s360::cli {
namespace {

namespace convert = host::convert;

class ConvertCommand {
 public:
  void declare(Command& command) {
    command.positional("FILE", file_,
                       "Records, a data set on a tape, or with --to-records CSV; - is standard input");
    command.option({"--layout", "FIELDS", "DS operands such as F,3D,CL8,PRICE=PL4S2,_=XL6; or FILE[:DSECT]"},
                   layout_);
    command.option(
        {"--recfm", "F|V|VB|VBS", "The record format, if it is not F or a tape's label gives none"}, recfm_);
    command.option({"--out", "OUT", "Write to this file; in NumPy's format if it ends in .npy"}, out_);
    command.flag("--to-records", to_records_, "Turn CSV into records");
    command.option({"--skip", "BYTES", "Pass over a header of so many bytes"}, options_.skip_bytes);
    command.option({"--skip-records", "N", "Then pass over so many records"}, options_.skip_records);
    command.option({"--records", "N", "Convert only so many records"}, records_);
    command.flag("--ragged", options_.ragged, "Variable records may be shorter than the layout");
    command.flag("--ascii", options_.ascii, "Text is ASCII or Latin-1, not EBCDIC");
    command.flag("--sas", options_.sas,
                 "Read a SAS transport file, with its missing values; it needs no --layout");
    command.flag("--double", options_.doubles, "Give NumPy short floats as float64, which holds them all");
    source_.declare(command);
    command.json_flag(json_);
    command.example("s360 convert line.sgy --skip 3600 --layout _=XL240,1500E --out line.npy");
    command.example("s360 convert orders.csv --layout F,CL20,PL5S2 --to-records --out orders.bin");
    command.action([this, &command] {
      if (command.given("--records")) options_.records = records_;
      return run();
    });
  }

 private:
  struct Interruption {};

  Status run() try {
    prepare();
    if (!out_.empty()) output_.emplace(out_);
    const convert::Tally tally = convert_all();
    if (Watch::interrupted()) throw Interruption{};
    if (output_) output_->commit();
    if (json_) end_json(tally_json(tally));
    if (std::fflush(stdout) != 0) throw Error("cannot write to standard output");
    report(tally);
    return Status::success;
  } catch (const Interruption&) {
    print_warning(output_ ? fmt::format("interrupted; {} is left as it was", out_) : "interrupted");
    return Status::interrupted;
  } catch (const Error& error) {
    if (!json_begun_) throw;
    end_json({{"error", error.what()}});
    print_error(error.what());
    return Status::bad_input;
  }

  void prepare() {
    if (layout_.empty() && (!options_.sas || to_records_))
      throw Error("give the fields, as in --layout F,3D,CL8");
    if (!layout_.empty())
      options_.fields = convert::read_fields(layout_, source_.assembly_options(Architecture::s370));
    if (!recfm_.empty()) options_.blocking = host::parse_layout(recfm_);
    options_.ascii |= options_.sas;
    if (out_ == "-") out_.clear();
    if (!out_.empty())
      refuse_to_replace(out_, {host::container_file(file_), layout_, layout_.substr(0, layout_.rfind(':'))});
    if (options_.doubles && !writes_npy()) throw Error("--double is for an --out that ends in .npy");
    if (!to_records_) return;
    if (options_.skip_bytes != 0 || options_.skip_records != 0 || options_.records)
      throw Error("--skip, --skip-records and --records are for reading records, not for --to-records");
    if (writes_npy()) throw Error("--to-records writes records, not NumPy's format");
    if (out_.empty() && (json_ || is_terminal(stdout))) throw Error("--to-records needs --out");
  }

  [[nodiscard]] bool writes_npy() const { return lower(out_).ends_with(".npy"); }

  convert::Tally convert_all() {
    Watch watch{to_records_ ? "rows" : "bytes"};
    // A bar would be mixed up with rows on the same terminal.
    options_.progress = [&watch, shown = output_ || !is_terminal(stdout)](std::uint64_t done,
                                                                          std::uint64_t total) {
      if (Watch::interrupted()) throw Interruption{};
      if (shown) watch.show(done, total);
    };
    const auto write = [this](std::string_view bytes) {
      output_ ? output_->write(bytes) : print_whole(bytes);
    };
    if (to_records_) return convert::to_records(file_, options_, write);
    convert::RecordSource source{file_, options_};
    const convert::Tally tally =
        writes_npy()
            ? convert::to_npy(source, options_, write, [this](auto bytes) { output_->rewrite_start(bytes); })
            : write_text(source, write);
    next_member_ = source.next_member();
    return tally;
  }

  convert::Tally write_text(convert::RecordSource& source, const convert::Write& write) {
    json_begun_ = json_ && !output_;
    if (json_begun_) print_whole("{");
    return convert::to_text(source, options_, json_begun_ ? convert::Notation::json : convert::Notation::csv,
                            write);
  }

  [[nodiscard]] Json tally_json(const convert::Tally& tally) const {
    return {{"records", tally.records},
            {"rounded", tally.rounded},
            {"overflowed", tally.overflowed},
            {"underflowed", tally.underflowed},
            {"missing", options_.sas ? tally.missing : 0}};
  }

  void end_json(const Json& members) const {
    const std::string text = members.dump(-1, ' ', false, Json::error_handler_t::replace);
    print_whole((json_begun_ ? ", " + text.substr(1) : text) + "\n");
  }

  void report(const convert::Tally& tally) const {
    std::string losses;
    const auto add = [&](std::uint64_t count, std::string_view what) {
      if (count != 0)
        losses += fmt::format("{}{} {} {}", losses.empty() ? "" : "; ", count,
                              count == 1 ? "value was" : "values were", what);
    };
    add(tally.rounded, to_records_ ? "rounded to the nearest hex float" : "rounded to the nearest in IEEE");
    add(tally.overflowed, "above float32's range and became infinity");
    add(tally.underflowed, "below float32's range and became zero");
    if (tally.overflowed + tally.underflowed != 0) losses += "; --double keeps short floats exact";
    if (!options_.sas) add(tally.missing, "zero in the form of SAS's missing value; --sas tells them apart");
    if (!losses.empty()) print_warning(losses);
    if (next_member_)
      print_warning(fmt::format("another data set follows; --skip {} converts it", *next_member_));
    if (tally.assumed_header) print_warning("every field is text, so the first row was taken for a header");
  }

  std::string file_;
  std::string layout_;
  std::string recfm_;
  std::string out_;
  std::uint64_t records_ = 0;
  bool to_records_ = false;
  bool json_ = false;
  SourceOptions source_;
  convert::Options options_;
  std::optional<OutputFile> output_;
  bool json_begun_ = false;
  std::optional<std::uint64_t> next_member_;
};

}  // namespace

void add_convert(Command& s360) {
  Command& command =
      s360.subcommand("convert", "Turn records of hex floats and other fields into CSV or .npy, and back");
  command.keep<ConvertCommand>().declare(command);
}

}  // namespace s360::cli
