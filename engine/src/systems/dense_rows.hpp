#pragma once

#include "algebra/lu.hpp"
#include "operators/dense.hpp"
#include "systems/border.hpp"

namespace littoral::detail {

/// The rows of a system's own unknowns, with every entry that may not be zero. They serve any border.
class DenseRows {
 public:
  /// Those of a grating are always `banded`: they leave out the entries between chains that share no region.
  DenseRows(const Context& context, const BoundarySystem& system, bool banded = false);

  /// Writes the own rows of the product.
  void apply(std::span<const Complex> in, std::span<Complex> out) const;
  /// As an EntrySource, of rows that are not banded.
  void copy(std::span<const std::size_t> rows, std::span<const std::size_t> columns, std::span<Complex> out) const;
  /// Of the bordered system. With the empty border the factors take the place of the rows; otherwise this is thread
  /// safe.
  [[nodiscard]] SharedFactors factorise(const Border& border);

  /// The same system as a dense matrix, in the order of its unknowns. It is thread safe.
  [[nodiscard]] arma::cx_mat transpose(const Border& border) const;

 private:
  [[nodiscard]] arma::uvec places_in_band(const Border& border) const;
  [[nodiscard]] BandedMatrix assemble(const Border& border, const arma::uvec& places) const;

  const Context& context_;
  const BoundarySystem& system_;
  bool banded_;
  std::vector<Strip> strips_;
};

}  // namespace littoral::detail
