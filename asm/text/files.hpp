// Reading and writing users' files. Failures throw Error, with the path and the cause.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace s360 {

inline constexpr std::uint64_t source_size_limit = 64 << 20;

std::string read_file(const std::filesystem::path& path, std::uint64_t limit = source_size_limit);

// Whether writing one would replace the other. A device or a pipe is never replaced.
bool same_file(const std::filesystem::path& a, const std::filesystem::path& b);

// Writes beside `path` and renames on `commit`, so that a failure leaves an existing file as it was.
// A device or a pipe, which cannot be replaced, is written directly.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes);
  // Ends the writing, for a caller with more files than can be open at once.
  void close();
  // Writes over the first bytes, after all the rest. A pipe cannot.
  void rewrite_start(std::string_view bytes);
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::filesystem::path temporary_;
  std::FILE* stream_ = nullptr;
};

void write_file(const std::filesystem::path& path, std::string_view bytes);

}  // namespace s360
