#include "operators/smoothing.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t most_nodes_summed = 4096;  // beyond which the integral over a window is the quicker
constexpr double corner_blends = 40;             // a window is not used this many blends from a graded corner

LITTORAL_VECTORISED Complex green_residual(const Response& response, sdk::SplitComplex value,
                                           sdk::SplitComplex derivative) {
  const sdk::SplitComplex charge = response.charge;
  const sdk::SplitComplex dipole = response.dipole;
  double re = 0;
  double im = 0;
#pragma omp simd reduction(+ : re, im)
  for (std::size_t i = 0; i < value.re.size(); ++i) {
    re += dipole.re[i] * value.re[i] - dipole.im[i] * value.im[i] - charge.re[i] * derivative.re[i] +
          charge.im[i] * derivative.im[i];
    im += dipole.re[i] * value.im[i] + dipole.im[i] * value.re[i] - charge.re[i] * derivative.im[i] -
          charge.im[i] * derivative.re[i];
  }
  return {re, im};
}

}  // namespace

Anchor make_anchor(const ChainMesh& mesh, const Side& side, Place place) {
  std::vector<Vec> series(static_cast<std::size_t>(mesh.method->smoother_order) + 2);
  mesh.path.series(place, Approach::after, series);
  const std::vector<Point> points = mapped(series, to_point);
  const Layer& layer = side.layers[side.dipole_component()];
  Anchor anchor{mesh.path.position(place), mesh.method->smoother.guard([&] {
                  return mesh.method->smoother->at(side.medium.k, -(layer.charge / layer.dipole).imag(), points);
                })};
  if (!anchor.functions) mesh.method->smoother.guard.fail("it made no functions");
  return anchor;
}

void SmoothingSums::add(const ChainMesh& mesh, const Anchor& anchor, const Position& target, const Samples& samples,
                        const Response& response, double sign, std::span<Complex> sums) {
  const std::size_t n = samples.size();
  const Vec shift = anchor.position - target;
  if (shift != Vec()) {
    dx_ = samples.dx;
    dy_ = samples.dy;
    for (double& x : dx_) x += shift.real();
    for (double& y : dy_) y += shift.imag();
  }
  const sdk::SplitComplex values = values_.view(n * sums.size());
  const sdk::SplitComplex derivatives = derivatives_.view(n * sums.size());
  mesh.method->smoother.guard([&] {
    anchor.functions->evaluate(shift != Vec() ? dx_ : samples.dx, shift != Vec() ? dy_ : samples.dy, samples.nx,
                               samples.ny, values, derivatives);
  });
  for (std::size_t m = 0; m < sums.size(); ++m) {
    const Complex sum = green_residual(response, slice(values, m * n, n), slice(derivatives, m * n, n));
    mesh.method->smoother.guard.require_finite(std::isfinite(sum.real() + sum.imag()));
    sums[m] += sign * sum;
  }
}

void SmoothingSums::subtract_exact(const ChainMesh& mesh, const Anchor& anchor, const Target& target, const Link& link,
                                   std::span<Complex> sums) {
  if (link.side->facing > 0) return;
  const Samples itself{{0}, {0}, {target.normal.real()}, {target.normal.imag()}, {1}, {}};
  std::array parts{-link.imposed.flux.real(), -link.imposed.flux.imag(), link.imposed.value.real(),
                   link.imposed.value.imag()};
  const auto part = [&](std::size_t i) { return std::span(parts).subspan(i, 1); };
  const Response response{{part(0), part(1)}, {part(2), part(3)}};
  add(mesh, anchor, target.at, itself, response, 1, sums);
}

void SmoothingSums::add_plain(const ChainMesh& mesh, const Anchor& anchor, const Target& target, const Link& link,
                              std::span<Complex> sums) {
  samples_.drop_coincident();
  add(mesh, anchor, target.at, samples_,
      evaluator_.respond(link.side->medium, 0, target.at, target.normal, link.imposed, samples_), 1, sums);
}

void SmoothingSums::subtract_integral(const ChainMesh& mesh, const Anchor& anchor, const Target& target,
                                      const Link& link, const GradedRule& rule, std::span<Complex> sums) {
  const Samples& samples = rule.samples();
  if (link.imposed.flux == 0.0) {
    return add(mesh, anchor, target.at, samples,
               evaluator_.respond(link.side->medium, 0, target.at, target.normal, link.imposed, samples), -1, sums);
  }
  const ByParts::Result parts = by_parts_.respond(target, link, 0, rule);
  add(mesh, anchor, target.at, samples, parts.response, -1, sums);
  samples_ = samples;  // with tangents for normals, the "normal derivative" is the one along the curve
  std::swap(samples_.nx, samples_.ny);
  for (double& x : samples_.nx) x = -x;
  std::vector<double> zeros(samples.size());
  add(mesh, anchor, target.at, samples_, {parts.slope, {zeros, zeros}}, 1, sums);
}

// Each sum is the error of the rule, which arises beside the target alone. On a large mesh it is therefore
// found in a window, as the windowed plain sum less the windowed integral, at a cost that does not grow.
std::vector<Complex> SmoothingSums::over_curve(const ChainMesh& mesh, const Anchor& anchor, std::size_t element,
                                               const Target& target, const Link& link, double digits) {
  std::vector<Complex> sums(static_cast<std::size_t>(mesh.method->smoother_order) + 1);
  const std::size_t n = mesh.nodes.size();
  const sdk::Element& center = mesh.elements[element];
  const bool dense = target.mesh == &mesh && !mesh.dense_log_weights.empty();
  if (n <= most_nodes_summed || dense || center.blend == 0 || !link.side->medium.green->mirrors[0] ||
      mesh.path.distance_to_corner(center.begin) < corner_blends * center.blend) {
    constexpr std::size_t batch = 256;  // sources, whose samples stay in the nearest cache
    for (std::size_t first = 0; first < n; first += batch) {
      samples_.take_nodes(mesh.nodes, first, std::min(batch, n - first), target.at);
      for (std::size_t i = 0; dense && i < samples_.size(); ++i)
        samples_.log_weight.push_back(samples_.weight[i] * mesh.log_weight(first + i, target.node));
      add_plain(mesh, anchor, target, link, sums);
    }
    subtract_exact(mesh, anchor, target, link, sums);
    return sums;
  }
  std::vector<std::size_t> around;
  for (std::ptrdiff_t step = -2; step <= 2; ++step)
    around.push_back(wrap(static_cast<std::ptrdiff_t>(element) + step, mesh.elements.size()));
  std::ranges::sort(around);
  const Window window = Window::around(mesh, around).at(0);
  Target limit = target;  // the integral is the limit from that side
  if (target.mesh == &mesh)
    limit.at = target.at + WideVec(target.normal * (link.side->facing * epsilon * mesh.chain->curve->size() / 4));
  GradedRule rule(digits);
  for (std::size_t i = 0; i < window.size(); ++i) {
    const sdk::Element& part = mesh.elements[window.element(i)];
    samples_.take_nodes(mesh.nodes, part.first_node, part.node_count, target.at);
    for (std::size_t j = 0; j < part.node_count; ++j) {
      samples_.weight[j] *= window.cutoff(i, static_cast<double>(mesh.places[part.first_node + j] - part.begin));
    }
    add_plain(mesh, anchor, target, link, sums);
    rule.build(mesh, window, i, limit.at, limit.at, {std::abs(link.side->medium.k)});
    subtract_integral(mesh, anchor, limit, link, rule, sums);
  }
  return sums;
}

}  // namespace littoral::detail
