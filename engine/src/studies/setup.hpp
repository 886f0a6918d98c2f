#pragma once

#include "problem/user_variables.hpp"
#include "systems/excitation.hpp"
#include "systems/routes.hpp"

namespace littoral::detail {

/// A checked problem, turned into the engine's values. If a material varies, it holds for one wavenumber only.
struct Setup {
  /// For modes it is of light, whatever its waves are. A transform is a sample of sources in space.
  enum class Purpose { waves, modes, transform };

  /// For the first wavenumber. Throws InputError, also for a material that is not valid at another.
  Setup(const Context& context, Problem given, Registry plugins, Purpose use = Purpose::waves);
  /// For this wavenumber, of a checked problem with the obstacles of another. They share what they can. If the
  /// wavenumber along z is given, it is a transform.
  Setup(const Context& context, const Setup& like, std::shared_ptr<const Problem> given, Complex k,
        const std::optional<Axial>& axial = {});

  [[nodiscard]] Key root() const { return Key(problem.origin); }
  [[nodiscard]] const Layout& layout() const { return scene->layout; }
  [[nodiscard]] const Surroundings& outside() const { return materials->outside; }
  [[nodiscard]] std::shared_ptr<const Media> media(Complex k) const;
  [[nodiscard]] MeshChoices mesh_choices() const;
  /// By the problem's own method or, to check that, by the default one.
  [[nodiscard]] Planner planner(const Context& context, Complex k, bool checking = false) const;

  std::shared_ptr<const Problem> owned;
  const Problem& problem = *owned;
  Registry registry;
  Dispersion dispersion;
  SolverChoice solver;
  Purpose purpose;
  std::shared_ptr<const Scene> scene;
  std::shared_ptr<const Materials> materials;
  std::vector<std::size_t> source_regions;  ///< of each incident field
  std::vector<std::string> notes;

 private:
  void build(const Context& context, const Setup* like, const std::optional<Axial>& axial = {});
  [[nodiscard]] Axial axial_of_tilt(const Materials& made) const;
  [[nodiscard]] Light light_of(const Materials& made, double scale) const;
  void check_materials() const;

  Drawing drawing_;
  Surroundings upright_;  // for fields that do not vary along z
  std::vector<double> domain_;
  bool kernel_varies_ = false;
};

/// Throws InputError if the problem names one.
void refuse_close_rule(const Setup& setup, std::string_view study);

std::vector<Vec> source_positions(const Problem& problem);

/// In one run, whether or not it is swept.
inline double angle_in(const PlaneWave& wave, std::size_t run) { return wave.angles[wave.angles.size() > 1 ? run : 0]; }

/// That of the first swept plane wave, or else of the first plane wave.
std::optional<double> incident_angle(const Problem& problem, std::size_t run);

/// At one of the problem's wavenumbers, in its background. Throws InputError.
Dispersion dispersion_at(const Problem& problem, Complex k, std::shared_ptr<IndexTables> tables);

/// The one that holds at k: this one, unless its materials vary.
std::shared_ptr<const Setup> setup_at(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k);

/// For one combination of the variables' values.
std::shared_ptr<const Setup> setup_of_variant(const Context& context, const std::shared_ptr<const Setup>& setup,
                                              std::size_t variant);

struct SolveAt {
  std::shared_ptr<const Setup> variant, setup;  ///< for all of its wavenumbers, and for this one
  Complex k;
};

/// One of the problem's solves.
SolveAt solve_at(const Context& context, const std::shared_ptr<const Setup>& setup, std::size_t index);

/// Adds the variables' values to any InputError.
template <class Work>
auto naming_variant(const Problem& problem, std::size_t variant, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    if (variant_count(problem) == 1) throw;
    throw InputError(fmt::format("{} (with {})", error.what(), describe_variant(problem, variant)));
  }
}

/// The problem's incident fields: a column for each run, and any that long waves add. Throws InputError.
std::vector<Excitation> excitations_of(const Setup& setup, const Media& media);

}  // namespace littoral::detail
