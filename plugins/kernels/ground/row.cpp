// Under a Sommerfeld integral the far copies on one side are a geometric series, whose sum has a pole at each order.
// Its contour should pass above those, and below the stack's own singularities, which lie among them. So it passes
// below both, and the residues of those orders are added. docs/mathematics.md, under "Gratings", has the formulas.
#include "kernels/ground/row.hpp"

#include "kernels/ground/contour.hpp"

namespace littoral::kernels {
namespace {

constexpr double least_across =
    1e-8;                          // over k, in a half-space; the rounding of k does as much to an order that grazes
constexpr double spare_folds = 3;  // for derivatives

std::vector<std::vector<Complex>> across_of_order(const StrataAt& strata, double along) {
  std::vector<Complex> across;
  for (std::size_t j = 0; j < strata.size(); ++j) {
    const double least = strata[j].is_layer() ? 0 : least_across * std::abs(strata.k(j));
    const Complex own = vertical(strata.k(j), along);
    across.push_back(std::abs(own) < least ? least : own);
  }
  return strata.clear_of_grazing(std::move(across));
}

sdk::StackWave wave_of(const Spectrum& spectrum, const PlaneWave& wave) {
  const Height target = spectrum.route().target_height(spectrum.stack().strata());
  const Height source = spectrum.route().source_height(spectrum.stack().strata());
  return {wave.weight * std::exp(Complex(0, 1) * (wave.target_up * target.offset + wave.source_up * source.offset)),
          wave.along,
          {target.sign * wave.target_up, source.sign * wave.source_up},
          {target.face, source.face}};
}

void add_order(const Spectrum& spectrum, double along, double factor, std::vector<sdk::StackWave>& waves) {
  const auto all = across_of_order(spectrum.stack(), along);
  for (const std::vector<Complex>& across : all)
    waves.push_back(
        wave_of(spectrum, {along, across[spectrum.route().targets], across[spectrum.route().sources],
                           spectrum.weight(across) * (sdk::two_pi * factor / static_cast<double>(all.size()))}));
}

/// factor i exp(i way across (y - y')) / (2 across), about a height.
void add_free_order(const StrataAt& strata, std::size_t stratum, double along, double way, double height, double factor,
                    std::vector<sdk::StackWave>& waves) {
  const auto all = across_of_order(strata, along);
  for (const std::vector<Complex>& across : all) {
    const Complex own = across[stratum];
    waves.push_back({Complex(0, factor / static_cast<double>(2 * all.size())) / own,
                     along,
                     {way * own, -way * own},
                     {height, height}});
  }
}

/// The part of a row's heights that a stratum has.
Span heights_in(const Stratum& medium, const sdk::SourceRow& row) {
  return {std::clamp(row.bottom, medium.bottom, medium.top), std::clamp(row.top, medium.bottom, medium.top)};
}

Span range_of(const Height& height, Span heights) {
  const auto [low, high] = std::minmax({height.of(heights[0]), height.of(heights[1])});
  return {low, high};
}

class RowSum {
 public:
  RowSum(const Spectrum& spectrum, const sdk::SourceRow& row) : spectrum_(spectrum), row_(row) {
    const Strata& strata = spectrum.stack().strata();
    const Route& route = spectrum.route();
    const double nearest = (row.near_copies + 1) * row.period - row.width;
    reach_ = {{nearest, nearest + 2 * row.width},
              range_of(route.target_height(strata), heights_in(strata.media[route.targets], row)),
              range_of(route.source_height(strata), heights_in(strata.media[route.sources], row))};
    const double growth = std::clamp((14 - row.digits) * std::numbers::ln10, 2.0, 5.0);
    depth_ = growth / reach_.along[1];
    double clear = HUGE_VAL;  // of 0
    for (const Singularity& one : spectrum.singularities()) {
      last_ = std::max({last_, one.right, -one.left});
      clear = std::min(clear, std::abs(one.beside(0)));
      if (one.right > 0 || one.left == 0) continue;
      to_the_left_ = true;
      if (one.height < 1e-3 * depth_ && one.height < -0.1 * one.left)
        throw std::invalid_argument(
            "a grating is not built for layers that guide a backward wave; draw them as surfaces");
      depth_ = std::min(depth_, std::max(one.height, -one.right - last_) / 2);
    }
    const double nearest_order = std::remainder(row.bloch, spacing());
    const double room = std::min(clear / 4, spacing() / 4);
    crossing_ = std::abs(nearest_order) > room ? 0 : nearest_order - std::copysign(room, nearest_order);
  }

  void add_to(std::vector<sdk::StackWave>& waves) const {
    std::array<double, 2> ends{};
    for (const double side : {1.0, -1.0}) {
      const double bloch = side * row_.bloch;
      const double end = bloch + spacing() * (std::ceil((last_ + 2 * depth_ - bloch) / spacing() - 0.5) + 0.5);
      ends[side > 0 ? 1 : 0] = side * end;
      for (PlaneWave wave : rule_along(spectrum_, reach_, folds(), path(side * crossing_, end), {bloch, spacing()})) {
        const Complex phase = Complex(0, row_.period) * (wave.along - bloch);
        wave.weight *= std::exp(phase * (row_.near_copies + 1.0)) / (1.0 - std::exp(phase));
        wave.along *= side;
        waves.push_back(wave_of(spectrum_, wave));
      }
    }
    const double first = std::ceil((ends[0] - row_.bloch) / spacing());
    for (int n = 0; row_.bloch + (first + n) * spacing() < ends[1]; ++n)
      add_order(spectrum_, row_.bloch + (first + n) * spacing(), 1 / row_.period, waves);
  }

 private:
  [[nodiscard]] double spacing() const { return sdk::two_pi / row_.period; }
  [[nodiscard]] double folds() const { return std::min(row_.digits * std::numbers::ln10 + spare_folds, all_folds); }

  /// It crosses the real axis downwards near 0, and upwards at `end`.
  [[nodiscard]] std::vector<Complex> path(double crossing, double end) const {
    const double tail = (folds() + 8) / reach_.along[0];
    std::vector<Complex> corners{{crossing - tail, tail}};
    if (to_the_left_) corners = {{-end - tail, depth_ + tail}, {-end, depth_}, {crossing - depth_, depth_}};
    const double depth = std::min(depth_, (end - crossing) / 2);
    corners.insert(corners.end(),
                   {crossing, {crossing + depth, -depth}, {end - depth, -depth}, end, {end + tail, tail}});
    return corners;
  }

  const Spectrum& spectrum_;
  const sdk::SourceRow& row_;
  Reach reach_{};
  double depth_ = 0, last_ = 0, crossing_ = 0;
  bool to_the_left_ = false;  // of the imaginary axis, above the real one, there may be singularities
};

}  // namespace

std::vector<sdk::StackWave> far_copies_in(const std::shared_ptr<const SpectralStack>& stack, std::size_t targets,
                                          std::size_t sources, const sdk::SourceRow& row) {
  std::vector<sdk::StackWave> waves;
  for (const Route& route : Route::between(stack->strata(), targets, sources))
    RowSum(Spectrum(stack, route, true), row).add_to(waves);
  const Span heights = heights_in((*stack)[targets], row);
  for (const double along : targets == sources ? row.grazing : std::span<const double>()) {
    // It must be that very order, to the last bit.
    const double order =
        row.bloch + std::round((along - row.bloch) / (sdk::two_pi / row.period)) * (sdk::two_pi / row.period);
    for (const double way : {1.0, -1.0})
      add_free_order(*stack, targets, order, way, (heights[0] + heights[1]) / 2, 0.5 / row.period, waves);
  }
  return waves;
}

std::vector<sdk::StackWave> order_leaving(const std::shared_ptr<const SpectralStack>& stack, double along, int way,
                                          std::size_t sources) {
  std::vector<sdk::StackWave> waves;
  const std::optional<std::size_t> outer = stack->strata().open(way);
  if (!outer) return waves;
  for (const Route& route : Route::between(stack->strata(), *outer, sources))
    add_order(Spectrum(stack, route, true), along, 1, waves);
  if (*outer == sources) add_free_order(*stack, sources, along, way, (*stack)[sources].face(-way), 1, waves);
  return waves;
}

}  // namespace littoral::kernels
