#include "host/job/catalog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/media/records.hpp"

namespace s360::host {
namespace {

std::string whole_name(const JobData& data) {
  return data.member.empty() ? data.name : fmt::format("{}({})", data.name, data.member);
}

// How the user may qualify a DD name of the step: by all of the step's name, or by either half.
std::vector<std::string> qualifiers(const JobStep& step) {
  const auto dot = step.name.find('.');
  return {step.name + '.', step.name.substr(dot + 1) + '.', step.name.substr(0, dot) + '.'};
}

}  // namespace

JobCatalog::JobCatalog(const Job& job, const Devices& devices) : job_(&job), devices_(&devices) {
  if (devices.allocations) lent_ = *devices.allocations;
  for (const auto& named : lent_) {
    for (const auto& part : named.second.parts) lent_files_.insert(part.file.get());
  }
  for (const auto& step : job.steps) {
    for (const auto& [name, parts] : step.data) {
      for (const auto& part : parts) ++mentions_[part.name];
      if (lent_for(step, name) != nullptr) bind(step, name, parts);
    }
  }
  for (const auto& step : job.steps) {
    for (const auto& [name, parts] : step.data) {
      if (lent_for(step, name) == nullptr && lent_.contains(name)) bind(step, name, parts);
    }
  }
}

const Allocation* JobCatalog::lent_for(const JobStep& step, const std::string& name) const {
  for (const auto& qualifier : qualifiers(step)) {
    if (const auto found = lent_.find(qualifier + name); found != lent_.end()) return &found->second;
  }
  return nullptr;
}

// The files lent take the places of the statement's permanent data sets in order, and keep their names all
// through the job. If they are not as many, they take the place of the whole statement.
void JobCatalog::bind(const JobStep& step, const std::string& name, const std::vector<JobData>& parts) {
  const Allocation* qualified = lent_for(step, name);
  const Allocation& lent = qualified != nullptr ? *qualified : lent_.at(name);
  std::vector<const JobData*> permanent;
  for (const auto& part : parts) {
    if (part.permanent()) permanent.push_back(&part);
  }
  // A bare name serves the first data set that bears it, so that SYSUT2 of one step is not that of the next.
  if (qualified == nullptr &&
      (permanent.empty() || is_lent(*permanent.front()) || !bound_names_.insert(name).second))
    return;
  // One library serves a concatenation of its own members.
  if (lent.parts.size() == 1 && lent.parts.front().file->data.partitioned && !permanent.empty() &&
      std::all_of(permanent.begin(), permanent.end(),
                  [&](const JobData* each) { return each->name == permanent.front()->name; }))
    permanent.resize(1);
  if (permanent.size() != lent.parts.size() || permanent.empty()) {
    replaced_[{&step, name}] = lent;
    return;
  }
  for (std::size_t n = 0; n < permanent.size(); ++n) {
    const auto& part = lent.parts[n];
    const bool library = part.file->data.partitioned && part.member.empty();
    part.file->data.layout = merged(part.file->data.layout, lent.dcb);
    data_sets_[library ? permanent[n]->name : whole_name(*permanent[n])] = part;
  }
}

bool JobCatalog::is_lent(const JobData& data) const {
  const auto lent = [&](const std::string& name) {
    const auto found = data_sets_.find(name);
    return found != data_sets_.end() && is_lent(*found->second.file);
  };
  return lent(data.name) || lent(whole_name(data));
}

std::shared_ptr<File> JobCatalog::unlent_file(const JobStep& step, const std::string& dd_name,
                                              const JobData& data) {
  auto file = share(File::of({data.name}));
  const bool alone = mentions_[data.name] == 1 && data.member.empty();
  if (!data.permanent() && data.status != JobData::Status::old) return file;
  if (data.status != JobData::Status::old && !alone) return file;
  missing_[file.get()] = file;
  const std::string where = fmt::format("{}:{}: DSN={}", job_->file, data.line, whole_name(data));
  const std::string advice = fmt::format("--dd {}.{}=PATH", step.name, dd_name);
  file->before_open = [=, permanent = data.permanent(), warn = devices_->warn](File& opened, Access access) {
    const bool writes = access == Access::write || access == Access::extend;
    if (opened.written || opened.kind == File::Kind::standard || (!writes && access != Access::read)) return;
    if (!permanent && !writes) throw Error(fmt::format("{} was not made by an earlier step", where));
    if (!writes && (!alone || dd_name != "SYSIN" || step.prepares))
      throw Error(fmt::format("{} opens no file by itself; give {}", where, advice));
    if (!alone || !permanent) return;
    opened.kind = File::Kind::standard;
    if (warn)
      warn(fmt::format("{} opens no file by itself, so standard {} takes its place; give {}", where,
                       writes ? "output" : "input", advice));
  };
  return file;
}

std::shared_ptr<File> JobCatalog::file_of(const JobStep& step, const std::string& dd_name,
                                          const JobData& data) {
  if (data.kind == JobData::Kind::printed) return share({File::Kind::standard});
  if (data.kind != JobData::Kind::named) {
    File file;
    for (auto line = data.cards.begin; line < data.cards.end; ++line)
      file.content += job_->lines[line] + '\n';
    return share(std::move(file));
  }
  auto& known = data_sets_[data.name].file;
  if (!known) known = unlent_file(step, dd_name, data);
  return known;
}

Allocation JobCatalog::allocation_of(const JobStep& step, const std::string& name,
                                     const std::vector<JobData>& parts) {
  Allocation dd{.dcb = parts.front().dcb, .extend = parts.front().status == JobData::Status::extended};
  for (const auto& data : parts) {
    // Nothing after a dummy is read.
    if (data.kind == JobData::Kind::dummy) break;
    const auto known = data_sets_.find(whole_name(data));
    dd.parts.push_back(known != data_sets_.end() ? known->second
                                                 : Allocation::Part{file_of(step, name, data), data.member});
    // The statement that makes a data set labels it, even if the step never opens it.
    RecordLayout& label = dd.parts.back().file->data.layout;
    if (data.kind == JobData::Kind::named && data.status == JobData::Status::fresh)
      label = merged(label, data.dcb);
  }
  return dd;
}

Allocations JobCatalog::allocate(const JobStep& step, bool as_guest) {
  Allocations allocations;
  for (const auto& [name, parts] : step.data) allocations[name] = allocation_of(step, name, parts);
  const auto replace = [&](const std::string& name, Allocation dd) {
    dd.dcb = merged(dd.dcb, allocations[name].dcb);
    dd.extend = dd.extend || allocations[name].extend;
    allocations[name] = std::move(dd);
  };
  for (const auto& [given, dd] : lent_) {
    const std::string name = given.substr(given.rfind('.') + 1);
    const bool stated = step.data.contains(name);
    const bool by_bare_name = as_guest && given == name && lent_for(step, name) == nullptr &&
                              !(stated && bound_names_.contains(name));
    if (by_bare_name || (!stated && lent_for(step, name) == &dd)) replace(name, dd);
  }
  for (const auto& [place, dd] : replaced_) {
    if (place.first == &step) replace(place.second, dd);
  }
  return allocations;
}

// A host file is never deleted.
void JobCatalog::release(const JobStep& step) {
  for (const auto& named : step.data) {
    for (const auto& data : named.second) {
      if (data.deleted && !is_lent(data)) data_sets_.erase(data.name);
    }
  }
}

}  // namespace s360::host
