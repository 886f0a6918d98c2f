// Results as JSON, tables and pictures. Files appear whole or not at all; failures throw std::runtime_error.
#pragma once

#include "littoral/solver.hpp"

namespace littoral {

namespace detail {
class Checkpoints;
}

/// The results format, in which numbers round-trip. Grids are not part of it.
LITTORAL_API std::string to_json(std::span<const Run> runs);
/// The same, with the version and the problem.
LITTORAL_API std::string to_json(const Problem& problem, std::span<const Run> runs);
/// Throws InputError.
LITTORAL_API std::vector<Run> from_json(std::string_view text);

/// Weighted levels that are added in power: over the sources, and over all frequencies unless it has one.
struct Total {
  std::map<std::string, double> variables;
  std::optional<double> angle, frequency;
  std::vector<double> level, insertion_loss;
  std::vector<double> map_level, map_insertion_loss;  ///< only over all frequencies
};

/// From every run of Solver::problem(), in order. There are none unless it has a weighting or its sources add in power.
LITTORAL_API std::vector<Total> totals(const Problem& problem, std::span<const Run> runs);

/// The total field at the points as a pulse passes.
struct Signal {
  std::map<std::string, double> variables;
  std::optional<double> angle;
  std::optional<std::size_t> source;
  std::vector<double> times;
  std::vector<std::vector<double>> values;  ///< for each point, at each time
  double error_estimate = 0;                ///< relative to the largest of them
  std::string shortfall;                    ///< why the tolerance was missed; empty if it was met
};

/// From every run of Solver::problem(), in order. There are none unless it has a pulse.
LITTORAL_API std::vector<Signal> signals(const Problem& problem, std::span<const Run> runs);

/// An output folder that keeps each finished wavenumber, so that a stopped sweep can be resumed.
/// Several processes may use one folder at once. It holds the results of one solve, and any files of the user's.
class LITTORAL_API ResultFolder {
 public:
  /// Creates the folder, and fails at once if it cannot be written or a file of the user's is in the way.
  ResultFolder(std::filesystem::path folder, Solver solver);

  /// The runs that were saved for this wavenumber of this very problem, without their grids.
  [[nodiscard]] std::optional<std::vector<Run>> saved(std::size_t index) const;
  void save(std::size_t index, std::span<const Run> runs) const;
  /// Given every run, all saved, replaces the folder's results and returns the names of the files.
  [[nodiscard]] std::vector<std::string> publish(std::span<const Run> runs) const;

 private:
  std::filesystem::path folder_;
  Solver solver_;
  std::shared_ptr<detail::Checkpoints> checkpoints_;
};

/// Writes scene.png, a picture of the problem as it is understood, and returns the solver's notes. If the obstacles
/// cannot be arranged, it writes their outlines with the place marked, and then throws InputError.
LITTORAL_API std::vector<std::string> write_scene(const std::filesystem::path& folder, Problem problem,
                                                  const Registry& registry = Registry(), const Options& options = {});

struct ConvergenceStep {
  std::size_t unknowns = 0;
  double error = 0;             ///< against a solve to 1e-12 by the default method
  std::optional<double> order;  ///< observed since the step before
  double seconds = 0;           ///< of the solve
};

/// Solves the problem's first wavenumber and angle with growing node counts.
LITTORAL_API std::vector<ConvergenceStep> converge(Problem problem, std::size_t steps,
                                                   const Registry& registry = Registry(), const Options& options = {});
/// Writes convergence.csv and convergence.svg.
LITTORAL_API void write_convergence(const std::filesystem::path& folder, std::span<const ConvergenceStep> steps);

struct Convergence {
  std::string method;  ///< its quadrature, and any smoother
  std::vector<ConvergenceStep> steps{};
  std::string refusal{};  ///< why it has no steps
};

/// The same with each method in place of the problem's, against one reference. With `same_panels` all have the panels
/// of the first rule whose panels have one size, and equispaced rules have as many nodes.
LITTORAL_API std::vector<Convergence> converge_methods(Problem problem, std::span<const Method> methods,
                                                       std::size_t steps, bool same_panels = false,
                                                       const Registry& registry = Registry(),
                                                       const Options& options = {});
/// Writes convergence.csv, and convergence.svg and convergence-time.svg with the error against unknowns and seconds.
LITTORAL_API void write_convergence_of_methods(const std::filesystem::path& folder,
                                               std::span<const Convergence> methods);

}  // namespace littoral
