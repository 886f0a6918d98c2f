#include <fmt/format.h>

#include <malloc.h>
#include <CLI/CLI.hpp>

#include "commands.hpp"
#include "support/suggestion.hpp"
#include "terminal.hpp"

namespace littoral::cli {

namespace {

void add_plugin_folders(CLI::App& command, Arguments& a) {
  command.add_option("--plugin-dir", a.plugin_folders, "Search this folder for plugins first")
      ->type_name("DIR")
      ->allow_extra_args(false);
}

void add_settings(CLI::App& command, const std::string& help, Arguments& a) {
  command.add_option("--set", a.settings, help)->type_name("KEY=VALUE")->allow_extra_args(false);
}

CLI::App* add_problem_command(CLI::App& app, const std::string& name, const std::string& help, Arguments& a) {
  CLI::App* command = app.add_subcommand(name, help);
  command->add_option("FILE", a.file, "The problem file")->required();
  command->add_option("--out", a.out, "The output folder (default: ./NAME-results for NAME.toml)")->type_name("DIR");
  add_settings(*command, "Override a key, such as obstacle.nodes=200", a);
  command->add_option("--threads", a.threads, "How many threads (default: all)")
      ->type_name("N")
      ->check(CLI::Range(1, 1024));
  add_plugin_folders(*command, a);
  return command;
}

/// Throws for a command or a long option that does not exist, with the nearest that does.
void refuse_unknown_words(CLI::App& app, std::span<char*> words) {
  if (words.empty() || words[0][0] == '-') return;
  std::vector<std::string> known;
  for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
  if (std::string_view(words[0]).ends_with(".toml"))
    throw InputError(fmt::format("a command is needed; did you mean \"littoral solve {}\"?", words[0]));
  if (std::ranges::count(known, words[0]) == 0) throw InputError(detail::unknown_name("command", words[0], known));
  known.clear();
  for (const CLI::Option* option : app.get_subcommand(words[0])->get_options()) {
    for (const std::string& name : option->get_lnames()) known.push_back("--" + name);
  }
  for (std::string_view word : words) {
    word = word.substr(0, word.find('='));
    if (word.size() > 2 && word.starts_with("--") && std::ranges::count(known, word) == 0)
      throw InputError(detail::unknown_name("option", word, known));
  }
}

/// By default every matrix would be mapped afresh, and its pages faulted in again.
void keep_freed_memory() {
  constexpr int largest_from_heap = 32 << 20;        // as much as glibc allows
  mallopt(M_MMAP_THRESHOLD, largest_from_heap);      // NOLINT(concurrency-mt-unsafe): no threads yet
  mallopt(M_TRIM_THRESHOLD, 4 * largest_from_heap);  // NOLINT(concurrency-mt-unsafe)
}

int dispatch(int argc, char** argv, Team& team) {
  Arguments a;
  CLI::App app("Littoral computes how waves scatter from obstacles in two dimensions.", "littoral");
  app.set_version_flag("--version", fmt::format("littoral {}", version()));
  app.require_subcommand(1);
  app.footer(R"(Example: save this as kite.toml, and run "littoral solve kite.toml".

  wavenumber = 4
  incident = [{ type = "plane", angle = "30 deg" }]
  obstacle = [{ shape = "kite", boundary = "neumann" }]

Exit status: 0 done, 2 bad input or unusable plugin, 3 tolerance missed, 1 anything else.)");
  CLI::App* solve = add_problem_command(app, "solve", "Solve a problem file", a);
  solve->add_flag("--json", a.json, "Print the results, and write no files unless --out is given");
  solve->add_flag("--alone")->description("Under mpirun, do not work with the other ranks");
  solve->footer("Example: littoral solve kite.toml --set wavenumber=30 --set tolerance=1e-8 --out results");
  CLI::App* resonances = add_problem_command(app, "resonances", "Find every resonance in a box of complex k", a);
  resonances->add_flag("--json", a.json, "Print the results, and write no files unless --out is given");
  resonances->footer("Example: littoral resonances kite.toml --set resonances.re=[2,5] --set resonances.im=[-1,0]");
  CLI::App* modes = add_problem_command(app, "modes", "Find the guided and leaky modes of light along z", a);
  modes->add_flag("--json", a.json, "Print the results, and write no files unless --out is given");
  modes->footer("Example: littoral modes fibre.toml --set modes.re=[1.01,1.5] --set modes.im=[-0.01,0.01]");
  CLI::App* show = add_problem_command(app, "show", "Draw the scene as it is understood, without solving", a);
  show->footer("Example: littoral show kite.toml");

  CLI::App* converge = add_problem_command(app, "converge", "Show the error against the node count", a);
  converge->add_option("--steps", a.steps, "How many node counts (default: 8)")
      ->type_name("N")
      ->check(CLI::Range(2, 40));
  converge->add_option("--quadrature", a.quadratures, "Compare this rule, written as in a problem file, with others")
      ->type_name("RULE")
      ->allow_extra_args(false);
  converge->add_option("--smoother", a.smoothers, "Try each rule with this smoother, and with any others")
      ->type_name("SMOOTHER")
      ->allow_extra_args(false);
  converge->add_flag("--same-panels", a.same_panels,
                     "Give all rules the panels of the first whose panels have one size");
  converge->footer(
      R"(Example: littoral converge kite.toml --quadrature mk --quadrature '{name="kr", order=10}' --steps 5)");
  CLI::App* plugins = app.add_subcommand("plugins", "List the plugins and their parameters");
  plugins->add_option("NAME", a.name, "Only this plugin, or this kind");
  plugins->add_flag("--json", a.json, "Print JSON")
      ->excludes(plugins->add_flag("--markdown", a.markdown, "Print a Markdown table"));
  add_plugin_folders(*plugins, a);
  plugins->footer("Example: littoral plugins quadrature");
  CLI::App* create = app.add_subcommand("new-plugin", "Write a working plugin project into ./NAME");
  create->add_option("KIND", a.kind)
      ->required()
      ->check(CLI::IsMember(
          {"geometry", "grading", "kernel", "smoother", "quadrature", "panel", "equation", "close-rule", "condition"}));
  create->add_option("NAME", a.name)->required();
  create->footer(
      "The KIND quadrature is an equispaced rule, and panel a rule on panels.\n"
      "Example: littoral new-plugin quadrature mine");
  CLI::App* check = app.add_subcommand("check-plugin", "Run the conformance checks on a library");
  check->add_option("LIBRARY", a.file)->required();
  add_settings(*check, "Give a parameter to the entries that have it, or to one as in NAME.KEY=VALUE", a);
  add_plugin_folders(*check, a);
  check->footer("Example: littoral check-plugin build/mine.so --set order=10");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return team.leads() ? app.exit(request) : done;
  } catch (const CLI::ParseError& error) {
    refuse_unknown_words(app, std::span(argv, static_cast<std::size_t>(argc)).subspan(1));
    throw InputError(fmt::format("{}; --help says more", error.what()));
  }
  if (solve->parsed()) return solve_command(a, team);
  if (resonances->parsed()) return resonances_command(a, team);
  if (!team.leads()) return done;
  if (modes->parsed()) return modes_command(a);
  if (show->parsed()) return show_command(a);
  if (converge->parsed()) return converge_command(a);
  if (plugins->parsed()) return plugins_command(a);
  return create->parsed() ? new_plugin_command(a) : check_plugin_command(a);
}

}  // namespace

Registry Arguments::registry() const {
  std::error_code error;
  for (const std::string& folder : plugin_folders) {
    if (!std::filesystem::is_directory(folder, error))
      throw InputError(fmt::format("--plugin-dir {}: there is no such folder", folder));
  }
  return Registry({plugin_folders.begin(), plugin_folders.end()});
}

std::filesystem::path Arguments::folder() const {
  return out.value_or(std::filesystem::path(file).stem().string() + "-results");
}

bool Arguments::writes() const {
  if (out && out->empty()) throw InputError("--out: the folder's name is empty");
  return !json || out;
}

Options Arguments::options(ProgressBar& bar) const {
  return {.threads = threads,
          .progress = [&bar](std::string_view stage, double fraction) { bar.show(stage, fraction); }};
}

std::string Arguments::destination() const {
  return writes() ? (std::filesystem::absolute(folder()) / "").lexically_normal() : "";
}

int run(int argc, char** argv, Team& team) {
  handle_signals();
  keep_freed_memory();
  try {
    return dispatch(argc, argv, team);
  } catch (const InputError& error) {
    return team.fail(error.what(), bad_input);
  } catch (const std::bad_alloc&) {
    return team.fail("out of memory", failed);
  } catch (const std::exception& error) {
    return team.fail(error.what(), failed);
  }
}

}  // namespace littoral::cli
