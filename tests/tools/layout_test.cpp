// tools/check_layout.py, on this project and on a small one that breaks each rule.
#include <gtest/gtest.h>

#include "tests/support/support.hpp"

namespace s360::test {
namespace {

Ran check_layout(const fs::path& root) { return run({source_folder() / "tools/check_layout.py", root}); }

TEST(Layout, EachFolderUsesOnlyThoseAboveIt) {
  const Ran ran = check_layout(source_folder());
  EXPECT_EQ(ran.status, 0) << ran.err;
}

TEST(Layout, AWrongUseAnUnlistedFolderAndACrowdAreNamed) {
  const Scratch project;
  for (const auto* folder : {"docs", "asm/first", "asm/second", "asm/stray"})
    fs::create_directories(project.path(folder));
  project.write("docs/architecture.md", "| `asm/first/` | |\n| `asm/second/` | |\n| `asm/` | |\n");
  project.write("asm/second/b.hpp", "#include \"asm/first/a.hpp\"\nstruct Twin {};\n");
  EXPECT_EQ(check_layout(project.folder()).status, 0);

  project.write("asm/first/a.hpp", "#include \"asm/second/b.hpp\"\nstruct Twin {};\n");
  project.write("asm/stray/c.cpp", "");
  for (int n = 0; n < 46; ++n) project.write("asm/" + std::to_string(n) + ".cpp", "");
  const Ran ran = check_layout(project.folder());
  EXPECT_EQ(ran.status, 1);
  for (const auto* fault : {"asm/first/a.hpp: may not use asm/second/b.hpp", "asm/stray/c.cpp: its folder",
                            "asm/: 46 files", "46 loose files", "Twin is also defined"})
    EXPECT_CONTAINS(ran.err, fault);
}

}  // namespace
}  // namespace s360::test
