#include "systems/far_copies.hpp"

#include <fmt/format.h>

#include <set>
#include "littoral/error.hpp"

namespace littoral::detail {

namespace {

constexpr double spare_digits = 1;     // for derivatives
constexpr double middle_share = 0.45;  // of the distance to the next pole or the branch point, for its end
constexpr double panel_ratio = 1.4;    // a panel's length over its distance from the poles, which gains a digit a point
constexpr std::size_t most_far_waves = 400'000;  // which take 13 MB for each unknown of the region
constexpr double past_the_poles = 5;             // for the square of the diagonal's length; it crosses them at 2

/// The e-folds by which a wave may grow across the box, which cost digits to rounding and take more points.
double growth_for(double digits) { return std::clamp((14 - digits) * std::numbers::ln10, 3.0, 7.0); }

std::size_t points_for(double digits) {
  return 2 * static_cast<std::size_t>(std::clamp(
                 std::ceil((digits + spare_digits + growth_for(digits) / std::numbers::ln10) / 2), 4.0, 9.0));
}

}  // namespace

Complex Bloch::across(int order, Complex k) const {
  if (continued) {
    const auto root = [](WideVec square) { return root_cut_down(Complex(square)); };
    return root(WideVec(k) - std::abs(of_order(order))) * root(WideVec(k) + std::abs(of_order(order)));
  }
  const Complex square((WideVec(k) - of_order(order)) * (WideVec(k) + of_order(order)));
  return std::sqrt(Complex(square.real(), std::abs(square.imag())));
}

std::array<Complex, 3> SeparableWave::at(Vec point) const {
  const Complex i(0, 1);
  const Complex phase = across * point.imag();
  const Complex carrier = std::exp(i * (along * point.real() + (form == Form::running ? phase : 0)));
  if (form == Form::running) return {carrier, i * along * carrier, i * across * carrier};
  const Complex cosine = carrier * std::cos(phase);
  const Complex sine = carrier * (phase == 0.0 ? point.imag() : std::sin(phase) / across);
  if (form == Form::cosine) return {cosine, i * along * cosine, -across * across * sine};
  return {sine, i * along * sine, cosine};
}

std::array<Complex, 3> WaveSampler::operator()(const SeparableWave& wave, Vec point) {
  if (wave.form != SeparableWave::Form::running) return wave.at(point);
  const auto factor = [](Factor& known, Complex rate, double distance) {
    if (known.distance != distance || (known.rate != rate && known.rate != -rate)) {
      const Complex turn = std::polar(1.0, rate.real() * distance);
      const double size = std::exp(-rate.imag() * distance);
      known = {rate, distance, turn * size, std::conj(turn) / size};
    }
    return known.rate == rate ? known.value : known.inverse;
  };
  const Complex value = factor(factors_[0], wave.along, point.real()) * factor(factors_[1], wave.across, point.imag());
  return {value, Complex(0, 1) * wave.along * value, Complex(0, 1) * wave.across * value};
}

Complex FarCopies::along(Complex across) const { return root_cut_down((k_ - across) * (k_ + across)); }

// The contour leaves 0 at -45 degrees. It then keeps as far below the poles as the growth of its waves allows, until
// there is a way along which they die down, as there always is beyond k. Below the real axis of k the poles lie on a
// hyperbola, which it first crosses.
FarCopies::FarCopies(Complex k, const Period& period, const Box& box, double digits)
    : k_(k), reach_(period.reach()), period_(period.length()), box_(box), gauss_(gauss_rule(points_for(digits))) {
  const double width = box.width();
  const double nearest = (reach_ + 1) * period.length() - width;
  const double height = std::max(box.height(), nearest / 50);
  const double folds = (std::min(digits, 16.0) + spare_digits) * std::numbers::ln10;
  const auto growth = [&](Complex across) { return -across.imag() * height - along(across).imag() * nearest; };
  if (k.imag() * nearest > folds) return;
  const double widest = middle_share * std::min(std::sqrt(two_pi * std::abs(k) / period.length()), 0.7 * std::abs(k));
  const double sunk = std::max(-k.imag(), 0.0) * k.real();
  const Complex middle = diagonal_ = std::polar(std::min(widest, growth_for(digits) / height), -pi / 4);
  add_panel(-middle, middle, false);
  for (; std::norm(diagonal_) < past_the_poles * sunk; diagonal_ += middle)
    add_panel(diagonal_, diagonal_ + middle, true);
  for (std::size_t j = 0; j < waves_.size(); j += mirror_images)
    on_diagonal_.push_back({waves_[j].across, steps_[j] * waves_[j].along / Complex(0, 1 / (4 * pi))});
  for (Complex from = diagonal_; growth(from) > -folds;) {
    if (waves_.size() > most_far_waves) {
      throw InputError(
          fmt::format("a region is {:.0f} periods tall, and its far copies would need over {} plane waves; draw "
                      "several periods as one",
                      height / period.length(), most_far_waves));
    }
    const double farthest = std::min(nearest + 2 * width, (folds + growth_for(digits)) / along(from).imag());
    // Where the waves have died down, fewer digits are needed of them.
    const double allowed = static_cast<double>(gauss_.nodes.size()) * (1 + std::max(-growth(from), 0.0) / folds);
    std::vector<Complex> ends;  // from the steepest way to the level one
    for (const double slope : {pi / 4, pi / 8, pi / 20, 0.0}) {
      const double below = sunk > 0 ? 0.8 * (from.imag() + sunk / std::min(from.real(), k.real())) : from.imag();
      Complex step = std::polar(panel_ratio * length({std::max(from.real() - k.real(), 0.0), below}), -slope);
      while (length(along(from + step) - along(from)) * farthest + length(step) * height > allowed) step *= 0.9;
      if (slope == 0 || growth(from + step) <= growth_for(digits)) ends.push_back(from + step);
    }
    const Complex lowest = std::ranges::min(ends, {}, growth);
    const Complex to = growth(lowest) < growth(from) - 1 || from.real() > std::abs(k) ? lowest : ends[0];
    add_panel(from, to, true);
    from = to;
  }
}

void FarCopies::add_panel(Complex from, Complex to, bool whole) {
  for (std::size_t j = 0; j < gauss_.nodes.size() / (whole ? 1 : 2); ++j) {
    const Complex across = from + (to - from) * gauss_.nodes[j];
    for (const double up : {1.0, -1.0}) {
      for (const double way : {1.0, -1.0}) waves_.push_back({way * along(across), up * across});
    }
    steps_.resize(waves_.size(), (to - from) * gauss_.weights[j] * Complex(0, 1 / (4 * pi)) / along(across));
  }
}

std::vector<Complex> FarCopies::weights(const Bloch& bloch) const {
  std::array<Complex, 2> excess;  // of k over the nearest order, each way
  for (const double way : {1.0, -1.0})
    excess[way > 0 ? 0 : 1] = Complex(WideVec(k_) - way * bloch.of_order(bloch.order_near(way * k_.real())));
  return tabulated(waves_.size(), [&](std::size_t j) {
    const Complex beyond_k = -waves_[j].across * waves_[j].across / (waves_[j - j % 2].along + k_);
    const Complex exponent = Complex(0, bloch.period) * (beyond_k + excess[j % 2]);
    return -steps_[j] * std::exp(exponent * (reach_ + 1.0)) / exp_minus_one(exponent);
  });
}

Complex FarCopies::diagonal_error(Complex across) const {
  const Complex ratio = across / diagonal_;
  Complex error = -2.0 / diagonal_ * (ratio == 0.0 ? 1 : std::atanh(ratio) / ratio);
  for (const auto& [node, weight] : on_diagonal_) error -= 2.0 * weight / ((node - across) * (node + across));
  return error;
}

// Its poles lie by the diagonal, whose error for each is known.
std::vector<GrazingOrder> FarCopies::grazing(const Bloch& bloch) const {
  std::vector<GrazingOrder> found;
  for (const double way : {1.0, -1.0}) {
    const int order = bloch.order_near(way * k_.real());
    const auto alpha = static_cast<double>(bloch.of_order(order));
    const Complex beta = bloch.across(order, k_);
    if (way * alpha <= 0 || !(std::abs(beta) < 2 * std::abs(diagonal_))) continue;
    const Complex error = Complex(0, pi) + beta * diagonal_error(beta);
    if (std::abs(error) > 1e-15)
      found.push_back({order,
                       {alpha, beta, SeparableWave::Form::cosine},
                       {alpha, beta, SeparableWave::Form::sine},
                       error / (two_pi * bloch.period)});
  }
  return found;
}

std::vector<WeightedWave> FarCopies::near_orders(const Bloch& bloch, std::span<const int> lacking,
                                                 double stand_in) const {
  std::vector<WeightedWave> found;
  if (waves_.empty()) return found;
  std::set<int> orders(lacking.begin(), lacking.end());
  const double widest = std::abs(k_) + 2 * std::abs(diagonal_);
  for (int order = bloch.order_near(-widest); order <= bloch.order_near(widest); ++order) {
    if (std::abs(bloch.across(order, k_)) < 2 * std::abs(diagonal_)) orders.insert(order);
  }
  for (const int order : orders) {
    const auto alpha = static_cast<double>(bloch.of_order(order));
    const Complex beta = bloch.across(order, k_);
    const bool lacks = std::ranges::count(lacking, order) > 0;
    const Complex error = diagonal_error(beta) + (lacks ? 0 : Complex(0, pi) / beta);
    if (!lacks && std::abs(error * beta) < 1e-14) continue;
    const Complex weight = (error + (lacks ? Complex(0, pi * stand_in) : 0)) / (two_pi * bloch.period);
    found.push_back({{alpha, beta, SeparableWave::Form::cosine}, weight});
    found.push_back({{alpha, beta, SeparableWave::Form::sine}, weight * beta * beta});
  }
  return found;
}

}  // namespace littoral::detail
