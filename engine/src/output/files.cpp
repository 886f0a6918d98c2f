#include "output/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <fstream>
#include <sstream>
#include <utility>

namespace littoral::detail {

namespace fs = std::filesystem;

namespace {

constexpr std::size_t longest_read = std::size_t{1} << 25U;
constexpr int most_reopenings = 100'000;  // of a lock's file, each of which is another run's turn

std::error_code last_error() { return {errno, std::generic_category()}; }

}  // namespace

void fail_to_write(const fs::path& file, const std::string& cause) {
  throw std::runtime_error(fmt::format("{}: cannot be written: {}", file.string(), cause));
}

void check_written(const fs::path& file, std::error_code error) {
  if (error) fail_to_write(file, error.message());
}

void write_new_file(const fs::path& file, std::string_view bytes, const fs::path& shown) {
  const int descriptor = open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0) check_written(shown, last_error());
  std::error_code error;
  while (!bytes.empty() && !error) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    if (written < 0 && errno != EINTR) error = last_error();
  }
  if (!error && fsync(descriptor) != 0) error = last_error();
  if (close(descriptor) != 0 && !error) error = last_error();
  check_written(shown, error);
}

void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  const bool failed = fsync(descriptor) != 0 && (errno == EIO || errno == ENOSPC);  // others mean that it cannot sync
  const std::error_code error = failed ? last_error() : std::error_code();
  close(descriptor);
  check_written(folder, error);
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  if (fs::create_directories(folder, error)) sync_folder(folder / "..");
  check_written(folder, error);
}

std::string line_of(const fs::path& file, std::size_t number) {
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) return "";
  std::ifstream in(file);
  for (; number > 0; --number) in.ignore(longest_read, '\n');
  std::string line;
  for (char c = 0; line.size() < longest_read && in.get(c) && c != '\n';) line += c;
  return line;
}

std::string contents_of(const fs::path& file) {
  std::error_code ignored;
  if (fs::file_size(file, ignored) > longest_read) return "";
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  return bytes.str();
}

// The last holder removes the file, so one that was locked only after that must be opened afresh.
FileLock::FileLock(fs::path file, Mode mode) : file_(std::move(file)) {
  for (int vanished = 0, turns = 0; descriptor_ < 0; ++turns) {
    if (turns == most_reopenings) fail_to_write(file_.parent_path(), "its lock is never free");
    make_folder(file_.parent_path());
    descriptor_ = open(file_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor_ < 0 && (errno != ENOENT || ++vanished > 100)) check_written(file_.parent_path(), last_error());
    if (descriptor_ < 0) continue;
    while (flock(descriptor_, mode == Mode::shared ? LOCK_SH : LOCK_EX) != 0) {
      if (errno == EINTR) continue;
      const std::string cause = last_error().message();
      close(descriptor_);
      fail_to_write(
          file_.parent_path(),
          fmt::format("it cannot be locked against other runs ({}); use a folder on another file system", cause));
    }
    if (!is_current()) close(std::exchange(descriptor_, -1));
  }
}

FileLock::~FileLock() {
  if (try_exclusive()) unlink(file_.c_str());
  close(descriptor_);
}

bool FileLock::try_exclusive() const { return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 && is_current(); }

bool FileLock::is_current() const {
  struct stat held {};
  struct stat named {};
  return fstat(descriptor_, &held) == 0 && stat(file_.c_str(), &named) == 0 && held.st_ino == named.st_ino;
}

}  // namespace littoral::detail
