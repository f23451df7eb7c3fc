#include "asm/text/files.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <fstream>
#include <random>
#include <system_error>
#include <utility>

#include "s360/assembler.hpp"

namespace s360 {
namespace fs = std::filesystem;
namespace {

[[noreturn]] void cannot(std::string_view verb, const fs::path& path) {
  throw Error(fmt::format("cannot {} {}: {}", verb, path.string(), std::generic_category().message(errno)));
}

}  // namespace

std::string read_file(const fs::path& path, std::uint64_t limit) {
  std::ifstream stream(path, std::ios::binary);
  if (!stream) cannot("read", path);
  std::string content;
  std::array<char, 1 << 14> block{};
  while (stream.read(block.data(), block.size()).gcount() > 0) {
    content.append(block.data(), static_cast<std::size_t>(stream.gcount()));
    if (content.size() > limit)
      throw Error(fmt::format("{} is larger than the limit of {} MiB", path.string(), limit >> 20));
  }
  if (stream.bad()) cannot("read", path);
  return content;
}

bool same_file(const fs::path& a, const fs::path& b) {
  std::error_code ignored;
  if (fs::exists(a, ignored)) return fs::is_regular_file(a, ignored) && fs::equivalent(a, b, ignored);
  return fs::weakly_canonical(fs::absolute(a, ignored), ignored) ==
         fs::weakly_canonical(fs::absolute(b, ignored), ignored);
}

OutputFile::OutputFile(const fs::path& path) : path_(path) {
  std::error_code ignored;
  const auto status = fs::status(path, ignored);
  if (fs::is_regular_file(status)) {
    // Replace the file that a link names, not the link.
    if (auto target = fs::canonical(path, ignored); !target.empty()) path_ = std::move(target);
  }
  if (!fs::exists(status) || fs::is_regular_file(status)) {
    temporary_ = fmt::format("{}.{:08x}.part", path_.string(), std::random_device{}());
  }
  stream_ = temporary_.empty() ? std::fopen(path_.c_str(), "wb") : std::fopen(temporary_.c_str(), "wbx");
  if (stream_ == nullptr) fail();
  if (fs::is_regular_file(status)) fs::permissions(temporary_, status.permissions(), ignored);
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr) std::fclose(stream_);
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove(temporary_, ignored);
}

void OutputFile::write(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), stream_) != bytes.size()) fail();
}

void OutputFile::close() {
  if (stream_ != nullptr && std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
}

void OutputFile::rewrite_start(std::string_view bytes) {
  if (std::fseek(stream_, 0, SEEK_SET) != 0) fail();
  write(bytes);
}

void OutputFile::commit() {
  close();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), path_.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::fail() const { cannot("write", path_); }

void write_file(const fs::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

}  // namespace s360
