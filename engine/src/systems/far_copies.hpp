// What the far copies of a grating's sources add to one region, as plane waves whose directions do not depend on the
// Bloch phase. docs/mathematics.md, under "Gratings", derives it.
#pragma once

#include "layout/layout.hpp"

namespace littoral::detail {

/// The wavenumber along a grating, in extended precision, as orders near grazing magnify its error; or a crystal's
/// vector.
struct Bloch {
  /// For each region, the orders or cells of the reciprocal lattice whose singularities are kept out of its far copies.
  using Orders = std::vector<std::vector<int>>;

  Bloch(double k, double angle, double length) : along(k * std::cos(static_cast<long double>(angle))), period(length) {}
  Bloch(Vec vector, double length) : along(vector.real()), period(length), upward(vector.imag()) {}

  [[nodiscard]] long double of_order(int order) const {
    return along + 2 * std::numbers::pi_v<long double> * order / period;
  }
  /// The nearest order to a wavenumber along it.
  [[nodiscard]] int order_near(double wavenumber) const {
    return static_cast<int>(std::llround((wavenumber - along) * period / two_pi));
  }
  /// The wavenumber of an order across it, in a medium. Below the real axis of k its cut runs straight down.
  [[nodiscard]] Complex across(int order, Complex k) const;
  [[nodiscard]] Complex factor(Vec offset) const {
    if (period == 0) return std::polar(1.0, dot(vector(), offset));
    return Complex(std::polar(1.0L, along * period * std::round(offset.real() / period)));
  }
  [[nodiscard]] Vec vector() const { return {static_cast<double>(along), upward}; }

  long double along;
  double period;  ///< 0 in a crystal
  double upward = 0;
  std::shared_ptr<const Orders> continued{};  ///< for poles, whose equations must be analytic in k
};

/// exp(i along x) times exp(i across y), cos(across y) or sin(across y) / across.
struct SeparableWave {
  enum class Form { running, cosine, sine };

  Complex along, across;
  Form form = Form::running;

  /// The value, and the derivatives in x and y.
  [[nodiscard]] std::array<Complex, 3> at(Vec point) const;
  /// The one that measures how much of this a source sends out.
  [[nodiscard]] SeparableWave reversed() const { return {-along, form == Form::running ? -across : across, form}; }
};

/// As SeparableWave::at, but quicker for waves that follow their mirror images at one point.
class WaveSampler {
 public:
  std::array<Complex, 3> operator()(const SeparableWave& wave, Vec point);

 private:
  struct Factor {
    Complex rate = 0;
    double distance = 0;
    Complex value = 1, inverse = 1;
  };
  std::array<Factor, 2> factors_{};
};

/// An order that runs nearly along the grating. Its cosine's weight is `strength` / across, which is infinite at a Wood
/// anomaly, so that the cosine's amplitude is an unknown of its own.
struct GrazingOrder {
  int order;
  SeparableWave cosine, sine;
  Complex strength;

  [[nodiscard]] Complex sine_weight() const { return strength * sine.across; }
};

struct WeightedWave {
  SeparableWave wave;
  Complex weight;
};

class FarCopies {
 public:
  /// For sources and targets in the box. Points are then taken from its centre.
  FarCopies(Complex k, const Period& period, const Box& box, double digits);

  /// Waves come in sets of so many, which differ only in their signs.
  static constexpr std::size_t mirror_images = 4;

  [[nodiscard]] Complex k() const { return k_; }
  [[nodiscard]] const Box& box() const { return box_; }
  /// The far copies of a source give the sum of weight times wave at the target times reversed wave at the source.
  [[nodiscard]] std::span<const SeparableWave> waves() const { return waves_; }
  [[nodiscard]] std::vector<Complex> weights(const Bloch& bloch) const;
  /// The logarithm of the size that a wave's weight has, for any phase that is not near a pole.
  [[nodiscard]] double log_weight(std::size_t wave) const {
    return std::log(std::abs(steps_[wave])) - std::abs(waves_[wave].along.imag()) * (reach_ + 1) * period_;
  }
  /// To which at most one of these adds, for each way along the grating, at a real k.
  [[nodiscard]] std::vector<GrazingOrder> grazing(const Bloch& bloch) const;
  /// Or else these add, at any k. Some orders lack their own term i cos(across Y) / (2 period across), which is
  /// infinite as they graze, and have `stand_in` for 1 / across there.
  [[nodiscard]] std::vector<WeightedWave> near_orders(const Bloch& bloch, std::span<const int> lacking,
                                                      double stand_in) const;

 private:
  [[nodiscard]] Complex along(Complex across) const;
  /// Gauss's error along the diagonal for a pole there, less i pi, and over that pole.
  [[nodiscard]] Complex diagonal_error(Complex across) const;
  /// With its mirror image in 0. If it is its own, half of it will do.
  void add_panel(Complex from, Complex to, bool whole);

  Complex k_;
  int reach_;
  double period_;
  Box box_;
  const GaussRule& gauss_;
  Complex diagonal_;                                 // the end of the stretch that passes through 0
  std::vector<std::array<Complex, 2>> on_diagonal_;  // the points of one half of it, with their weights
  std::vector<Complex> steps_;                       // the quadrature's weight of each wave
  std::vector<SeparableWave> waves_;
};

}  // namespace littoral::detail
