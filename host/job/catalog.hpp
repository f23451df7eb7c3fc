// What a job's DD statements stand for. A data set's name is only a name within the job: it leads to a host
// file only where the user has lent one for a DD statement that bears it.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "host/job/job.hpp"
#include "host/media/devices.hpp"

namespace s360::host {

class JobCatalog {
 public:
  // The allocations of `devices` are those lent, by NAME, STEP.NAME or STEP.PROCSTEP.NAME.
  JobCatalog(const Job& job, const Devices& devices);

  // `as_guest`: a file lent by its bare name is for this step, whatever the step's own statements say.
  Allocations allocate(const JobStep& step, bool as_guest);
  std::shared_ptr<File> file_of(const JobStep& step, const std::string& dd_name, const JobData& data);
  void release(const JobStep& step);

  [[nodiscard]] bool is_lent(const File& file) const { return lent_files_.contains(&file); }
  [[nodiscard]] bool is_lent(const JobData& data) const;
  // A data set from outside the job, for which no file was lent.
  [[nodiscard]] bool is_missing(const File& file) const { return missing_.contains(&file) && !file.written; }

 private:
  using Place = std::pair<const JobStep*, std::string>;

  [[nodiscard]] const Allocation* lent_for(const JobStep& step, const std::string& name) const;
  void bind(const JobStep& step, const std::string& name, const std::vector<JobData>& parts);
  Allocation allocation_of(const JobStep& step, const std::string& name, const std::vector<JobData>& parts);
  std::shared_ptr<File> unlent_file(const JobStep& step, const std::string& dd_name, const JobData& data);

  const Job* job_;
  const Devices* devices_;
  Allocations lent_;
  std::set<const File*> lent_files_;
  std::set<std::string> bound_names_;  // of those lent, which stand for a data set's name
  std::map<Place, Allocation> replaced_;
  std::map<std::string, Allocation::Part>
      data_sets_;  // by DSN, or by DSN(MEMBER) where a file stands for that
  std::map<std::string, int> mentions_;
  std::map<const File*, std::shared_ptr<File>> missing_;
};

}  // namespace s360::host
