#pragma once

#include "algebra/lu.hpp"
#include "systems/border.hpp"

namespace littoral::detail {

/// The rows of a system's own unknowns, with every entry that may not be zero. They serve any border.
class DenseRows {
 public:
  DenseRows(const Context& context, const BoundarySystem& system);

  /// Writes the own rows of the product.
  void apply(std::span<const Complex> in, std::span<Complex> out) const;
  /// As an EntrySource, of a system that has no copies.
  void copy(std::span<const std::size_t> rows, std::span<const std::size_t> columns, std::span<Complex> out) const;
  /// Of the bordered system. With the empty border the factors take the place of the rows; otherwise this is thread
  /// safe.
  [[nodiscard]] SharedFactors factorise(const Border& border);

 private:
  /// Consecutive rows.
  struct Strip {
    std::size_t first_row = 0;
    std::vector<std::size_t> columns{};
    arma::cx_mat transpose{};
  };

  [[nodiscard]] arma::uvec places_by_height(const Border& border) const;
  [[nodiscard]] BandedMatrix assemble(const Border& border, const arma::uvec& places) const;

  const Context& context_;
  const BoundarySystem& system_;
  std::vector<Strip> strips_;
};

}  // namespace littoral::detail
