// A local rule for densities whose wavenumbers fill most of the band that the nodes can hold.
//
// With nodes 1 apart, the trapezoidal rule's error for exp(iwd) log|d| is known, and is analytic up to w = 2 pi. So
// the logarithm's coefficient, which is a product of the kernel's waves and the density's, may have twice the band of
// the nodes if it is also sampled midway between them. Every stencil is the Chebyshev interpolant, in the cosine of the
// wavenumber, of the multiplier that it stands for.
#include <gsl/gsl_sf_psi.h>

#include <functional>
#include <map>
#include <mutex>

#include "littoral/sdk.hpp"

namespace littoral::quadratures {
namespace {

using sdk::pi;

constexpr double most_digits = 14;  // with more, the rounding of a multiplier would spoil its stencil beyond the band
/// The outer midpoints have shorter stencils, as their weights are small. That takes so many times the radius.
constexpr double interpolation_margin = 1.12;
constexpr std::size_t least_radius = 4;

/// Weights at -radius ... radius whose multiplier is the given even one, for wavenumbers up to band * pi.
std::vector<double> stencil_for(const std::function<double(double)>& multiplier, double band, std::size_t radius) {
  const std::size_t count = radius + 1;
  const double half = (1 - std::cos(pi * band)) / 2;
  std::vector<long double> series(count);
  const auto angle = [&](std::size_t i) { return pi * (static_cast<double>(i) + 0.5) / static_cast<double>(count); };
  for (std::size_t i = 0; i < count; ++i) {
    const long double x = std::cos(static_cast<long double>(angle(i)));
    long double term = 2.0L / count * multiplier(2 * std::asin(std::sqrt(half * static_cast<double>(1 - x) / 2)));
    long double before = term * x;
    for (long double& coefficient : series) {
      coefficient += term;
      term = 2 * x * term - std::exchange(before, term);
    }
  }
  series[0] /= 2;
  // Clenshaw's recurrence on stencils, where x is 1 plus the second difference over 2 half.
  std::vector<long double> last(2 * count + 1);
  std::vector<long double> earlier(last.size());
  for (std::size_t n = count; n-- > 0;) {
    for (std::size_t j = 1; j + 1 < last.size(); ++j)
      earlier[j] = (n > 0 ? 2 : 1) * (last[j] + (last[j - 1] - 2 * last[j] + last[j + 1]) / (2 * half)) - earlier[j];
    earlier[count] += series[n];
    std::swap(last, earlier);
  }
  return {last.begin() + 1, last.end() - 1};
}

/// What the trapezoidal rule lacks for exp(iwd) log|d|, at the wavenumber w / 2 of the grid of half steps.
double logarithm_multiplier(double wavenumber) {
  const double x = wavenumber / pi;
  return -std::log(sdk::two_pi) - std::numbers::egamma - (gsl_sf_psi(1 + x) + gsl_sf_psi(1 - x)) / 2;
}

/// With a difference as a factor of a derivative, long waves keep their digits.
std::vector<double> times_difference(const std::array<double, 3>& difference, std::span<const double> stencil) {
  std::vector<double> product(stencil.size() + 2);
  for (std::size_t j = 0; j < stencil.size(); ++j) {
    for (std::size_t i = 0; i < difference.size(); ++i) product[j + i] += difference[i] * stencil[j];
  }
  return product;
}

struct Stencils {
  Stencils(double filled, std::size_t half_steps)
      : band(filled),
        radius(static_cast<std::size_t>(std::ceil(interpolation_margin * static_cast<double>(half_steps)))) {
    const std::vector<double> logarithm = stencil_for(logarithm_multiplier, band, half_steps);
    for (std::size_t j = 0; j < logarithm.size(); ++j)
      ((j + half_steps) % 2 == 0 ? log_at_nodes : log_at_midpoints).push_back(logarithm[j]);
    ones.assign(log_at_nodes.size(), 1);
    zeros.assign(log_at_midpoints.size(), 0);
    make_midpoints();
    const auto over_sine = [](double angle) { return angle / std::sin(angle); };
    slope = times_difference({-0.5, 0, 0.5}, stencil_for(over_sine, band, radius - 1));
    // Half of the second derivative, less the plain sum of 1 / d^2.
    pole = times_difference(
        {0.5, -1, 0.5},
        stencil_for([&](double wavenumber) { return std::pow(over_sine(wavenumber / 2), 2); }, band, radius - 1));
    pole[radius] -= pi * pi / 3;
  }

  // The mean of two neighbours has the multiplier cos(w / 2), which a stencil undoes.
  void make_midpoints() {
    const std::size_t each_side = log_at_midpoints.size() / 2;
    const std::size_t width = 2 * radius + 1;
    midpoints.resize(2 * each_side);
    midpoint_rows.resize(midpoints.size() * width);
    for (std::size_t m = 0; m < each_side; ++m) {
      const std::size_t ahead = each_side + m;
      const std::size_t behind = each_side - 1 - m;
      midpoints[ahead] = static_cast<double>(m) + 0.5;
      midpoints[behind] = -midpoints[ahead];
      const auto undoing = [](double wavenumber) { return 1 / std::cos(wavenumber / 2); };
      for (std::size_t j = 2 * m + 1; const double weight : stencil_for(undoing, band, radius - m - 1)) {
        for (const std::size_t node : {j, j + 1}) {
          midpoint_rows[ahead * width + node] += weight / 2;
          midpoint_rows[behind * width + width - 1 - node] += weight / 2;
        }
        ++j;
      }
    }
  }

  double band;
  std::size_t radius;
  std::vector<double> ones, log_at_nodes, midpoints, zeros, log_at_midpoints, midpoint_rows, slope, pole;
};

/// They take longer to make than a small mesh does, so a sweep shares them.
std::shared_ptr<const Stencils> stencils_for(double band, std::size_t half_steps) {
  static std::mutex mutex;
  static std::map<std::size_t, std::shared_ptr<const Stencils>> latest;
  const std::lock_guard lock(mutex);
  std::shared_ptr<const Stencils>& made = latest[half_steps];
  if (!made || made->band != band) made = std::make_shared<const Stencils>(band, half_steps);
  return made;
}

/// A smoother needs derivatives of any order, for which central differences serve.
sdk::PeriodicRule differences_for(const sdk::MeshRequest& request, const Stencils& stencils) {
  sdk::PeriodicRule rule;
  rule.difference_radius =
      request.smoother_order < 0 ? 1 : stencils.radius + static_cast<std::size_t>(request.smoother_order);
  return rule;
}

class BandLimitedMesh final : public sdk::PeriodicMesh {
 public:
  BandLimitedMesh(const sdk::MeshRequest& request, std::shared_ptr<const Stencils> stencils)
      : PeriodicMesh(request, differences_for(request, *stencils)),
        stencils_(std::move(stencils)),
        shift_(request.graded ? 0.5 : 0) {
    // The plain sum's error falls with distance at a rate of sqrt(1 - band), and the usual reach is for a band of 1/2.
    for (sdk::Element element : PeriodicMesh::elements()) {
      element.reach = std::max(element.reach, element.reach / std::sqrt(2 * (1 - stencils_->band)));
      elements_.push_back(element);
    }
  }

  [[nodiscard]] std::span<const sdk::Element> elements() const override { return elements_; }

  [[nodiscard]] sdk::Correction correction(std::size_t /*node*/) const override {
    const Stencils& s = *stencils_;
    return {.unit = weights()[0],
            .band = centred(s.ones),
            .band_log = s.log_at_nodes,
            .offsets = s.midpoints,
            .weights = s.zeros,
            .log_weights = s.log_at_midpoints,
            .interpolation = {centred(s.pole).first, s.midpoint_rows},
            .pole = centred(s.pole)};
  }

  [[nodiscard]] sdk::Derivative derivative(std::size_t node, int order) const override {
    return order == 1 ? sdk::Derivative{weights()[0], centred(stencils_->slope)}
                      : PeriodicMesh::derivative(node, order);
  }

  // A sinc function under a window whose own band fits between the density's and that of its alias.
  void interpolate(std::size_t element, std::span<const double> offsets, sdk::Interpolation& out) const override {
    const sdk::Element& own = elements()[element];
    const std::size_t reach = stencils_->radius + interpolation_spare;
    const double folds = pi * (1 - stencils_->band) * static_cast<double>(reach);
    out.first_node = static_cast<std::ptrdiff_t>(own.first_node - reach);
    out.width = 2 * reach + own.node_count;
    out.rows.clear();
    for (const double offset : offsets) {
      const double place = offset / weights()[0] - shift_ + static_cast<double>(reach);
      const double nearest = std::round(place);
      double sine = std::sin(pi * (place - nearest)) / pi * (std::fmod(nearest, 2) == 0 ? 1 : -1);
      for (std::size_t j = 0; j < out.width; ++j, sine = -sine) {
        const double gap = place - static_cast<double>(j);
        const double inside = 1 - gap * gap / static_cast<double>(reach * reach);
        out.rows.push_back(gap == 0 ? 1 : inside > 0 ? sine / gap * std::exp(folds * (std::sqrt(inside) - 1)) : 0);
      }
    }
  }

 private:
  static constexpr std::size_t interpolation_spare = 4;  // nodes, as a window does less well than a fit

  static sdk::Stencil centred(std::span<const double> weights) { return {-std::ssize(weights) / 2, weights}; }

  std::shared_ptr<const Stencils> stencils_;
  double shift_;
  std::vector<sdk::Element> elements_;
};

class BandLimited final : public sdk::Quadrature {
 public:
  explicit BandLimited(const sdk::Arguments& arguments) : band_(arguments.real("band")) {}

  [[nodiscard]] sdk::QuadratureTraits traits() const override { return {.order = 0, .fewest_nodes = 16}; }

  // Each multiplier is singular where the cosine is -1, which sets the rate at which its series falls.
  [[nodiscard]] std::unique_ptr<sdk::Mesh> mesh(const sdk::MeshRequest& request) const override {
    const double digits_per_step = -2 * std::log10(std::tan(pi * band_ / 4));
    const auto half_steps =
        static_cast<std::size_t>(std::ceil(std::min(request.digits, most_digits) / digits_per_step));
    return std::make_unique<BandLimitedMesh>(
        request, stencils_for(band_, std::min(std::max(half_steps, least_radius), request.nodes - 1)));
  }

 private:
  double band_;
};

}  // namespace
}  // namespace littoral::quadratures

LITTORAL_PLUGIN(littoral::sdk::entry<littoral::quadratures::BandLimited>(
    "band-limited", "A corrected trapezoidal rule for under three nodes a wavelength; local",
    {{"band", littoral::sdk::Type::real, "the density's greatest wavenumber, over that of two nodes a wavelength",
      "0.8", 0.1, 0.9}}))
