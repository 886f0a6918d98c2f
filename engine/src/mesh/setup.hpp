#pragma once

#include "layout/bodies.hpp"
#include "media/condition.hpp"
#include "media/incident.hpp"
#include "mesh/survey.hpp"
#include "support/context.hpp"

namespace littoral::detail {

/// The linear solver that a problem asks for.
struct SolverChoice {
  enum class Name { automatic, lu, gmres, fmm, direct };

  Name name = Name::automatic;
  double tolerance = 0;  ///< of the residual; 0 if it follows from the problem's tolerance
  std::size_t most_iterations = 3000;
};

/// Everything about a checked problem that its wavenumbers share. If a material varies, it holds for one of them only.
struct Setup {
  /// For the first wavenumber. Throws InputError, also for a material that is not valid at another.
  Setup(const Context& context, Problem given, Registry plugins);
  /// For this one, with tables that have been read already.
  Setup(const Context& context, Problem given, Registry plugins, std::optional<Complex> k,
        std::shared_ptr<IndexTables> tables);
  Setup(const Setup&) = delete;
  Setup& operator=(const Setup&) = delete;
  ~Setup() = default;

  [[nodiscard]] Key root() const { return Key(problem.origin); }

  /// A region's material: the background's is the default.
  [[nodiscard]] Condition material(std::size_t region) const;
  /// A region when the background's wavenumber is k.
  [[nodiscard]] Medium medium(std::size_t region, Complex k) const;
  /// Whether the kernel of every region has fast sums.
  [[nodiscard]] bool summable() const;
  [[nodiscard]] const Outline& outline_of(const Chain& chain) const { return layout.outlines()[chain.outline]; }

  Problem problem;
  Registry registry;
  std::vector<std::string> notes;
  Dispersion dispersion;
  Provenance shapes;
  SolverChoice solver;
  GreenFunction green;  ///< of the background
  std::optional<Underground> substrate;
  std::optional<GreenFunction> free_space;  ///< of all other regions, if there are any
  std::vector<Condition> conditions;        ///< that the layout's indices refer to
  Layout layout;
  Illumination illumination;
  std::vector<Survey> surveys;  ///< for each chain
  std::vector<Body> bodies;     ///< if it is a scene of many, in free space

 private:
  void check_materials() const;
  void find_mirrors();
};

/// The one that holds at k: this one, unless its materials vary.
std::shared_ptr<const Setup> setup_at(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k);

}  // namespace littoral::detail
