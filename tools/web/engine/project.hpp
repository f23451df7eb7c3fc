// The page's files, assembled and linked as far as they will go.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "host/link/image.hpp"
#include "tools/web/engine/engine.hpp"

namespace s360::web {

struct Settings {
  Architecture architecture = Architecture::s370;
  std::string entry;
  std::vector<std::string> arguments;  // with any, it is a call
  std::string parm;
  std::string cards;
  std::map<std::string, std::string> data_sets;  // by DD name
};

class Project {
 public:
  explicit Project(const Json& request);

  [[nodiscard]] const Settings& settings() const { return settings_; }
  // Null after an error.
  [[nodiscard]] const std::shared_ptr<const host::Image>& image() const { return image_; }
  [[nodiscard]] Json diagnostics() const;
  [[nodiscard]] Json statements() const;
  void add_error(std::string message) { diagnostics_.push_back({.message = std::move(message)}); }

 private:
  void place_files(const Json& files);
  void link();

  Settings settings_;
  std::vector<Assembly> assemblies_;
  std::vector<Diagnostic> diagnostics_;
  std::shared_ptr<const host::Image> image_;
};

// The "text" or the "bytes" of a file that the page sent.
std::string content_of(const Json& file);
// The name by which the page knows a source file.
std::string page_name(const std::string& path);

}  // namespace s360::web
