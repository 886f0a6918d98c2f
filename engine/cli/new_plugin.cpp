#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "commands.hpp"
#include "terminal.hpp"

namespace littoral::cli {

namespace fs = std::filesystem;

namespace {

/// The name goes into source text and file names, so it may hold nothing that means anything there.
void check_name(const std::string& name) {
  const auto plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' || c == '_';
  };
  if (name.empty() || name.size() > 64 || !std::ranges::all_of(name, plain) ||
      std::isalpha(static_cast<unsigned char>(name[0])) == 0) {
    throw InputError(
        "a plugin's name must start with a letter and have at most 64 letters, digits, hyphens and underscores");
  }
  if (fs::exists(fs::symlink_status(name))) throw InputError(fmt::format("./{} already exists", name));
}

void copy_starter(const fs::path& from, const fs::path& to, const std::map<std::string, std::string>& values) {
  const std::ifstream in(from);
  std::ostringstream buffer;
  if (!(buffer << in.rdbuf())) throw std::runtime_error(fmt::format("{}: cannot be read", from.string()));
  std::string text = buffer.str();
  for (const auto& [mark, value] : values) {
    for (std::size_t at = text.find(mark); at != std::string::npos; at = text.find(mark, at + value.size()))
      text.replace(at, mark.size(), value);
  }
  if (!(std::ofstream(to) << text << std::flush))
    throw std::runtime_error(fmt::format("{}: cannot be written", to.string()));
}

}  // namespace

int new_plugin_command(const Arguments& arguments) {
  const std::string& name = arguments.name;
  check_name(name);
  const fs::path prefix = fs::canonical("/proc/self/exe").parent_path().parent_path();
  const fs::path starters = prefix / "share/littoral/starters";
  std::string quoted_prefix;
  for (const char c : prefix.string())
    quoted_prefix += c == '"' || c == '\\' || c == '$' ? std::string{'\\', c} : std::string{c};
  const std::map<std::string, std::string> values{{"@NAME@", name}, {"@PREFIX@", quoted_prefix}};
  const bool scripted = fs::exists(starters / (arguments.kind + ".py"));  // as no problem file names an equation
  const WritingFiles writing;
  fs::create_directory(name);
  try {
    copy_starter(starters / "CMakeLists.txt", fs::path(name) / "CMakeLists.txt", values);
    copy_starter(starters / (arguments.kind + ".cpp"), fs::path(name) / "plugin.cpp", values);
    copy_starter(starters / (arguments.kind + (scripted ? ".py" : ".toml")),
                 fs::path(name) / (scripted ? "example.py" : "problem.toml"), values);
  } catch (...) {
    fs::remove_all(name);
    throw;
  }
  print(fmt::format(
      "wrote ./{0}. Build it, check it and try it with:\n  cmake -S {0} -B {0}/build && cmake --build {0}/build\n"
      "  littoral check-plugin {0}/build/{0}.so\n  {1} {0}/build\n",
      name, scripted ? "python3 " + name + "/example.py" : "littoral solve " + name + "/problem.toml --plugin-dir"));
  return done;
}

}  // namespace littoral::cli
