// A job as a list of steps, with its procedures expanded and its backward references followed.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/job/statements.hpp"
#include "host/media/data_set.hpp"

namespace s360::host {

// One DD statement.
struct JobData {
  enum class Kind : std::uint8_t { dummy, in_stream, printed, named };
  enum class Status : std::uint8_t { fresh, old, extended };

  Kind kind = Kind::dummy;
  jcl::Cards cards;
  std::string name;  // DSN; that of a temporary data set begins with &
  std::string member;
  Status status = Status::fresh;
  bool deleted = false;  // when the step ends
  RecordLayout dcb;
  int line = 0;

  [[nodiscard]] bool permanent() const { return kind == Kind::named && !name.starts_with('&'); }
};

// The step is passed over if `code` stands in this relation to the return code of an earlier one.
struct StepTest {
  std::int32_t code = 0;
  bool if_less = false;
  bool if_equal = false;
  bool if_greater = false;
  std::vector<std::size_t> steps;  // none for every earlier step
};

struct JobStep {
  std::string name;                     // STEP, or STEP.PROCSTEP
  std::string program;                  // its name
  std::optional<JobData> program_data;  // PGM=*.STEP.DDNAME
  std::string parm;
  std::vector<StepTest> tests;
  bool after_abend = false;                          // COND=EVEN or ONLY
  bool otherwise = true;                             // all but COND=ONLY
  bool prepares = false;                             // a built-in procedure's compiler or linkage editor
  std::map<std::string, std::vector<JobData>> data;  // by DD name
  int line = 0;
};

struct Job {
  std::string file;
  std::vector<std::string> lines;
  std::vector<StepTest> tests;  // of the JOB statement
  std::vector<JobStep> steps;
};

// Throws jcl::JclError.
Job read_job(std::string file, std::vector<std::string> lines);

}  // namespace s360::host
