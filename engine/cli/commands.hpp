#pragma once

#include "team.hpp"
#include "terminal.hpp"

namespace littoral::cli {

enum Status { done = 0, failed = 1, bad_input = 2, missed = 3 };

struct Arguments {
  std::string file, name, kind;
  std::optional<std::string> out;
  std::vector<std::string> settings, plugin_folders, quadratures, smoothers;
  int threads = 0;
  std::size_t steps = 8;
  bool json = false, markdown = false, same_panels = false;

  /// Throws InputError for a folder that does not exist.
  [[nodiscard]] Registry registry() const;
  [[nodiscard]] std::filesystem::path folder() const;
  /// Whether results go to that folder. Throws InputError if its name is empty.
  [[nodiscard]] bool writes() const;
  /// That folder's full name, or nothing for standard output.
  [[nodiscard]] std::string destination() const;
  [[nodiscard]] Options options(ProgressBar& bar) const;
};

int solve_command(const Arguments& arguments, Team& team);
int resonances_command(const Arguments& arguments, Team& team);
int modes_command(const Arguments& arguments);
int converge_command(const Arguments& arguments);
int show_command(const Arguments& arguments);
int plugins_command(const Arguments& arguments);
int check_plugin_command(const Arguments& arguments);
int new_plugin_command(const Arguments& arguments);

}  // namespace littoral::cli
