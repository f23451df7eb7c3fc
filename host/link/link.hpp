// The linkage editor and the loader.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "host/link/image.hpp"

namespace s360::host {

struct LinkOptions {
  std::shared_ptr<const Libraries> libraries = Libraries::none();
  bool let = false;             // an external that nothing defines stays zero
  bool first_one_wins = false;  // a name may be defined twice, as the linkage editor allows
  bool automatic_call = true;   // externals are looked for in the libraries
};

// Lays out the files' sections in order, each on a doubleword; then the library members that supply what is
// still undefined, among the externals and `wanted`; then the common areas. A label of the files counts as a
// definition for `wanted`. Throws AssemblyError with every fault.
std::shared_ptr<const Image> link_image(const std::vector<Assembly>& files,
                                        const std::vector<std::string>& wanted = {},
                                        Address origin = Image::load_origin, const LinkOptions& options = {});

// A member of the libraries, else a built-in routine, as a program of its own; null if there is none. It lies
// at the doubleword that `allocate` gives for its size, and starts at the member's entry point.
std::shared_ptr<const Image> load_member(const Libraries& libraries, const std::string& name,
                                         const std::function<Address(std::uint32_t size)>& allocate);

}  // namespace s360::host
