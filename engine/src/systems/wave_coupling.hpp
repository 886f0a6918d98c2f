#pragma once

#include <armadillo>

#include "operators/boundary_system.hpp"
#include "systems/cylindrical_waves.hpp"

namespace littoral::detail {

/// How the unknowns of one period that face a region send out waves and feel them.
class WaveCoupling {
 public:
  WaveCoupling(const Context& context, const BoundarySystem& system, std::size_t region);

  [[nodiscard]] const arma::uvec& unknowns() const { return unknowns_; }
  /// For each wave a column: what the equations make of it. Points are taken from the origin given.
  [[nodiscard]] arma::cx_mat felt(std::span<const SeparableWave> waves, Vec origin) const;
  /// The same: how much of it each unknown sends out.
  [[nodiscard]] arma::cx_mat sent(std::span<const SeparableWave> waves, Vec origin) const;
  /// Both, without their weights, where x is taken from the place given.
  [[nodiscard]] arma::cx_mat felt(std::span<const sdk::StackWave> waves, double x) const {
    return applied(0, waves, x);
  }
  [[nodiscard]] arma::cx_mat sent(std::span<const sdk::StackWave> waves, double x) const {
    return applied(1, waves, x);
  }
  /// Those that stand for the far copies at all of its nodes, if any do.
  [[nodiscard]] std::optional<CylindricalWaves> cylindrical(const FarCopies& copies, double digits) const;
  /// Both matrices, for those.
  [[nodiscard]] std::array<arma::cx_mat, 2> felt_and_sent(const CylindricalWaves& waves) const;

 private:
  /// Of a wave's value, and of its derivatives in x and y.
  using Factors = std::array<Complex, 3>;
  struct Member {
    Vec position;
    Factors imposed, layer;
  };

  [[nodiscard]] arma::cx_mat applied(Factors Member::*factors, std::span<const SeparableWave> waves, Vec origin) const;

  [[nodiscard]] arma::cx_mat applied(std::size_t end, std::span<const sdk::StackWave> waves, double x) const;

  const Context& context_;
  arma::uvec unknowns_;
  std::vector<Member> members_;
};

}  // namespace littoral::detail
