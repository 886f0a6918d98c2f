#include "operators/proxies.hpp"

#include <set>

namespace littoral::detail {

std::size_t proxy_count(Complex k, double radius, double ratio, double tolerance) {
  const double size = std::min(std::abs(k) * radius, 1e9);
  return static_cast<std::size_t>(2 * (size + 4 * std::cbrt(size) - std::log(tolerance) / std::log(ratio)));
}

namespace {

constexpr std::size_t leaf_size = 200;  // about twice a usual rank, so that the first level halves the unknowns

/// Calls take() for each proxy with two lists: what it sees of each unknown, and then the conjugate of what each
/// one's equation sees of it. Both are in the operator's scales.
void sample_proxies(const BoundarySystem& system, double tolerance, std::span<const std::size_t> unknowns, Vec center,
                    double inner, const PointMatrix::Sink& take) {
  const Media& media = system.media();
  const std::size_t n = unknowns.size();
  const Columns columns(system.equations(), unknowns);
  std::set<std::size_t> regions;
  std::vector<std::array<double, 2>> scales;
  bool tangential = false;
  for (std::size_t j = 0; j < n; ++j) {
    const Formulation& formulation = system.formulation(*columns[j].mesh);
    tangential |= formulation.has_tangential();
    for (const Side& side : formulation.sides) regions.insert(side.medium.region);
    scales.push_back(system.equations().scales(unknowns[j]));
  }
  const Nodes turned = tangential ? columns.nodes().turned() : Nodes();
  const double radius = proxy_ratio * inner;
  KernelEvaluator evaluator;
  Samples samples;
  std::vector<Complex> both(2 * n);
  for (const std::size_t region : regions) {
    const Box& box = system.layout().regions()[region].box;
    const Medium& own = media.of(region);
    const bool stratum = media.reaching(region).size() > 1;
    if (!stratum && length(box.center() - center) + box.diagonal() / 2 <= radius) continue;
    Complex k = own.k;  // the greatest of the media in which waves reach the circle
    bool reached = false;
    for (const double y : {center.imag() - radius, center.imag() + radius}) {
      const Complex there = media.at_height(region, y).k;
      if (there.imag() * (radius - inner) > dead_after) continue;
      reached = true;
      k = std::ranges::max(k, there, {}, length);
    }
    if (!reached) continue;

    const auto sides =
        tabulated(n, [&](std::size_t j) { return system.formulation(*columns[j].mesh).side_facing(region); });
    const std::size_t count = proxy_count(k, inner, proxy_ratio, tolerance);
    const Functional absorbing{1, Complex(0, -1) / (std::abs(k) + 1 / radius)};
    const double weight = two_pi * (std::abs(k) * radius + 1) / static_cast<double>(count);
    for (const double angle : equal_angles(count)) {
      const Vec normal = std::polar(1.0, angle);
      const Position at{center + radius * normal};
      const Medium& medium = *media.between(media.at_height(region, at.high.imag()).region, region);
      if (!medium.transmitted && own.green->clearance(at.high) < 0) continue;
      std::ranges::fill(both, Complex());
      for (const bool along : {false, true}) {
        if (along && !tangential) break;
        samples.take_nodes(along ? turned : columns.nodes(), 0, n, at);
        for (std::size_t j = 0; j < n && stratum; ++j) {
          if (sides[j] == nullptr) samples.drop(j);
        }
        for (int term = 0; term < medium.green->terms; ++term) {
          const Response response = evaluator.respond(medium, term, at, normal, absorbing, samples);
          for (std::size_t j = 0; j < n; ++j) {
            if (sides[j] == nullptr) continue;
            const Layer& layer = sides[j]->layers[columns[j].component];
            const Functional& f = sides[j]->equations[columns[j].component];
            const Complex felt =
                along ? f.tangential * response.dipole[j] : f.value * response.charge[j] + f.flux * response.dipole[j];
            if (!along)
              both[j] += (layer.charge * response.charge[j] + layer.dipole * response.dipole[j]) * scales[j][1];
            both[n + j] += std::conj(felt) * (weight * scales[j][0] / samples.weight[j]);
          }
        }
      }
      take(both);
    }
  }
}

}  // namespace

PointMatrix point_matrix(const Context& context, const BoundarySystem& system, std::span<const Row> rows,
                         double tolerance) {
  PointMatrix matrix;
  for (std::size_t i = 0; i < system.size(); ++i) {
    const auto [row, column] = system.equations().scales(i);
    matrix.positions.push_back(system.discretisation().locate(i).position().high);
    matrix.row_scales.push_back(row);
    matrix.column_scales.push_back(column);
  }
  matrix.links.resize(system.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const std::size_t j : rows[i].columns) {
      const double distance = length(matrix.positions[i] - matrix.positions[j]);
      for (const std::size_t end : {i, j}) matrix.links[end] = std::max(matrix.links[end], distance);
    }
  }
  matrix.leaf_size = leaf_size;
  matrix.entries = system.entry_source(context, rows);
  matrix.proxy_count = [&system, tolerance](double radius) {
    return proxy_count(system.k(), radius, proxy_ratio, tolerance);
  };
  matrix.proxies = std::bind_front(sample_proxies, std::cref(system), tolerance);
  return matrix;
}

}  // namespace littoral::detail
