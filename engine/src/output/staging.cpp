// No call renames several files at once. So for a moment every name of either set is a symbolic link through one
// further link, `current`, and turning that from the old files to the new ones switches them all. The real files then
// take their names back. Whenever the process is killed, the names that can be opened are one whole set.
#include "output/staging.hpp"

#include <algorithm>

#include "support/checksum.hpp"

namespace littoral::detail {

namespace fs = std::filesystem;

namespace {

constexpr const char* work_name = ".littoral-switch";

fs::path through_current(const fs::path& name) { return fs::path(work_name) / "current" / name; }

void move_file(const fs::path& from, const fs::path& to) {
  std::error_code error;
  fs::rename(from, to, error);
  check_written(to, error);
}

}  // namespace

Staging::Staging(fs::path folder)
    : folder_(std::move(folder)),
      work_(folder_ / work_name),
      lock_(folder_ / ".littoral-lock", FileLock::Mode::exclusive) {
  settle();
}

Staging::~Staging() {
  try {
    settle();
  } catch (const std::exception&) {  // the set can still be read, and the next run tries again
  }
}

void Staging::write(const std::string& name, std::string_view bytes) {
  make_folder(work_ / "new");
  write_new_file(work_ / "new" / name, bytes, folder_ / name);
  names_.push_back(name);
  checksums_[name] = checksum(bytes);
}

void Staging::adopt(const fs::path& file) {
  make_folder(work_ / "new");
  std::error_code error;
  fs::create_hard_link(file, work_ / "new" / file.filename(), error);
  if (error) fs::copy_file(file, work_ / "new" / file.filename(), error);
  check_written(folder_ / file.filename(), error);
  names_.push_back(file.filename());
  checksums_[file.filename()] = file_checksum(file);
}

void Staging::check_free(const std::vector<std::string>& names, const std::set<std::string>& old) const {
  for (const std::string& name : names) {
    std::error_code error;
    const fs::file_status status = fs::symlink_status(folder_ / name, error);
    if (fs::is_directory(status)) check_written(folder_ / name, std::make_error_code(std::errc::is_a_directory));
    if (fs::exists(status) && !old.contains(name) && fs::file_size(folder_ / name, error) != 0)
      fail_to_write(folder_ / name,
                    "a file of that name is there, and is no earlier result, or has been changed; move it, or use "
                    "another folder");
  }
}

bool Staging::link_old(const std::set<std::string>& old) const {
  make_folder(work_ / "old");
  std::error_code error;
  fs::create_symlink("old", work_ / "current", error);
  for (auto name = old.begin(); name != old.end() && !error; ++name)
    fs::create_hard_link(folder_ / *name, work_ / "old" / *name, error);
  return !error;
}

void Staging::point(const fs::path& link, const fs::path& target) const {
  std::error_code error;
  fs::create_symlink(target, work_ / "link", error);
  check_written(link, error);
  move_file(work_ / "link", link);
}

// A kill can leave part of a set, but never parts of two, and the last file, which lists the others, only with them
// all.
void Staging::replace_without_links(const std::set<std::string>& old) const {
  make_folder(work_ / "leaving");
  if (old.contains(names_.back())) move_file(folder_ / names_.back(), work_ / "leaving" / names_.back());
  for (const std::string& name : old) {
    if (name != names_.back()) move_file(folder_ / name, work_ / "leaving" / name);
  }
  sync_folder(folder_);
  move_file(work_ / "new", work_ / "arriving");
  sync_folder(work_);
  for (const std::string& name : names_) move_file(work_ / "arriving" / name, folder_ / name);
  sync_folder(folder_);
}

void Staging::replace(const std::set<std::string>& old) {
  check_free(names_, old);
  sync_folder(work_ / "new");
  if (!link_old(old)) return replace_without_links(old);
  sync_folder(work_ / "old");
  sync_folder(work_);
  std::set<std::string> both = old;
  both.insert(names_.begin(), names_.end());
  for (const std::string& name : both) point(folder_ / name, through_current(name));
  sync_folder(folder_);
  point(work_ / "current", "new");
  sync_folder(work_);
  settle();
}

// Makes real whichever set is current.
void Staging::settle() const {
  std::error_code error;
  if (!fs::exists(fs::symlink_status(work_, error))) return;
  for (const fs::path& file : std::set<fs::path>(fs::directory_iterator(folder_), {})) {
    const fs::path target = through_current(file.filename());
    if (fs::read_symlink(file, error) != target) continue;
    if (fs::exists(fs::symlink_status(folder_ / target, error))) {
      move_file(folder_ / target, file);
    } else {
      fs::remove(file, error);
    }
  }
  const fs::path waiting = work_ / (fs::exists(work_ / "arriving", error) ? "arriving" : "leaving");
  for (const fs::path& file : std::set<fs::path>(fs::directory_iterator(waiting, error), {})) {
    if (!fs::exists(fs::symlink_status(folder_ / file.filename(), error))) move_file(file, folder_ / file.filename());
  }
  sync_folder(folder_);
  fs::remove_all(work_ / "leaving", error);  // first, or a kill could make it the current set again
  fs::remove_all(work_, error);
}

}  // namespace littoral::detail
