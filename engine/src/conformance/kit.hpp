// What the conformance checks of all kinds share.
#pragma once

#include "littoral/sdk.hpp"
#include "registry/loaded.hpp"
#include "support/box_tree.hpp"

namespace littoral::detail {

/// The checks of one entry. A check that throws has failed.
class Checks {
 public:
  Checks(std::string plugin, std::vector<PluginCheck>& results) : plugin_(std::move(plugin)), results_(results) {}

  void at_most(std::string name, double limit, const std::function<double()>& figure) {
    record(std::move(name), limit, true, figure);
  }
  void at_least(std::string name, double limit, const std::function<double()>& figure) {
    record(std::move(name), limit, false, figure);
  }
  /// Each variant, from 0 to 7, must give the same numbers on several threads at once as it does alone.
  void same_on_threads(const std::function<std::vector<Complex>(int variant)>& compute);

 private:
  void record(std::string name, double limit, bool upper, const std::function<double()>& figure);

  std::string plugin_;
  std::vector<PluginCheck>& results_;
};

inline constexpr std::array<Complex, 2> trial_wavenumbers{{{2.3, 0}, {2, 0.4}}};

/// The larger of two errors; NaN counts as larger than any.
inline double worse(double a, double b) { return std::isnan(a) || a > b ? a : b; }

/// The worst error(item).
template <class Range>
double worst_of(const Range& items, auto error) {
  double worst = 0;
  for (const auto& item : items) worst = worse(worst, error(item));
  return worst;
}

/// A derivative of f at 0, from a polynomial through its values at multiples of the step.
Complex differentiate(const std::function<Complex(double)>& f, double step, std::size_t order = 1);

/// |Laplacian u + k^2 u| at a point, relative to the size of its terms.
double helmholtz_residual(const std::function<Complex(Vec)>& u, Vec at, Complex k, double scale = 1);

struct Oriented {
  Vec point, normal;

  [[nodiscard]] Oriented moved(double step) const { return {point + step * normal, normal}; }
};

/// The factor, at most 1, that keeps the trials round a point within the domain.
double trial_scale(const sdk::Kernel& kernel, Vec inside);

/// single, dipole, adjoint and hypersingular of one pair, which has no weights. Those that are not wanted are 0.
std::vector<Complex> pair_layers(
    Oriented x, Oriented y, const sdk::Layers<bool>& wanted,
    const std::function<void(const sdk::Pairs&, const sdk::Layers<sdk::SplitComplex>&)>& evaluate);
/// The same for one term of a kernel.
std::vector<Complex> term_layers(const sdk::Kernel& kernel, Complex k, int term, Oriented x, Oriented y,
                                 double weight = 1, double log_weight = 0);

void check_geometry(const Loaded<sdk::Geometry>& geometry, Checks& checks);
void check_grading(const Loaded<sdk::Grading>& grading, Checks& checks);
void check_kernel(const Loaded<sdk::Kernel>& kernel, Checks& checks);
void check_smoother(const Loaded<sdk::Smoother>& smoother, Checks& checks);
void check_condition(const Loaded<sdk::Condition>& condition, Checks& checks);
/// For each of these, the registry has it under the name of the choice.
void check_quadrature(const Registry& registry, const Choice& choice, Checks& checks);
void check_equation(const Registry& registry, const Choice& choice, Checks& checks);
void check_close_rule(const Registry& registry, const Choice& choice, Checks& checks);
/// For a kernel with more than one term, near a point that lies well inside its domain.
void check_images(const sdk::Kernel& kernel, Vec inside, Checks& checks);

/// For a kernel with the ability Ground, Substrate or Layering; of any other it checks nothing.
void check_ground(const sdk::Kernel& kernel, Checks& checks);

/// For a quadrature with the ability PanelRule. The registry has it under the name of the choice.
void check_panel_rule(const sdk::Quadrature& quadrature, const Registry& registry, const Choice& choice,
                      Checks& checks);

}  // namespace littoral::detail
