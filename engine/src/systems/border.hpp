#pragma once

#include <armadillo>

#include "algebra/gmres.hpp"
#include "systems/excitation.hpp"

namespace littoral::detail {

/// What closes a boundary system that does not stand alone. Its copies of the own unknowns are tied to them by phases,
/// further unknowns and equations follow the own ones, and terms of low rank are added.
struct Border {
  /// It adds columns diag(weights) rows^T to the block of these unknowns, which rise.
  struct Term {
    arma::uvec unknowns;
    std::shared_ptr<const arma::cx_mat> columns, rows;
    arma::cx_vec weights;
  };

  std::size_t own = 0;
  std::size_t size = own;          ///< with the further unknowns
  std::vector<Complex> phases{1};  ///< of the own unknowns and of each copy
  std::vector<Term> terms{};

  [[nodiscard]] bool empty() const { return phases.size() == 1 && terms.empty(); }
  /// From the bordered system's unknowns to all of the boundary system's.
  void extend(std::span<const Complex> in, std::span<Complex> all) const;
  /// What a map of the boundary system does to the own unknowns. It leaves the further ones as they are. Like the next,
  /// it refers to the map, which may be large.
  [[nodiscard]] LinearMap restricted(const LinearMap& map) const;
  /// The product with the bordered matrix, given that with the boundary system's.
  [[nodiscard]] LinearMap around(const LinearMap& product) const;
};

/// A square system, with the columns that drive it.
struct BorderedSystem {
  std::shared_ptr<const BoundarySystem> system;
  Border border;
  std::vector<Excitation> excitations{};
  std::size_t runs = 0;  ///< the first so many are incident fields

  /// Row after row.
  void entries(const Context& context, std::span<const std::size_t> rows, std::span<const std::size_t> columns,
               std::span<Complex> out) const;
  [[nodiscard]] arma::cx_mat right_hand_sides(const Context& context) const;
};

}  // namespace littoral::detail
