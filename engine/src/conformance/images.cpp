// Whether the further terms of a kernel are singular where it says. Only points of its domain are used.
#include "conformance/kit.hpp"

namespace littoral::detail {

namespace {

Vec image_of(const sdk::Kernel& kernel, int term, Vec x) { return to_vec(kernel.singular_point(term, to_point(x))); }

/// The map keeps distances, and leads out of the domain.
double map_error(const sdk::Kernel& kernel, int term, Vec inside) {
  double error = kernel.clearance(to_point(image_of(kernel, term, inside))) < 0 ? 0 : 1;
  for (const Vec step : {Vec(1, 0), Vec(0, 1), Vec(0.6, -0.8)})
    error = worse(error, std::abs(length(image_of(kernel, term, inside + step) - image_of(kernel, term, inside)) - 1));
  return error;
}

/// If the term depends only on the distance from some point, its gradients point there. This is how far that is from
/// the declared one; 0 for any other term.
double center_error(const sdk::Kernel& kernel, int term, Vec inside) {
  const auto gradient_line = [&](Vec step) {
    const Vec y = inside + step * trial_scale(kernel, inside);
    const Complex along_x = term_layers(kernel, trial_wavenumbers[0], term, {inside, 1}, {y, 1})[1];
    const Complex along_y = term_layers(kernel, trial_wavenumbers[0], term, {inside, 1}, {y, {0, 1}})[1];
    const Complex larger = std::max(along_x, along_y, [](Complex a, Complex b) { return length(a) < length(b); });
    return Oriented{y, {(along_x / larger).real(), (along_y / larger).real()}};
  };
  const Oriented a = gradient_line({1.1, 0.3});
  const Oriented b = gradient_line({-0.9, 0.8});
  const Vec center = a.moved(cross(b.point - a.point, b.normal) / cross(a.normal, b.normal)).point;
  for (const Vec step : {Vec(0.2, -1.3), Vec(-0.7, -0.5)}) {
    const Oriented c = gradient_line(step);
    if (!(std::abs(cross(c.normal, center - c.point)) < 1e-9)) return 0;
  }
  return length(center - image_of(kernel, term, inside));
}

/// Beside the edge of the domain, the term's second derivative over what a source at the declared point would have.
double growth_at_edge(const sdk::Kernel& kernel, int term, Vec inside) {
  constexpr int directions = 12;
  constexpr double close = 1e-4;
  double worst = 0;
  for (int j = 0; j < directions; ++j) {
    const Vec direction = std::polar(1.0, two_pi * (j + 0.3) / directions);
    const auto clearance = [&](Vec p) { return kernel.clearance(to_point(p)); };
    Vec x = inside;
    for (int step = 0; step < 200 && clearance(x) > close && length(x - inside) < 100; ++step)
      x += direction * clearance(x) / 2.0;
    if (!(clearance(x) <= close)) continue;
    const Vec y = x - direction * close;
    const double distance = std::min(length(y - image_of(kernel, term, x)), 1.0);
    const Complex value = term_layers(kernel, trial_wavenumbers[0], term, {x, 1}, {y, std::polar(1.0, 0.4)})[3];
    worst = worse(worst, length(value) * distance * distance);
  }
  return worst;
}

}  // namespace

void check_images(const sdk::Kernel& kernel, Vec inside, Checks& checks) {
  const auto check = [&](const char* name, double limit, auto figure) {
    checks.at_most(name, limit, [&] {
      double worst = 0;
      for (int term = 1; term < kernel.terms(); ++term) worst = worse(worst, figure(kernel, term, inside));
      return worst;
    });
  };
  check("singular points are images outside the domain", 1e-12, map_error);
  check("an image's field is centred on its singular point", 1e-6, center_error);
  check("terms grow only towards their singular points", 1e3, growth_at_edge);
}

}  // namespace littoral::detail
