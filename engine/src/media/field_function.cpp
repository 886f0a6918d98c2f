#include "media/field_function.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t most_tested = 8;   // points; a wrong formula is wrong nearly everywhere
constexpr double test_step = 1e-4;       // of the shortest length; central differences then err by 1e-8
constexpr double allowed_misfit = 1e-4;  // far above that error, and far below that of a wrong formula

struct Values {
  std::vector<Complex> value;
  std::vector<std::array<Complex, 2>> gradient;
};

Values call(const FieldFunction& field, const Media& media, std::span<const Point> points) {
  Values found{std::vector<Complex>(points.size()), std::vector<std::array<Complex, 2>>(points.size())};
  field(media.k(), points, found.value, found.gradient);
  return found;
}

double just_below(double face) {
  return face == 0 ? -std::numeric_limits<double>::min() : std::nextafter(face, -HUGE_VAL);
}

void require(const Key& key, double misfit, double size, Vec at, std::string_view fault) {
  if (!(misfit <= allowed_misfit * size)) key.fail("at {} {}", describe_point(at, length(at)), fault);
}

}  // namespace

void add_field_function(const FieldFunction& field, const Receivers& at) {
  std::vector<Point> points;
  for (std::size_t i = at.first; i < at.first + at.size(); ++i) {
    const double y = at.nodes.y[i];
    const bool on_top =
        at.media.outside().stratified() && y == at.media.outside().stratification.top_of(at.medium.region);
    points.push_back({at.nodes.x[i], on_top ? just_below(y) : y});
  }
  const Values found = call(field, at.media, points);
  for (std::size_t i = 0; i < at.size(); ++i) {
    at.value[i] += found.value[i];
    at.derivative[i] +=
        found.gradient[i][0] * at.nodes.nx[at.first + i] + found.gradient[i][1] * at.nodes.ny[at.first + i];
  }
}

void check_field_function(const FieldFunction& field, const Key& key, const Layout& layout, const Media& media) {
  const Surroundings& outside = media.outside();
  const std::span<const Chain> chains = layout.chains();
  for (std::size_t i = 0; i < most_tested && !chains.empty(); ++i) {
    const BoundedCurve& curve = *chains[i * chains.size() / most_tested].curve;
    const Vec at =
        curve.position({std::lerp(curve.begin(), curve.end(), (static_cast<double>(i) + 0.4) / most_tested)}).high;
    const Complex k = media.at_height(background, at.imag()).k;
    const double rate = length(k) + 1 / curve.size();
    const double h = test_step / rate;
    if (outside.green().terms > 1 && std::abs(outside.clearance(at)) < 2 * h) continue;
    const double x = at.real();
    const double y = at.imag();
    const auto [u, slope] =
        call(field, media, std::array<Point, 5>{{{x, y}, {x + h, y}, {x - h, y}, {x, y + h}, {x, y - h}}});
    const Complex xx = (slope[1][0] - slope[2][0]) / (2 * h);
    const Complex yy = (slope[3][1] - slope[4][1]) / (2 * h);
    const double steepness = rate * length(u[0]) + length(slope[0][0]) + length(slope[0][1]);
    require(key, length((u[1] - u[2]) / (2 * h) - slope[0][0]) + length((u[3] - u[4]) / (2 * h) - slope[0][1]),
            steepness, at, "its gradient is not that of its values, or is not finite");
    require(key, length(xx + yy + k * k * u[0]), rate * steepness + length(xx), at,
            "it does not solve the Helmholtz equation at this wavenumber");
    const Stratification& flat = outside.stratification;
    for (std::size_t face = 0; face < flat.faces.size(); ++face) {
      const double level = flat.faces[face];
      const bool wall = flat.is_wall(face);
      const auto [v, flux] =
          call(field, media, std::array<Point, 2>{{{x, level}, {x, wall ? level : just_below(level)}}});
      const Complex admittance = outside.wall.value_or(0);
      const Complex misfit =
          !wall ? rate * length(v[0] - v[1]) +
                      length(flux[0][1] - media.of(face + 1).flux_ratio / media.of(face).flux_ratio * flux[1][1])
          : std::isinf(admittance.real())
              ? rate * v[0]
              : (flux[0][1] + Complex(0, 1) * media.k() * admittance * v[0]) / (1 + length(admittance));
      require(key, length(misfit), steepness + rate * length(v[0]), {x, level},
              "it does not meet the ground's condition; it must include what the ground reflects");
    }
  }
}

}  // namespace littoral::detail
