// The derivatives of -a(u, v), as integrals round the regions. docs/mathematics.md, under "Gradients", derives them.
#pragma once

#include "fields/contour.hpp"
#include "fields/potential.hpp"
#include "studies/motion.hpp"
#include "systems/solved.hpp"

namespace littoral::detail {

/// A sum, and that of the sizes of its terms.
struct Tally {
  Complex sum = 0;
  double terms = 0;

  void add(Complex term, double size) {
    sum += term;
    terms += size;
  }
  void add(Complex term) { add(term, length(term)); }
  void add(const Tally& other, Complex factor) { add(factor * other.sum, length(factor) * other.terms); }
};

/// The derivatives of a condition's admittance, and of the logarithms of its index and flux ratio.
struct MaterialRates {
  Complex admittance = 0, index = 0, flux_ratio = 0;
};

class Sensitivity {
 public:
  /// The solution's last columns are an adjoint for each run, unless it is a mode, which is its own. `weighted` has
  /// each run's first value times its weight. `materials` is whether such a variable will be asked for.
  Sensitivity(const Context& context, const Solved& solved, std::span<const Complex> weighted, bool materials);

  [[nodiscard]] std::span<const Carrier> carriers() const { return contour_.carriers; }
  [[nodiscard]] std::array<Complex, 2> force(std::size_t carrier) const { return forces_[carrier].force; }
  /// As the carriers move.
  [[nodiscard]] Tally derivative(std::span<const std::pair<std::size_t, Vec>> velocities) const;
  /// With respect to the real part of a material constant, or its imaginary part; or to a user's variable, through
  /// the materials alone.
  [[nodiscard]] Tally derivative(const Variable& variable, const Motion& motion) const;

 private:
  struct Force {
    std::array<Complex, 2> force{};
    double terms = 0;
    Complex by_admittance = 0;
  };
  struct Filling {
    Tally by_log_index{}, by_log_flux_ratio{};
  };

  void add_contour(std::span<const Jet> u, std::span<const Jet> v);
  void add_sources(const Context& context, const Solved& solved, std::size_t column, std::size_t other);
  void add_depths(const Bloch& bloch, const Excitation::Order& adjoint, Complex efficiency, std::span<const Jet> u,
                  std::span<const Jet> v);
  /// Of one obstacle, or one of its edges, whose condition changes at these rates.
  [[nodiscard]] Tally derivative(const Variable& variable, const Motion& motion, const MaterialRates& rates) const;
  void check_filling(std::size_t region, const Variable& variable, const MaterialRates& rates) const;
  /// The velocity of a dilation of the point's region.
  [[nodiscard]] Vec dilation(std::size_t region, Vec point) const;

  const BoundarySystem& system_;
  const Setup& setup_;
  Contour contour_;
  std::vector<Force> forces_;
  std::vector<Filling> fillings_;  // by region
  bool transmitted_ = false;
};

}  // namespace littoral::detail
