#pragma once

#include <armadillo>

#include "operators/fast_operator.hpp"

namespace littoral::detail {

/// Bodies that are the same but for their places and headings, with their meshes and equations.
struct Copies {
  std::vector<std::size_t> bodies;
  arma::umat unknowns;    ///< a column for each
  arma::cx_mat matrix{};  ///< of one alone
};

/// The operator of a scene of bodies: a block that copies share, the background's fast sum, and sparse rows wherever
/// two bodies are close.
class BodyOperator {
 public:
  /// Only bodies with equal marks can be copies. There may be no marks.
  BodyOperator(const Context& context, const BoundarySystem& system, double tolerance,
               std::span<const std::size_t> marks);

  [[nodiscard]] std::span<const Copies> kinds() const { return kinds_; }
  void apply(std::span<const Complex> in, std::span<Complex> out);

 private:
  const Context& context_;
  std::vector<Copies> kinds_;
  std::vector<arma::cx_mat> beyond_sum_;  // each kind's matrix, less what the fast sum gives of it
  FastOperator between_;
};

}  // namespace littoral::detail
