#include "conformance/kit.hpp"
#include "curves/segment_fit.hpp"
#include "layout/layout.hpp"

namespace littoral::detail {

namespace {

using Geometry = Loaded<sdk::Geometry>;

std::vector<Complex> jet(const Geometry& geometry, double t) {
  const auto [position, first, second] = sample_geometry(geometry, {&t, 1});
  return {position[0], first[0], second[0]};
}

bool is_open(const Geometry& geometry) { return geometry.ability<sdk::OpenCurve>() != nullptr; }

double derivative_error(const Geometry& geometry, std::size_t order) {
  const std::vector<double> ends = breaks_of(geometry);
  double error = 0;
  for (std::size_t i = 1; i < ends.size(); ++i) {
    const double width = ends[i] - ends[i - 1];
    for (int j = 1; j < 12; ++j) {
      const double t = ends[i - 1] + width * j / 12;
      const std::vector<Complex> at = jet(geometry, t);
      const Complex slope =
          differentiate([&](double s) { return jet(geometry, t + s)[order - 1]; }, std::min(width / 60, 1e-3));
      error = worse(error, std::abs(slope - at[order]) / (std::abs(at[1]) + std::abs(at[order])));
    }
  }
  return error;
}

double undeclared_jump(const Geometry& geometry) {
  const std::vector<double> corners = geometry->corners();
  const std::vector<double> ends = breaks_of(geometry);
  double jump = 0;
  for (std::size_t i = is_open(geometry) ? 1 : 0; i + 1 < ends.size(); ++i) {
    if (std::ranges::find(corners, ends[i]) != corners.end()) continue;
    const Complex after = jet(geometry, ends[i] + 1e-13)[1];
    jump = worse(jump, std::abs(jet(geometry, (i == 0 ? two_pi : ends[i]) - 1e-13)[1] - after) / std::abs(after));
  }
  return jump;
}

}  // namespace

void check_geometry(const Loaded<sdk::Geometry>& geometry, Checks& checks) {
  if (!is_open(geometry))
    checks.at_most("the curve closes", 1e-10, [&] {
      return std::abs(jet(geometry, two_pi)[0] - jet(geometry, 0)[0]) / std::abs(jet(geometry, 1)[1]);
    });
  checks.at_most("first derivative agrees with positions", 1e-8, [&] { return derivative_error(geometry, 1); });
  checks.at_most("second derivative agrees with the first", 1e-8, [&] { return derivative_error(geometry, 2); });
  checks.at_most("the tangent jumps only at declared corners", 1e-7, [&] { return undeclared_jump(geometry); });
  checks.at_most("the curve is simple and has no cusp", 0, [&] {
    const Context context;
    const Origin origin;
    const Key key(origin);
    const Outline outline{std::make_shared<const BoundedCurve>(fit_curve(context, geometry, {}, key), key), 0,
                          is_open(geometry) ? Outline::Kind::screen : Outline::Kind::solid};
    return Layout(context, {{outline}, key / "obstacle"}, {}).chains().empty() ? 1 : 0;
  });
  checks.same_on_threads([&](int variant) { return jet(geometry, 0.7 * variant + 0.1); });
}

}  // namespace littoral::detail
