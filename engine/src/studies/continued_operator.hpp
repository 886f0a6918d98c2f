#pragma once

#include "algebra/eigenpairs.hpp"
#include "studies/family.hpp"
#include "systems/solved.hpp"

namespace littoral::detail {

/// Of the flux ratios across an interface, beyond what does no harm.
double contrast_of(const Setup& setup);

/// One mesh, and its equations as an analytic function of a family's variable.
class ContinuedOperator : boost::noncopyable {
 public:
  /// Throws InputError if two of its matrices do not fit in memory.
  ContinuedOperator(const Context& context, const Patch& patch, const Resolution& resolution);

  [[nodiscard]] const MatrixFunction& matrix() const { return matrix_; }
  /// The densities of eigenvectors, at k.
  [[nodiscard]] Solved modes(Complex k, std::span<const Eigenpair> pairs) const;
  /// For each, its field near the boundaries over its density, times the contrast. That is zero for a pole of the
  /// equations alone.
  [[nodiscard]] std::vector<double> radiance(std::span<const Eigenpair> pairs) const;

  /// Of the real part of a simple eigenvalue, by the Bloch vector if there is one.
  [[nodiscard]] std::optional<Point> bloch_gradient(const Eigenpair& pair) const;

 private:
  [[nodiscard]] BoundarySystem at(Complex k) const;
  [[nodiscard]] std::vector<arma::cx_mat> transposes_at(Complex k, std::span<const Bloch> vectors) const;

  const Context& context_;
  const Patch& patch_;
  const std::shared_ptr<const Setup>& setup_ = patch_.setup;
  Resolution resolution_;
  std::shared_ptr<const Discretisation> discretisation_;
  arma::vec row_scales_, column_scales_;
  MatrixFunction matrix_;
};

/// Fields close to a curve cost far more beside equispaced nodes. The planner is that of the modes' patch.
Solved moved_to_panels(const Context& context, const Solved& modes, const Planner& planner);

/// Drops the modes whose radiance is below the least. The rest are made orthogonal in their fields near the
/// boundaries, where the greatest value of each becomes 1.
void keep_radiant_modes(const Context& context, Solved& modes, double least);

}  // namespace littoral::detail
