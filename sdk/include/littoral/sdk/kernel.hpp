#pragma once

#include <limits>
#include <stdexcept>

#include "littoral/sdk/component.hpp"

namespace littoral::sdk {

/// One target x and a batch of sources y. Differences are accurate even when x and y round alike.
struct Pairs {
  Point target;
  Point target_normal;
  std::span<const double> dx, dy;  ///< x - y, never zero for term 0
  std::span<const double> nx, ny;  ///< unit normal at y
  /// A kernel K = L log|x - y| + (terms with no logarithm) is returned as weight K + log_weight L.
  /// Empty spans stand for 1 and 0.
  std::span<const double> weight, log_weight;
};

/// The four kernels of the boundary operators.
template <class T>
struct Layers {
  T single;         ///< G
  T dipole;         ///< dG/dn(y)
  T adjoint;        ///< dG/dn(x)
  T hypersingular;  ///< d2G/dn(x)dn(y)
};

/// K(x(t), x(t + d)) |x'(t + d)| = pole / d^2 + log * log|d| + regular + o(1).
struct Singularity {
  Complex pole;
  Complex log;
  Complex regular;
};

/// A point of a counter-clockwise curve with three derivatives. The normal is (y', -x') / |x'|.
struct CurveJet {
  Point position, first, second, third;
};

struct OrientedPoints {
  std::span<const double> x, y;
  std::span<const double> nx, ny;
};

/// A Green function G(x, y) = G(y, x) of the Helmholtz operator, for Re k > 0 and Im k >= 0. If a user gives a
/// purely imaginary k it is passed on, and a kernel that cannot serve it should throw std::invalid_argument.
/// It is a sum of terms, each singular at one point: term 0 at y = x, and any others at images of x outside the domain.
/// Exchanging x and y turns each term into itself or, as for opposite rotations, into another.
class Kernel : public Component {
 public:
  static constexpr Kind kind = Kind::kernel;

  /// Fills the wanted layers of one term.
  virtual void evaluate(Complex k, int term, const Pairs& pairs, const Layers<SplitComplex>& out) const = 0;
  /// How term 0 behaves along a curve.
  [[nodiscard]] virtual Layers<Singularity> singularity(Complex k, const CurveJet& at) const = 0;
  /// The pattern F in u ~ F exp(ikr) / sqrt(r) of u = sum of charge G + dipole dG/dn(y), all terms
  /// included. The strengths are one or more whole sets, and give as many patterns, one after another.
  /// A kernel that has none, such as a duct's, leaves this out.
  virtual void far_field(Complex /*k*/, const OrientedPoints& /*sources*/, std::span<const Complex> /*charge*/,
                         std::span<const Complex> /*dipole*/, std::span<const double> /*angles*/,
                         std::span<Complex> /*pattern*/) const {
    throw std::invalid_argument("it has no far field");
  }
  /// The field of a unit plane wave without obstacles, and its derivative along each normal. It too may be left out.
  virtual void plane_wave(Complex /*k*/, double /*angle*/, const OrientedPoints& /*at*/, std::span<Complex> /*value*/,
                          std::span<Complex> /*derivative*/) const {
    throw std::invalid_argument("it has no plane wave");
  }

  [[nodiscard]] virtual int terms() const { return 1; }
  /// The source position at which a term is singular for target x. Distances must be preserved.
  [[nodiscard]] virtual Point singular_point(int /*term*/, Point x) const { return x; }
  /// Distance to the edge of the domain, negative outside it.
  [[nodiscard]] virtual double clearance(Point /*x*/) const { return std::numeric_limits<double>::infinity(); }
};

/// Ability of a Kernel or Condition that is analytic in k, and keeps its digits, wherever Re k > 0 or Im k > 0.
/// It may throw std::invalid_argument for a k that is over 35 degrees below the real axis, or beyond a branch point.
/// Resonances need it. Fast sums are never asked for outside the upper right quadrant.
class Continuation {
 public:
  static constexpr std::string_view id = "littoral.continuation/1";

  virtual ~Continuation() = default;
};

}  // namespace littoral::sdk
