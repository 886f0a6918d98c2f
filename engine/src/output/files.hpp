// Durable writing and locking. Failures throw std::runtime_error, naming the file and the cause.
#pragma once

#include <boost/core/noncopyable.hpp>
#include <filesystem>
#include <string>

namespace littoral::detail {

[[noreturn]] void fail_to_write(const std::filesystem::path& file, const std::string& cause);
/// Does nothing unless there is an error.
void check_written(const std::filesystem::path& file, std::error_code error);

/// Creates a file, and returns once it is on the disk. Messages name it as `shown`.
void write_new_file(const std::filesystem::path& file, std::string_view bytes, const std::filesystem::path& shown);
/// Returns once the folder's names are on the disk.
void sync_folder(const std::filesystem::path& folder);
/// With any parents.
void make_folder(const std::filesystem::path& folder);
/// Counted from 0; nothing if it cannot be read.
std::string line_of(const std::filesystem::path& file, std::size_t number);
/// Of a small file; nothing if it cannot be read.
std::string contents_of(const std::filesystem::path& file);

/// A lock among processes and threads, on a file that exists only while it is in use.
class FileLock : boost::noncopyable {
 public:
  enum class Mode { shared, exclusive };

  /// Makes the file's folder if need be, and waits for the lock. It fails on a file system that has no locks.
  FileLock(std::filesystem::path file, Mode mode);
  ~FileLock();

  /// Makes it exclusive if nobody else holds it. Otherwise it may be lost.
  [[nodiscard]] bool try_exclusive() const;

 private:
  [[nodiscard]] bool is_current() const;

  std::filesystem::path file_;
  int descriptor_ = -1;
};

}  // namespace littoral::detail
