// The programs of the system that are ours: the assembler, the linkage editor and loader, and the utilities.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "host/job/catalog.hpp"
#include "host/job/runner.hpp"

namespace s360::host {

enum class SystemProgram : std::uint8_t {
  none,
  assembler,
  fortran_g,
  fortran_h,
  linkage_editor,
  loader,
  nothing,
  copy,
  copy_library,
  update
};
SystemProgram system_program(const std::string& name);

struct LinkedProgram {
  std::shared_ptr<const Image> image;
  Address entry = 0;
  std::string parm;  // what the loader's own PARM passes on
};

// What they make stays in memory with its source lines, beside the cards that a guest or a host file would
// see.
class SystemPrograms {
 public:
  SystemPrograms(const Job& job, const JobOptions& options, const JobCatalog& catalog)
      : job_(&job), options_(&options), catalog_(&catalog) {}

  void assemble(const JobStep& step, const Allocations& dd);
  // The compiler is IBM's, from the libraries; its diagnostics and lines are treated as the assembler's are.
  void compile(const JobStep& step, const Allocations& dd, std::shared_ptr<const Libraries> libraries);
  void copy(const JobStep& step, const Allocations& dd) const;
  void copy_library(const JobStep& step, const Allocations& dd);
  void update(const JobStep& step, const Allocations& dd) const;
  void link_edit(const JobStep& step, const Allocations& dd);
  LinkedProgram load(const JobStep& step, const Allocations& dd);

  // Adds the libraries of a DD statement.
  void add_libraries(Libraries& libraries, const Allocation& dd);
  // What the job has linked into that library, or with none, into any; else null.
  [[nodiscard]] const LinkedProgram* linked(const File* library, const std::string& name) const;

 private:
  class Editor;
  class LibraryCopier;
  struct Linked {
    std::shared_ptr<File> library;
    std::string name;
    LinkedProgram program;
    LibraryMember member;
  };

  [[noreturn]] void refuse(const JobStep& step, std::string_view fault) const;
  [[nodiscard]] const Allocation& needed(const JobStep& step, const Allocations& dd,
                                         const std::string& name) const;
  [[nodiscard]] MemberText source_of(const JobStep& step, const Allocation& dd) const;
  using Translate = std::function<assembler::Output(const MemberText&, assembler::Listing)>;
  void translate(const JobStep& step, const Allocations& dd, const Translate& translator);
  void write(const Allocation& output, const RecordLayout& layout, const std::vector<Bytes>& records) const;
  void write_cards(const Allocation& dd, std::string_view cards) const;

  const Job* job_;
  const JobOptions* options_;
  const JobCatalog* catalog_;
  std::map<std::string, Assembly> assembled_;  // each module by its deck
  std::vector<Linked> linked_;
};

}  // namespace s360::host
