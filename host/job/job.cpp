#include "host/job/job.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include "host/job/procedures.hpp"
#include "host/media/records.hpp"

namespace s360::host {
namespace jcl {
namespace {

std::uint32_t number_operand(const std::string& text, std::uint32_t most, int line) {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || value > most)
    throw JclError(line, fmt::format("\"{}\" is not a number from 0 to {}", text, most));
  return value;
}

// PARM=(A,'B=1') passes A,B=1.
std::string parm_text(const std::string& value) {
  std::string text;
  const Operands items = value.starts_with('(') ? sublist(value) : Operands{{"", value}};
  for (const auto& item : items)
    text += fmt::format("{}{}{}{}", &item == items.data() ? "" : ",", item.key, item.key.empty() ? "" : "=",
                        unquoted(item.value));
  for (auto at = text.find("&&"); at != std::string::npos; at = text.find("&&", at + 1)) text.erase(at, 1);
  return text;
}

class JobBuilder {
 public:
  JobBuilder(ExpandedJob expanded, Job& job) : expanded_(std::move(expanded)), job_(&job) {}

  void build() {
    JobStep whole;
    read_conditions(split_operands(expanded_.job.operands), expanded_.job.line, whole);
    job_->tests = whole.tests;
    for (const auto& step : expanded_.steps) add_step(step);
  }

 private:
  void add_step(const ExpandedStep& given) {
    JobStep& step = job_->steps.emplace_back();
    step.name = given.caller + (given.caller.empty() || given.name.empty() ? "" : ".") + given.name;
    if (step.name.empty()) step.name = fmt::format("STEP{}", job_->steps.size());
    step.line = given.line;
    step.prepares = given.prepares;
    if (const auto* program = find_operand(given.operands, "PGM")) step.program = *program;
    if (step.program.starts_with("*.")) {
      step.program_data = referred_to(step.program, given.line);
      step.program = step.program_data->member;
    }
    if (const auto* parm = find_operand(given.operands, "PARM")) step.parm = parm_text(*parm);
    read_conditions(given.operands, given.line, step);

    std::set<std::string> moved;  // by DDNAME=
    for (const auto& [name, parts] : given.definitions) {
      if (!moved.contains(name)) add_data(name, parts, moved);
    }
    for (const auto& [name, parts] : expanded_.definitions) {
      if (name == "JOBLIB" && !step.data.contains("STEPLIB")) add_data(name, parts, moved);
    }
  }

  void add_data(const std::string& name, const std::vector<Definition>& parts, std::set<std::string>& moved) {
    const auto& all = expanded_.steps[job_->steps.size() - 1].definitions;
    std::vector<JobData> data;
    for (const auto& part : parts) {
      const auto* later = find_operand(part.operands, "DDNAME");
      const auto found = std::find_if(
          all.begin(), all.end(), [&](const auto& each) { return later != nullptr && each.name == *later; });
      if (later == nullptr) data.push_back(data_of(part));
      if (found == all.end() || !moved.insert(found->name).second) continue;
      for (const auto& other : found->parts) data.push_back(data_of(other));
    }
    if (data.empty()) data.emplace_back();
    job_->steps.back().data[name] = std::move(data);
  }

  JobData data_of(const Definition& definition) {
    const Operands& operands = definition.operands;
    const auto* positional = find_operand(operands, "");
    const auto* name = find_operand(operands, "DSN");
    JobData data;
    if (definition.data) {
      data = {JobData::Kind::in_stream, *definition.data};
    } else if (positional != nullptr && *positional != "DUMMY") {
      throw JclError(definition.line,
                     fmt::format("\"{}\" is neither *, DATA, DUMMY nor KEYWORD=value", *positional));
    } else if (positional != nullptr || (name != nullptr && *name == "NULLFILE")) {
      data.kind = JobData::Kind::dummy;
    } else if (find_operand(operands, "SYSOUT") != nullptr) {
      data.kind = JobData::Kind::printed;
    } else if (name != nullptr && name->starts_with("*.")) {
      data = referred_to(*name, definition.line);
    } else {
      data = named_data(name == nullptr ? fmt::format("&{}", ++unnamed_) : unquoted(*name));
    }
    data.line = definition.line;
    data.dcb = layout_of(definition);
    read_disposition(definition, data);
    return data;
  }

  static JobData named_data(const std::string& name) {
    JobData data{.kind = JobData::Kind::named, .name = name.substr(name.starts_with("&&") ? 1 : 0)};
    const auto open = data.name.find('(');
    // A number in parentheses is a generation, and so part of the name.
    if (open == std::string::npos || !name.ends_with(')') ||
        data.name.find_first_of("+-0123456789", open) == open + 1)
      return data;
    data.member = data.name.substr(open + 1, data.name.size() - open - 2);
    data.name.resize(open);
    return data;
  }

  static void read_disposition(const Definition& definition, JobData& data) {
    const auto* text = find_operand(definition.operands, "DISP");
    const Operands items = sublist(text == nullptr ? "" : *text);
    const std::string status = items.empty() ? "" : items.front().value;
    data.deleted = items.size() > 1 && items[1].value == "DELETE";
    data.status = status == "MOD" ? JobData::Status::extended : JobData::Status::fresh;
    if (status == "OLD" || status == "SHR") {
      data.status = JobData::Status::old;
    } else if (!status.empty() && status != "NEW" && status != "MOD") {
      throw JclError(definition.line, fmt::format("DISP={} is none of NEW, OLD, SHR and MOD", status));
    }
  }

  [[nodiscard]] RecordLayout layout_of(const Definition& definition) const {
    const auto* dcb = find_operand(definition.operands, "DCB");
    Operands items = sublist(dcb == nullptr ? "" : *dcb);
    RecordLayout model;
    for (const auto& [key, value] : items) {
      if (key.empty() && value.starts_with("*."))
        model = merged(model, referred_to(value, definition.line).dcb);
    }
    items.insert(items.begin(), definition.operands.begin(), definition.operands.end());
    RecordLayout layout;
    if (const auto* lrecl = find_operand(items, "LRECL"); lrecl != nullptr && *lrecl != "X")
      layout.lrecl = number_operand(*lrecl, longest_block, definition.line);
    if (const auto* blksize = find_operand(items, "BLKSIZE"))
      layout.blksize = number_operand(*blksize, longest_block, definition.line);
    try {
      if (const auto* recfm = find_operand(items, "RECFM")) layout.recfm = parse_recfm(*recfm);
    } catch (const Error& error) {
      throw JclError(definition.line, error.what());
    }
    return merged(layout, model);
  }

  // The earlier steps that a name means: a step of this procedure, STEP.PROCSTEP, or all of a procedure's.
  [[nodiscard]] std::vector<std::size_t> steps_named(const std::string& name, int line) const {
    const std::size_t current = job_->steps.empty() ? 0 : job_->steps.size() - 1;
    const auto matching = [&](const auto& matches) {
      std::vector<std::size_t> found;
      for (std::size_t n = 0; n < current; ++n) {
        if (matches(expanded_.steps[n], job_->steps[n].name)) found.push_back(n);
      }
      return found;
    };
    auto found = matching([&](const auto& step, const auto&) {
      return step.call == expanded_.steps[current].call && step.name == name;
    });
    if (found.empty())
      found =
          matching([&](const auto& step, const auto& whole) { return whole == name || step.caller == name; });
    if (found.empty()) found = matching([&](const auto& step, const auto&) { return step.name == name; });
    if (found.empty()) throw JclError(line, fmt::format("no earlier step is named {}", name));
    return found;
  }

  // *.DDNAME, *.STEP.DDNAME or *.STEP.PROCSTEP.DDNAME
  [[nodiscard]] JobData referred_to(const std::string& reference, int line) const {
    const auto dot = reference.rfind('.');
    const auto& step =
        dot == 1 ? job_->steps.back() : job_->steps[steps_named(reference.substr(2, dot - 2), line).back()];
    const auto found = step.data.find(reference.substr(dot + 1));
    if (found == step.data.end())
      throw JclError(line, fmt::format("{} refers to no earlier DD statement", reference));
    return found->second.front();
  }

  void read_conditions(const Operands& operands, int line, JobStep& step) const {
    const auto* text = find_operand(operands, "COND");
    if (text == nullptr) return;
    Operands items = sublist(*text);
    if (!items.empty() && items.front().value.find_first_of("0123456789") == 0) items = {{"", *text}};
    for (const auto& item : items) {
      if (item.value == "EVEN" || item.value == "ONLY") {
        step.after_abend = true;
        step.otherwise = item.value == "EVEN";
      } else {
        step.tests.push_back(test_of(sublist(item.value), line));
      }
    }
  }

  [[nodiscard]] StepTest test_of(const Operands& fields, int line) const {
    const std::string relation = fields.size() == 2 || fields.size() == 3 ? fields[1].value : "";
    StepTest test{.if_less = relation == "LT" || relation == "LE" || relation == "NE",
                  .if_equal = relation == "EQ" || relation == "LE" || relation == "GE",
                  .if_greater = relation == "GT" || relation == "GE" || relation == "NE"};
    if (!test.if_less && !test.if_equal && !test.if_greater)
      throw JclError(
          line, "a test of COND is (code,relation) or (code,relation,step), with EQ, NE, LT, LE, GT or GE");
    test.code = static_cast<std::int32_t>(number_operand(fields[0].value, 4095, line));
    if (fields.size() == 3) test.steps = steps_named(fields[2].value, line);
    return test;
  }

  ExpandedJob expanded_;
  Job* job_;
  int unnamed_ = 0;
};

}  // namespace
}  // namespace jcl

Job read_job(std::string file, std::vector<std::string> lines) {
  Job job{std::move(file), std::move(lines)};
  jcl::JobBuilder{jcl::expand_procedures(jcl::read_statements(job.lines)), job}.build();
  if (job.steps.empty()) throw jcl::JclError(1, "the job has no EXEC statement");
  return job;
}

}  // namespace s360::host
