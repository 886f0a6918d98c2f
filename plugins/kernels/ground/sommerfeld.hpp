// A Sommerfeld integral between any two points. Space is cut into cells that shrink towards the singular point, and
// each is given its rule, or a polynomial where that is quicker, when a pair first falls in it.
#pragma once

#include <list>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <unordered_map>

#include "kernels/ground/amplitude.hpp"
#include "kernels/ground/contour.hpp"
#include "kernels/ground/taylor.hpp"

namespace littoral::kernels {

/// Without layers it has lengths in which |k| is 1, and serves all wavenumbers of one argument. It is thread safe.
class SommerfeldTable {
 public:
  explicit SommerfeldTable(Spectrum spectrum);

  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }
  [[nodiscard]] std::size_t size() const;
  /// Adds its values at the wavenumber `scale` times its own, as for sdk::ExactHeight.
  void add(double scale, const sdk::Pairs& pairs, double remainder, const sdk::Layers<sdk::SplitComplex>& out) const;

 private:
  using Place = std::array<double, 3>;  // |X|, a and b; for a reflection, |X|, a + b and 0
  /// A cube of side 2^exponent.
  struct Cell {
    int exponent = 0;
    Place corner{};
    bool operator==(const Cell&) const = default;
  };
  struct CellHash {
    std::size_t operator()(const Cell& cell) const;
  };
  template <class T>
  using Cells = std::unordered_map<Cell, T, CellHash>;
  /// For the places whose largest coordinate has one binary exponent: those of the cells' sides.
  struct Octave {
    int exponent, waves, taylor;
    bool has_taylor;
  };
  using Reading = std::shared_lock<std::shared_mutex>;

  [[nodiscard]] Octave octave(int exponent) const;
  [[nodiscard]] WeightedWaves make_waves(const Cell& cell) const;
  const WeightedWaves& waves_of(const Cell& cell, Reading& lock) const;
  const std::optional<AmplitudeCell>& amplitude_of(const Cell& cell, Reading& lock) const;
  const TaylorCell& taylor_of(const Cell& cell, const Octave& around, Reading& lock) const;

  Spectrum spectrum_;
  double least_distance_;  // below which the function is its static limit
  mutable std::shared_mutex mutex_;
  mutable Cells<WeightedWaves> waves_;
  mutable Cells<TaylorCell> taylor_;
  mutable Cells<std::optional<AmplitudeCell>> amplitudes_;
};

/// At one wavenumber.
class Sommerfeld {
 public:
  Sommerfeld(Complex k, Spectrum spectrum, std::shared_ptr<const SommerfeldTable> table)
      : k_(k), spectrum_(std::move(spectrum)), table_(std::move(table)) {}

  /// As it was asked for. The spectrum's may differ by rounding.
  [[nodiscard]] Complex k() const { return k_; }
  [[nodiscard]] const Spectrum& spectrum() const { return spectrum_; }
  [[nodiscard]] const std::shared_ptr<const SommerfeldTable>& table() const { return table_; }
  void add(const sdk::Pairs& pairs, double remainder, const sdk::Layers<sdk::SplitComplex>& out) const {
    table_->add(scale_, pairs, remainder, out);
  }

 private:
  Complex k_;
  Spectrum spectrum_;
  double scale_ = spectrum_.stack().strata().has_layers() ? 1 : std::abs(k_);
  std::shared_ptr<const SommerfeldTable> table_;
};

/// Keeps those of the latest wavenumbers. It is thread safe.
class SommerfeldCache {
 public:
  SommerfeldCache(std::shared_ptr<const StackCache> stack, const Route& route)
      : stack_(std::move(stack)), route_(route) {}

  [[nodiscard]] const Route& route() const { return route_; }
  /// Where the targets have this wavenumber.
  [[nodiscard]] std::shared_ptr<const Sommerfeld> at(Complex k) const;

 private:
  std::shared_ptr<const StackCache> stack_;
  Route route_;
  mutable std::mutex mutex_;
  mutable std::list<std::shared_ptr<const Sommerfeld>> latest_;
};

}  // namespace littoral::kernels
