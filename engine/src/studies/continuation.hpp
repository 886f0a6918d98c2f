// A problem without sources, continued to complex k.
#pragma once

#include "algebra/eigenpairs.hpp"
#include "studies/setup.hpp"
#include "systems/solved.hpp"

namespace littoral::detail {

/// The problem of its box, to at least the tolerance that tells multiplicities. Throws InputError, naming whatever
/// cannot be continued.
std::shared_ptr<const Setup> continued_setup(const Context& context, const Setup& given);

/// How the kernels behave in a box of k.
struct KernelScales {
  KernelScales(const Setup& setup, const Box& box);

  double rate = 0;             ///< as for a MatrixFunction
  double lost_digits = 0;      ///< by which a wave grows across a region
  double contrast_digits = 0;  ///< by which a mode may be smaller than its density, beyond the usual
};

/// Weyl's law, with its term for the boundary counted as if it only added to them.
double expected_poles(const Setup& setup, double from, double to);

/// Whether the problem is self-adjoint, so that every pole is real.
bool has_real_poles(const Setup& setup);

/// Whether its materials rule out any pole above the real axis.
bool has_no_growing_modes(const Setup& setup);

/// One mesh, and its equations as an analytic function of k.
class ContinuedOperator : boost::noncopyable {
 public:
  /// Throws InputError if two of its matrices do not fit in memory.
  ContinuedOperator(const Context& context, std::shared_ptr<const Setup> setup, const Planner& planner,
                    const Resolution& resolution, double rate);

  [[nodiscard]] const MatrixFunction& matrix() const { return matrix_; }
  /// The densities of eigenvectors, at k.
  [[nodiscard]] Solved modes(Complex k, std::span<const Eigenpair> pairs) const;
  /// For each, its field near the boundaries over its density, times the contrast. That is zero for a pole of the
  /// equations alone.
  [[nodiscard]] std::vector<double> radiance(std::span<const Eigenpair> pairs) const;

 private:
  [[nodiscard]] BoundarySystem at(Complex k) const;

  const Context& context_;
  std::shared_ptr<const Setup> setup_;
  const Planner& planner_;
  Resolution resolution_;
  std::shared_ptr<const Discretisation> discretisation_;
  arma::vec row_scales_, column_scales_;
  MatrixFunction matrix_;
};

/// Drops the modes whose radiance is below the least. The rest are made orthogonal in their fields near the
/// boundaries, where the greatest value of each becomes 1.
void keep_radiant_modes(const Context& context, Solved& modes, double least);

}  // namespace littoral::detail
