// The page's files, assembled and linked as far as they will go.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/debug/ending.hpp"
#include "host/job/runner.hpp"
#include "host/link/image.hpp"
#include "host/link/libraries.hpp"
#include "tools/web/engine/engine.hpp"

namespace s360::web {

struct Settings {
  Architecture architecture = Architecture::s370;
  std::string entry;
  std::vector<std::string> arguments;  // with any, it is a call
  std::string parm;
};

// A process that is ready for its first step.
struct Loaded {
  std::shared_ptr<host::Process> process;
  host::Start start;
};

class Project {
 public:
  explicit Project(const Json& request, assembler::Listing listing = assembler::Listing::no);

  // Null after an error. That of a job is known once it has been loaded.
  [[nodiscard]] const std::shared_ptr<const host::Image>& image() const { return image_; }
  [[nodiscard]] bool can_run() const { return image_ || job_; }
  // Of a job it is the last program, and the steps before that are run. These two throw Error.
  Loaded load(host::Devices devices, Clock clock = Clock::host);
  void run(host::Devices devices, const host::RunProcess& finish);

  [[nodiscard]] AssemblyError failure() const { return AssemblyError{diagnostics_}; }
  [[nodiscard]] std::string listing() const;
  [[nodiscard]] Json diagnostics() const;
  [[nodiscard]] Json statements() const;
  void add_error(const Error& error);

 private:
  void place_files(const Json& files);
  void link();
  void lend_data_sets(host::Devices& devices) const;
  [[nodiscard]] host::JobOptions job_options(host::Devices devices);
  Loaded load_last_step(host::JobOptions options);

  Settings settings_;
  std::map<std::string, host::File> data_sets_;  // by DD name
  std::shared_ptr<const host::Libraries> libraries_;
  std::vector<Assembly> assemblies_;
  std::optional<host::Job> job_;
  std::string job_listing_;
  std::vector<Diagnostic> diagnostics_;
  std::shared_ptr<const host::Image> image_;
};

// The name by which the page knows a source file.
std::string page_name(const std::string& path);
// In Emscripten's file system, which is only memory. It serves as -I does.
inline constexpr std::string_view member_folder = "/members/";

}  // namespace s360::web
