#pragma once

#include <map>
#include <set>
#include <vector>

#include "output/files.hpp"

namespace littoral::detail {

/// A set of files that is written out of sight, and then takes the place of another in one step, among files that
/// stay. It has the folder to itself while it lives. Failures throw std::runtime_error, and leave the old set.
class Staging : boost::noncopyable {
 public:
  /// Creates the folder, and tidies up after any process that was killed in it.
  explicit Staging(std::filesystem::path folder);
  ~Staging();

  void write(const std::string& name, std::string_view bytes);
  /// Takes a copy of a finished file.
  void adopt(const std::filesystem::path& file);
  /// In the order given.
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] const std::map<std::string, std::string>& checksums() const { return checksums_; }
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  /// Throws if one of these names is taken by something that is not in the old set.
  void check_free(const std::vector<std::string>& names, const std::set<std::string>& old) const;
  void replace(const std::set<std::string>& old);

 private:
  [[nodiscard]] bool link_old(const std::set<std::string>& old) const;
  void replace_without_links(const std::set<std::string>& old) const;
  void point(const std::filesystem::path& link, const std::filesystem::path& target) const;
  void settle() const;

  std::filesystem::path folder_, work_;
  FileLock lock_;
  std::vector<std::string> names_;
  std::map<std::string, std::string> checksums_;
};

}  // namespace littoral::detail
