// Each function of the materials that must stay finite is fitted by a rational one, on a line just above the real axis.
// The poles of that are the candidates, and the secant method on the function itself confirms them.
#include "studies/singular_points.hpp"

#include <fmt/format.h>

#include "algebra/rational.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t line_samples = 90;  // for up to twenty poles
constexpr double fit_accuracy = 1e-11;
constexpr int most_secant_steps = 12;
constexpr double confirmed_step = 1e-7;    // relative
constexpr std::size_t corner_samples = 7;  // each way across the box

struct Watched {
  Complex value;
  const char* where;  // it is infinite
  bool has_cut;
};

/// The regions on the two sides of each interface, with the sharpest corner that it has.
std::map<std::array<std::size_t, 2>, double> interfaces_of(const Layout& layout) {
  std::map<std::array<std::size_t, 2>, double> found;
  for (std::size_t face = 0; face + 1 < layout.stratification().strata; ++face) found[{face, face + 1}] = pi;
  for (const Chain& chain : layout.chains()) {
    if (chain.condition != none || layout.original(static_cast<std::size_t>(&chain - layout.chains().data())) !=
                                       static_cast<std::size_t>(&chain - layout.chains().data()))
      continue;
    double& sharpest = found.try_emplace(chain.regions, pi).first->second;
    for (const std::size_t v : chain.vertices) {
      const Vertex& vertex = layout.vertices()[v];
      for (std::size_t a = 0; a < vertex.arms.size(); ++a)
        sharpest = std::min({sharpest, vertex.angle(a), two_pi - vertex.angle(a)});
    }
  }
  return found;
}

class MaterialSurvey {
 public:
  MaterialSurvey(const Context& context, const std::shared_ptr<const Setup>& setup)
      : context_(context), setup_(setup) {}

  [[nodiscard]] std::vector<Watched> at(Complex k) const {
    constexpr const char* line = "a material's own resonance, round which its poles accumulate";
    constexpr const char* zero = "a zero of a material's permittivity, which is a branch point";
    const std::shared_ptr<const Media> media = media_at(k);
    const Dispersion::Host host = media->materials().host;
    std::vector<Watched> all;
    for (const Medium& medium : media->all()) {
      const Complex square = std::pow(media->material(medium.region).index * host.index, 2);
      all.insert(all.end(), {{square, line, true}, {1.0 / square, zero, true}});
    }
    for (const auto& [regions, sharpest] : interfaces_)
      all.push_back({1.0 / (1.0 + ratio_of(*media, regions)),
                     "the point at which a permittivity is minus that beside it, where its plasmons accumulate",
                     false});
    constexpr const char* wall = "a point at which an admittance or an impedance is infinite";
    for (const Chain& chain : setup_->layout().chains()) {
      if (const std::optional<Sheet> sheet = media->sheet(chain)) {
        all.insert(all.end(), {{sheet->series, wall, false}, {sheet->shunt, wall, false}});
      } else if (const Condition* own = media->wall(chain)) {
        all.push_back({own->admittance, wall, false});
      }
    }
    if (is_finite(media->outside().wall.value_or(HUGE_VAL))) all.push_back({*media->outside().wall, wall, false});
    return all;
  }

  /// By Cauchy and Riemann's equations.
  void check_analytic(Complex k, double step) const {
    const std::array samples{at(k + step), at(k - step), at(k + Complex(0, step)), at(k - Complex(0, step))};
    for (std::size_t f = 0; f < samples[0].size(); ++f) {
      const Complex along = samples[0][f].value - samples[1][f].value;
      const Complex across = samples[2][f].value - samples[3][f].value;
      if (length(Complex(0, 1) * along - across) >
          1e-2 * (length(along) + length(across)) + 1e-11 * length(samples[0][f].value))
        (setup_->root() / "resonances")
            .fail(
                "a material is not analytic in the frequency, as with abs, so it cannot be continued below the real "
                "axis");
    }
  }

  // Where the ratio is real and within a range about -1, a corner has a field of infinite energy at every scale.
  void check_corners(const Box& box) const {
    for (const auto& [regions, sharpest] : interfaces_) {
      const double widest = (two_pi - sharpest) / sharpest;
      Extent imaginary;
      for (std::size_t j = 0; widest > 1.001 && j < corner_samples * corner_samples; ++j) {
        const auto share = [](std::size_t place) { return static_cast<double>(place) / (corner_samples - 1); };
        const Complex k(std::lerp(box.left, box.right, share(j % corner_samples)),
                        std::lerp(box.bottom, box.top, share(j / corner_samples)));
        const Complex ratio = ratio_of(*media_at(k), regions);
        if (ratio.real() > -widest && ratio.real() < -1 / widest) imaginary.include(ratio.imag());
      }
      if (imaginary.low <= 0 && imaginary.high >= 0)
        (setup_->root() / "resonances")
            .fail("the plasmons of a sharp corner accumulate along a line through the box; round the corner");
    }
  }

  [[nodiscard]] std::optional<Complex> confirmed(std::size_t function, Complex k) const {
    Complex last = k * (1 + 1e-4);
    try {
      Complex before = 1.0 / at(last)[function].value;
      for (int step = 0; step < most_secant_steps && k.real() > 0; ++step) {
        const Complex inverse = 1.0 / at(k)[function].value;
        const Complex change = inverse * (k - last) / (inverse - std::exchange(before, inverse));
        last = std::exchange(k, k - change);
        if (!(length(change) > confirmed_step * length(k))) return is_finite(k) ? k : last;
      }
    } catch (const InputError&) {  // a material is out of all bounds there
      return k;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] std::shared_ptr<const Media> media_at(Complex k) const {
    return setup_at(context_, setup_, k)->media(k);
  }
  static Complex ratio_of(const Media& media, std::array<std::size_t, 2> regions) {
    return media.of(regions[0]).flux_ratio / media.of(regions[1]).flux_ratio;
  }

  const Context& context_;
  const std::shared_ptr<const Setup>& setup_;
  std::map<std::array<std::size_t, 2>, double> interfaces_ = interfaces_of(setup_->layout());
};

}  // namespace

std::vector<SingularPoint> material_singularities(const Context& context, const std::shared_ptr<const Setup>& setup,
                                                  const Box& box) {
  if (!setup->dispersion.used()) return {};
  const MaterialSurvey survey(context, setup);
  const double height = 0.0137 * box.width();
  survey.check_analytic({box.center().real(), height}, 1e-4 * height);
  Box near = box.grown(box.longer_edge() / 2);
  near.left = std::max(near.left, box.left / 2);
  const arma::vec places = arma::linspace(near.left, near.right, line_samples);
  std::vector<std::vector<Watched>> samples(line_samples);
  context.parallel_for(line_samples, [&](std::size_t j) { samples[j] = survey.at({places[j], height}); });
  std::vector<SingularPoint> points;
  std::set<std::array<double, 2>> seen;  // by their first values, as copies have the same functions
  for (std::size_t f = 0; f < samples[0].size(); ++f) {
    const arma::cx_vec values(mapped(samples, [&](const std::vector<Watched>& one) { return one.at(f).value; }));
    if (arma::all(values == values[0]) || !seen.insert({values[0].real(), values[0].imag()}).second) continue;
    for (const Complex pole :
         fit_rational(places, values, fit_accuracy * (arma::abs(values) + arma::median(arma::abs(values)))).poles()) {
      const Complex guess = pole + Complex(0, height);
      const std::optional<Complex> place = near.distance(guess) == 0 ? survey.confirmed(f, guess) : std::nullopt;
      if (place) points.push_back({*place, samples[0][f].where, samples[0][f].has_cut});
    }
  }
  if (std::ranges::none_of(points, [&](const SingularPoint& point) { return point.distance(box) == 0; }))
    survey.check_corners(box);
  return points;
}

std::vector<SingularPoint> grazing_points(const Context& context, const std::shared_ptr<const Setup>& setup,
                                          const Box& box, const Bloch& bloch) {
  std::vector<SingularPoint> points;
  for (const std::size_t region : std::set{background, setup->layout().period().value().lowest_region}) {
    if (!is_wet(region)) continue;
    const auto own = [&](Complex k) { return setup_at(context, setup, k)->media(k)->of(region).k; };
    const Complex middle = box.center().real();
    const Complex index = own(middle) / middle;
    const double widest = length(index) * (box.right + box.longer_edge());
    for (int order = bloch.order_near(-widest); order <= bloch.order_near(widest) && index.real() > index.imag();
         ++order) {
      const auto along = static_cast<double>(std::abs(bloch.of_order(order)));
      Complex place = along / index;
      Complex last = middle;
      // By secants, if the material varies and the point is near enough to matter.
      for (int step = 0;
           setup->dispersion.used() && step < most_secant_steps && place.real() > box.left / 2 &&
           box.distance(place) < box.longer_edge() && length(place - last) > confirmed_step * length(place);
           ++step)
        last = std::exchange(place, place - (own(place) - along) * (place - last) / (own(place) - own(last)));
      points.push_back({place, fmt::format("the branch point at which order {} grazes, or the cut below it", order)});
    }
  }
  return points;
}

}  // namespace littoral::detail
