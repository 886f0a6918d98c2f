#include "littoral/registry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "registry/library.hpp"

namespace littoral {

namespace {

namespace fs = std::filesystem;

std::vector<fs::path> search_path(std::vector<fs::path> folders) {
  const char* variable = std::getenv("LITTORAL_PLUGIN_PATH");  // NOLINT(concurrency-mt-unsafe): only read
  std::istringstream list(variable != nullptr ? variable : "");
  for (std::string folder; std::getline(list, folder, ':');) {
    if (!folder.empty()) folders.emplace_back(folder);  // an empty item does not mean the current folder
  }

  return folders;
}

void mark_shadowed(std::vector<PluginInfo>& plugins) {
  std::set<std::pair<sdk::Kind, std::string>> seen;
  for (PluginInfo& plugin : plugins) plugin.shadowed = !seen.emplace(plugin.entry.kind, plugin.entry.name).second;
}

struct Found {
  std::vector<PluginInfo> plugins;
  std::vector<std::string> failures;
  std::set<fs::path> files;  // canonical, so that none is loaded twice

  void search(const fs::path& folder) {
    std::error_code error;
    std::set<fs::path> libraries;
    for (const fs::directory_entry& file : fs::directory_iterator(folder, error)) {
      if (file.path().extension() == ".so") libraries.insert(file.path());
    }
    if (error) failures.push_back(fmt::format("{}: {}", folder.string(), error.message()));
    for (const fs::path& file : libraries) {
      try {
        if (!fs::is_regular_file(file, error)) throw InputError(fmt::format("{}: it is not a file", file.string()));
        if (!files.insert(fs::canonical(file, error)).second) continue;
        for (sdk::Entry& entry : detail::load_library(file)) plugins.push_back({std::move(entry), file});
      } catch (const InputError& failure) {
        failures.emplace_back(failure.what());
      }
    }
  }
};

Found search_all(std::vector<fs::path> folders) {
  folders.push_back(detail::bundled_plugin_folder());
  Found found;
  for (const fs::path& folder : folders) found.search(folder);
  mark_shadowed(found.plugins);
  return found;
}

}  // namespace

// Searching takes as long as a small solve, so the bundled plugins alone are searched for only once.
Registry::Registry(const std::vector<fs::path>& folders) {
  const std::vector<fs::path> others = search_path(folders);
  const auto bundled = [] {
    static const Found* const found = new Found(search_all({}));  // never destroyed, as threads may outlive exit
    return *found;
  };
  Found found = others.empty() ? bundled() : search_all(others);
  plugins_ = std::move(found.plugins);
  failures_ = std::move(found.failures);
}

void Registry::add(sdk::Entry entry) {
  detail::check_entry(entry);
  plugins_.insert(plugins_.begin(), {std::move(entry), {}});
  mark_shadowed(plugins_);
}

std::string_view kind_name(sdk::Kind kind) {
  static constexpr std::array<std::string_view, 8> names{"geometry",   "grading",  "kernel",     "smoother",
                                                         "quadrature", "equation", "close-rule", "condition"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string_view type_name(sdk::Type type) {
  static constexpr std::array<std::string_view, 7> names{"real",   "complex", "integer", "word",
                                                         "points", "file",    "formula"};
  return names.at(static_cast<std::size_t>(type));
}

const char* version() { return LITTORAL_VERSION; }

}  // namespace littoral
