// One solve of one wavenumber at one resolution.
#pragma once

#include <chrono>

#include "studies/error_terms.hpp"
#include "studies/probe.hpp"
#include "studies/setup.hpp"
#include "systems/linear.hpp"

namespace littoral::detail {

class Stopwatch {
 public:
  /// Books the time since the last call.
  void book(const std::string& stage);

  std::map<std::string, double> seconds;

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

struct Pass {
  Resolution resolution;
  std::shared_ptr<const Solved> solved;
  LinearOutcome linear;     ///< with no outcomes of GMRES for the probes
  std::vector<Run> sample;  ///< for each run, the outputs by which it is compared with another pass

  bool warm = false;  ///< it began from another's solution
  std::optional<Conditioning> conditioning{};
  std::optional<Run> rounding{};               ///< the outputs of that probe
  std::vector<Complex> sentinel{};             ///< its field
  std::optional<GmresOutcome> failed_probe{};  ///< one that did not converge, and so may have missed a mode

  [[nodiscard]] bool converged() const {
    return !failed_probe && std::ranges::all_of(linear.gmres, &GmresOutcome::converged);
  }
  /// As in Verdict.
  [[nodiscard]] double resonance_risk() const;
};

struct PassRequest {
  Resolution resolution;
  double residual = 1;  ///< a limit, which tightens the one that suits the resolution
  std::vector<Probe> probes{};
  const Pass* guess = nullptr;  ///< needed for the probe of rounding
  double inverse_norm = 0;      ///< as far as it is known
  /// Given the finished pass, an adjoint for each run. They take the place of the probes in its solution.
  std::function<std::vector<Excitation>(const Pass&)> adjoint{};
  const Sentinel* sentinel = nullptr;  ///< needed for that probe
  /// If it is not the planner's own: the system, and the wavenumber that its mesh was planned for.
  std::shared_ptr<const BoundarySystem> system{};
  double planned_for = 0;
  bool keeps_factors = false;  ///< as it does for an adjoint
};

/// The discretisations and solvers of one method at one wavenumber.
class Scheme {
 public:
  Scheme(const Context& context, std::shared_ptr<const Setup> setup, Complex k, bool checking = false);

  [[nodiscard]] const Planner& planner() const { return planner_; }
  [[nodiscard]] const Router& router(const Resolution& resolution = {}) const { return router_of(resolution); }
  [[nodiscard]] Route route(const Resolution& resolution) const {
    return router(resolution).choose(planner_.unknowns(resolution), resolution.digits).route;
  }
  /// The same digits with the kind of mesh that is predicted to be quickest.
  [[nodiscard]] Resolution quickest(const Resolution& on_panels) const;
  /// Empty if the resolution fits in memory.
  [[nodiscard]] std::string shortage(const Resolution& resolution) const;
  /// Throws InputError if the system is singular.
  Pass run(const PassRequest& request, const Observables& sample, Stopwatch& clock);
  /// The outputs of further columns, one for each run, that are driven by these data. It is quick if the pass kept its
  /// factors.
  std::vector<Run> respond(Pass pass, std::vector<std::vector<Complex>> data, const Observables& sample);

 private:
  [[nodiscard]] Router& router_of(const Resolution& resolution) const;
  [[nodiscard]] LinearGoal goal_of(const PassRequest& request, const BoundarySystem& system, bool warm = false) const;

  void add_adjoints(const PassRequest& request, Pass& pass);

  const Context& context_;
  std::shared_ptr<const Setup> setup_;
  Planner planner_;
  mutable Router router_;
  mutable std::optional<Router> spectral_router_, matched_router_;
  std::vector<Excitation> excitations_;
};

/// Residuals below this are rounding error.
inline constexpr double least_residual = 1e-15;

}  // namespace littoral::detail
