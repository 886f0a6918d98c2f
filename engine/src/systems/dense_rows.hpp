// The system of one period of a grating. Its unknowns are followed by two for each region that runs through it, which
// are the amplitudes of its grazing orders. Nothing that is built here depends on the Bloch phase.
#pragma once

#include "algebra/gmres.hpp"
#include "algebra/lu.hpp"
#include "operators/boundary_system.hpp"
#include "systems/wave_coupling.hpp"

namespace littoral::detail {

class PeriodicSystem {
 public:
  PeriodicSystem(const Context& context, const BoundarySystem& system);

  [[nodiscard]] std::size_t size() const { return system_.own_size() + 2 * regions_.size(); }
  /// From the unknowns of one period to those of all near copies.
  void extend(const Bloch& bloch, std::span<const Complex> own, std::span<Complex> all) const;

  /// Finds the entries, which solve() needs.
  void assemble();
  /// Overwrites the columns of `sides` with solutions.
  void solve(const Bloch& bloch, std::span<Complex> sides) const;

  /// The whole system, given the operator of the near copies.
  [[nodiscard]] LinearMap map(const Bloch& bloch, const LinearMap& near) const;
  /// What a map of all near copies does to one period.
  [[nodiscard]] LinearMap restricted(const Bloch& bloch, const LinearMap& near) const;

 private:
  struct Far {
    const FarCopies& copies;
    WaveCoupling coupling;
    arma::cx_mat felt, sent;
  };

  /// For each of a region's two further unknowns: its column, row and diagonal entry; and the sine's term.
  struct Border {
    arma::cx_mat columns, rows;
    std::array<Complex, 2> diagonal;
    arma::cx_mat sines_felt, sines_sent;
  };

  /// The rows of one chain.
  struct Strip {
    std::vector<std::size_t> rows, columns;
    std::vector<Complex> entries;
  };

  [[nodiscard]] Border border_of(const Far& far, const Bloch& bloch) const;
  [[nodiscard]] std::vector<std::size_t> columns_of(std::size_t chain) const;
  void order_by_height();

  const Context& context_;
  const BoundarySystem& system_;
  std::vector<Far> regions_;
  std::vector<Strip> strips_;
  std::vector<std::size_t> places_;  // of each unknown in the banded matrix
  std::size_t reach_ = 0;
};

}  // namespace littoral::detail
