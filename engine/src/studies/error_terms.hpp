// The terms of the estimate beside the difference between two meshes, which the observables give. Each raises the
// errors of one run's outputs. docs/mathematics.md derives them under "The estimate", in this order.
#pragma once

#include "fields/observable.hpp"
#include "studies/estimate.hpp"
#include "systems/routes.hpp"

namespace littoral::detail {

/// What the probe of conditioning showed.
struct Conditioning {
  double inverse_norm = 0;
  double side_norm = 0;   ///< of its data, in the norm of the solver's residuals
  double unevenness = 1;  ///< of its data in that norm: the typical entry over the least that matters
  double unknowns = 0;
  double phase = 0;  ///< that the waves gain along all chains
  Route route = Route::lu;
  Run outputs{};
};

/// As in Verdict, for a system that is built to these digits.
double resonance_risk(double inverse_norm, double digits);

/// What a relative residual of 1 could put into an output, for each unit of the probe's. The system has so many
/// unknowns, and a right-hand side of that norm.
double residual_gain(const Conditioning& conditioning, double unknowns, double side_norm);

/// The linear solver's term. Two solves may stop short in the same way, so their difference does not show it.
void add_algebraic_error(OutputErrors& outputs, double residual, double gain);

/// The greatest residual with which that term leaves room in every allowance; at most 1.
double affordable_residual(const OutputErrors& outputs, const Judge& judge, double gain);

/// The relative error that two meshes may share beyond the digits of the finer.
double unseen_error(double digits);

/// That which they may share because the quadrature left the panels at a vertex as they were.
double unrefined_error(const BoundarySystem& fine, const BoundarySystem& coarse);

/// The term for either.
void add_shared_error(OutputErrors& outputs, double relative);

/// The least relative error of a solve. No two can tell how the kernel's sums and the phases k x were rounded.
double rounding_floor(const Surroundings& outside, double phase);

/// That floor, in the outputs that are differences.
void add_cancellation(OutputErrors& outputs, double floor);

/// The rounding of rows that cancel. `probed` has the responses to the probe of rounding, which is for a density that
/// this run's is `density` times.
void add_row_rounding(OutputErrors& outputs, const OutputErrors& probed, double density);

/// Whether that term could pass the unseen error. The probe of rounding is at most `ratio` times that of conditioning.
bool row_rounding_matters(const OutputErrors& outputs, double ratio, double digits);

/// At a sharp resonance the rounding of the input moves the pole alike on every mesh, and at a Wood anomaly it moves
/// the grazing order, by its square root. Solving again with k moved a little more shows by how much.
class InputSensitivity {
 public:
  /// By which k is moved, relatively. It stands well clear of the rounding of the solve itself.
  static constexpr double jitter = 32 * epsilon;
  /// Of the inverse. With less, the term is within 2000 times the floor, and is left to the others.
  static constexpr double resonant_norm = 2e3;

  /// `grazing` is as least_grazing gives it, and `period_phase` is k times the period.
  InputSensitivity(double inverse_norm, double floor, double grazing = HUGE_VAL, double period_phase = 0);

  [[nodiscard]] bool at_anomaly() const { return at_anomaly_; }
  /// Whether a bound on the term could take any output past its allowance, so that it has to be measured.
  [[nodiscard]] bool needs_solve(const OutputErrors& outputs, const Judge& judge) const;
  void add_bound(OutputErrors& outputs) const;
  /// From the changes that the jitter makes. Returns whether the term is what takes an output past its allowance.
  bool add_measured(OutputErrors& outputs, OutputErrors changes, const Judge& judge) const;

 private:
  bool at_anomaly_;
  double bound_ = 0;  // relative
  double scale_;      // from the jitter to the rounding
};

/// Between two reference wavenumbers: the greater of their errors, enlarged by as much as the output, its probe's or
/// the inverse's norm has grown.
void borrow_errors(const OutputErrors& before, const OutputErrors& after, double norm_ratio, OutputErrors& own);

/// The error of interpolated corrections, whose last term makes some data of the density. This bounds it, given the
/// length of those data in units of the probe's.
void bound_interpolation_error(OutputErrors& outputs, double data_norm);

/// The same, measured. `responses` are those of the outputs to the data themselves.
void add_interpolation_error(OutputErrors& outputs, const OutputErrors& responses);

}  // namespace littoral::detail
