#include <fmt/format.h>

#include "commands.hpp"

namespace littoral::cli {

namespace {

/// With no more digits than its error leaves, and at most six.
std::string rounded(std::optional<double> value, std::optional<double> error) {
  if (!value || !error || !std::isfinite(*value)) return "-";
  return fmt::format("{:.{}g}", *value, static_cast<int>(std::clamp(-std::log10(*error), 1.0, 6.0)));
}

std::string heading_of(const Problem& problem, const Modes& run) {
  const std::string text = values_of(run.variables);
  if (problem.terms.variable == Terms::Variable::wavelength)
    return text + fmt::format("wavelength {:.6g}", sdk::two_pi / run.wavenumber);
  if (problem.terms.variable == Terms::Variable::frequency)
    return text + fmt::format("{:.6g} GHz", run.wavenumber * problem.terms.speed.value_or(0) / sdk::two_pi / 1e9);
  return text + fmt::format("k = {:.6g}", run.wavenumber);
}

std::string table_of(const Problem& problem, const Modes& run) {
  const std::string heading = heading_of(problem, run);
  if (run.modes.empty())
    return fmt::format("{}: there is no {}\n", heading, problem.modes ? "mode in the box" : "guided mode");
  const std::string unit = problem.terms.length_unit.empty() ? "length" : problem.terms.length_unit;
  std::string table = fmt::format("{}\n{:>5} {:>16} {:>12} {:>16} {:>12} {:>10} {:>9}\n", heading, "mode", "index",
                                  "multiplicity", "loss (dB/" + unit + ")", "group index", "area", "error");
  for (const Mode& mode : run.modes) {
    table += fmt::format("{:5} {:16.12g} {:12} {:>16} {:12.5g} {:>10} {:9.1e}{}\n", mode.branch, mode.index.real(),
                         mode.fields.size(), rounded(mode.loss, mode.loss_error), mode.group_index,
                         rounded(mode.effective_area, mode.area_error / 10), mode.error_estimate,
                         mode.on_edge ? "  on the edge" : "");
  }
  return table;
}

}  // namespace

int modes_command(const Arguments& arguments) {
  const bool writes = arguments.writes();
  ProgressBar bar(true);
  const Solver solver(load_problem(arguments.file, arguments.settings), arguments.registry(), arguments.options(bar));
  const Problem& problem = solver.problem();
  for (const std::string& note : solver.notes()) fmt::print(stderr, "littoral: note: {}\n", note);
  const std::vector<Modes> runs = find_modes(solver);
  bar.clear();
  std::vector<std::string> files = writes ? write_modes(arguments.folder(), solver, runs) : std::vector<std::string>();
  bar.clear();
  if (files.size() > 12) files = {fmt::format("{} files", files.size())};
  const std::string between = runs.size() > 2 ? fmt::format("... {} more runs ...\n", runs.size() - 2) : "";
  print(arguments.json ? to_json(problem, runs)
                       : fmt::format("{}{}{}wrote {}: {}\n", table_of(problem, runs[0]), between,
                                     runs.size() > 1 ? table_of(problem, runs.back()) : "", arguments.folder().string(),
                                     fmt::join(files, ", ")));
  int status = done;
  for (const Modes& run : runs) {
    for (const Mode& mode : run.modes) {
      if (mode.on_edge)
        fmt::print(
            stderr,
            "littoral: warning: {}: the mode at {:.10g}{:+.3g}i is on the edge of the box, to within its error\n",
            heading_of(problem, run), mode.index.real(), mode.index.imag());
    }
    if (run.shortfall.empty()) continue;
    fmt::print(stderr, "littoral: {}: {}\n", heading_of(problem, run), run.shortfall);
    status = missed;
  }
  return status;
}

}  // namespace littoral::cli
