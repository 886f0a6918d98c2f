#include <fmt/format.h>

#include <algorithm>

#include "commands.hpp"
#include "terminal.hpp"

namespace littoral::cli {

namespace {

std::string table_of(std::span<const ConvergenceStep> steps, bool timed) {
  std::string table = fmt::format("  unknowns      error  observed order{}\n", timed ? "    seconds" : "");
  for (const ConvergenceStep& step : steps) {
    table += fmt::format("{:10} {:10.2e} {:>15}{}\n", step.unknowns, step.error,
                         step.order ? fmt::format("{:.1f}", *step.order) : "-",
                         timed ? fmt::format(" {:10.3g}", step.seconds) : "");
  }
  return table;
}

/// Each quadrature with each smoother in turn. Where none is listed, the problem's own stands.
std::vector<Method> methods_of(const Arguments& arguments) {
  std::vector<Method> methods;
  for (std::size_t q = 0; q < std::max<std::size_t>(arguments.quadratures.size(), 1); ++q) {
    for (std::size_t s = 0; s < std::max<std::size_t>(arguments.smoothers.size(), 1); ++s) {
      std::vector<std::string> settings = arguments.settings;
      if (!arguments.quadratures.empty()) settings.push_back("method.quadrature=" + arguments.quadratures[q]);
      if (!arguments.smoothers.empty()) settings.push_back("method.smoother=" + arguments.smoothers[s]);
      methods.push_back(load_problem(arguments.file, settings).method);
    }
  }
  return methods;
}

/// Some pairs do not go together, but a quadrature or smoother that goes with nothing is a mistake.
void require_each_used(std::span<const Convergence> results, std::size_t smoothers) {
  for (std::size_t i = 0; i < results.size(); ++i) {
    bool quadrature_used = false;
    bool smoother_used = false;
    for (std::size_t j = 0; j < results.size(); ++j) {
      quadrature_used |= j / smoothers == i / smoothers && results[j].refusal.empty();
      smoother_used |= j % smoothers == i % smoothers && results[j].refusal.empty();
    }
    if (!quadrature_used || !smoother_used) throw InputError(results[i].refusal);
  }
}

}  // namespace

int converge_command(const Arguments& arguments) {
  ProgressBar bar(true);
  Problem problem = load_problem(arguments.file, arguments.settings);
  if (arguments.quadratures.empty() && arguments.smoothers.empty()) {
    const auto steps = converge(std::move(problem), arguments.steps, arguments.registry(), arguments.options(bar));
    bar.clear();
    print(table_of(steps, false));
    const WritingFiles writing;
    write_convergence(arguments.folder(), steps);
    print(fmt::format("wrote {}: convergence.csv, convergence.svg\n", arguments.folder().string()));
    return done;
  }
  const std::vector<Convergence> results =
      converge_methods(std::move(problem), methods_of(arguments), arguments.steps, arguments.same_panels,
                       arguments.registry(), arguments.options(bar));
  bar.clear();
  require_each_used(results, std::max<std::size_t>(arguments.smoothers.size(), 1));
  for (const Convergence& one : results) {
    one.refusal.empty() ? print(one.method + "\n" + table_of(one.steps, true))
                        : fmt::print(stderr, "littoral: note: {} is left out: {}\n", one.method, one.refusal);
  }
  const WritingFiles writing;
  write_convergence_of_methods(arguments.folder(), results);
  print(fmt::format("wrote {}: convergence.csv, convergence.svg, convergence-time.svg\n", arguments.folder().string()));
  return done;
}

}  // namespace littoral::cli
