// The two equal panels on each arm of a vertex. Level l is that zone shrunk by 2^l. Its unknowns are those of the
// inner panels, arm after arm, and then those of the outer ones.
#pragma once

#include <armadillo>

#include "operators/equations.hpp"

namespace littoral::detail {

/// diag(rows) matrix diag(columns), with each list repeated to fit.
arma::cx_mat scaled(arma::cx_mat matrix, const arma::vec& rows, const arma::vec& columns);

/// For each row, one over its largest entry.
arma::vec row_equilibration(const arma::cx_mat& matrix);

class VertexZone {
 public:
  struct ZoneArm {
    const ChainMesh* mesh;
    bool forward;
    std::size_t inner, outer;  ///< elements
    double parameter;          ///< of the vertex
    long double width;         ///< of both panels
    arma::uword first, size;   ///< of a panel's unknowns, among those of all inner panels
  };

  /// Throws InputError if the quadrature made no such panels.
  VertexZone(const Context& context, const Equations& equations, const Vertex& vertex);

  [[nodiscard]] std::span<const ZoneArm> arms() const { return arms_; }
  /// The unknowns of one panel on every arm.
  [[nodiscard]] arma::uword annulus() const { return arms_.back().first + arms_.back().size; }
  /// Of the longest arm.
  [[nodiscard]] double length() const { return length_; }
  /// The zone's unknowns in the whole system.
  [[nodiscard]] std::vector<std::size_t> unknowns() const;
  /// The panel between two fractions of the way along an arm of a level.
  [[nodiscard]] sdk::Element panel(const ZoneArm& arm, std::size_t level, long double from, long double to) const;

  // Matrices are in their level's own scales, in which their entries are of order one and have a limit, but for
  // a multiple of the level that comes from the kernel's logarithm.

  /// The operator on a level.
  [[nodiscard]] arma::cx_mat matrix(std::size_t level) const;
  /// The same with its inner panels halved, so that they are the next level, whose own entries are left zero.
  [[nodiscard]] arma::cx_mat split_matrix(std::size_t level) const;
  /// That of the first level with only its jumps for corrections. It is far quicker, and differs where that does.
  [[nodiscard]] arma::cx_mat plain_split_matrix() const;
  /// What the rows and the columns of one annulus of a level are multiplied by.
  [[nodiscard]] arma::vec row_scales(std::size_t level) const { return rows_.at(level); }
  [[nodiscard]] arma::vec column_scales(std::size_t level) const { return columns_.at(level); }

  /// A column for each component on each arm, which is 1 on its part of an annulus.
  [[nodiscard]] arma::cx_mat constants() const;
  /// For the unknowns of the outer annulus, as shares of their panels.
  [[nodiscard]] arma::vec outer_weights() const;

  /// X P and Q X, where P interpolates from the inner panels to their halves and Q is its weighted adjoint. They
  /// go between the scales of a level and of the next.
  [[nodiscard]] arma::cx_mat times_interpolation(const arma::cx_mat& x) const;
  [[nodiscard]] arma::cx_mat restricted(const arma::cx_mat& x) const;

 private:
  struct Scales {
    arma::vec first;
    arma::vec powers;  // of the level's size

    [[nodiscard]] arma::vec at(std::size_t level) const {
      return first % arma::exp2(-static_cast<double>(level) * powers);
    }
  };

  [[nodiscard]] arma::cx_mat assemble(std::size_t level, std::span<const long double> ends, arma::uword skipped_annuli,
                                      bool plain = false) const;
  [[nodiscard]] Scales find_scales(double (Formulation::*scale)(std::size_t, double, std::size_t) const) const;
  void add_transfers(const ZoneArm& arm);

  const Context& context_;
  const Equations& equations_;
  std::vector<ZoneArm> arms_;
  double length_ = 0;
  Scales rows_, columns_;
  /// For each arm, to and from the half at the vertex and the other.
  std::vector<std::array<arma::cx_mat, 2>> interpolation_, restriction_;
};

}  // namespace littoral::detail
