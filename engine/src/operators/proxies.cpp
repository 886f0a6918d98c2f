#include "operators/proxies.hpp"

#include <set>

namespace littoral::detail {

std::size_t proxy_count(Complex k, double radius, double ratio, double tolerance) {
  const double size = std::min(std::abs(k) * radius, 1e9);
  return static_cast<std::size_t>(2 * (size + 4 * std::cbrt(size) - std::log(tolerance) / std::log(ratio)));
}

namespace {

/// About twice a usual rank, so that the first level halves the unknowns: where waves set the spacing of the nodes, and
/// where they do not.
constexpr std::size_t leaf_size = 200;
constexpr std::size_t long_wave_leaf = 100;

/// Without the hypersingular kernel, proxies see only values. Every other one then lies further out by this factor, so
/// that no resonance of one circle hides a field.
constexpr double second_circle = 1.27;

/// Calls take() for each proxy with two lists: what it sees of each unknown, and then the conjugate of what each
/// one's equation sees of it. Both are in the operator's scales.
class ProxySampler {
 public:
  ProxySampler(const BoundarySystem& system, std::span<const std::size_t> unknowns, Vec center, double inner)
      : system_(system),
        media_(system.media()),
        columns_(system.equations(), unknowns),
        center_(center),
        inner_(inner),
        both_(2 * unknowns.size()),
        sides_(unknowns.size()) {
    bool tangential = false;
    for (std::size_t j = 0; j < unknowns.size(); ++j) {
      const Formulation& formulation = system.formulation(*columns_[j].mesh);
      tangential |= formulation.has_tangential();
      for (const Side& side : formulation.sides) regions_.insert(media_.fields_with(side.medium.region)[0]);
      scales_.push_back(system.equations().scales(unknowns[j]));
    }
    if (tangential) turned_ = columns_.nodes().turned();
  }

  void sample(double tolerance, const PointMatrix::Sink& take) {
    for (const std::size_t region : regions_) {
      const std::optional<Complex> k = wavenumber_at_circle(region);
      if (!k) continue;
      const GreenFunction& own = *media_.of(region).green;
      const bool values_only = own.equation && !own.equation->traits.layers.hypersingular;
      const std::vector<std::size_t> regions = media_.fields_with(region);
      const std::size_t fields = regions.size();
      const std::size_t count = proxy_count(*k, inner_, proxy_ratio, tolerance) * (values_only ? 2 : 1);
      const Functional absorbing{1, values_only ? 0 : Complex(0, -1) / (std::abs(*k) + 1 / radius())};
      const double weight = two_pi * (std::abs(*k) * radius() + 1) / static_cast<double>(count);
      for (std::size_t p = 0; p < count * fields; ++p) {
        const std::size_t place = p / fields;
        const Vec normal = std::polar(1.0, two_pi * static_cast<double>(place) / static_cast<double>(count));
        const Position at{center_ + radius() * (values_only && place % 2 == 1 ? second_circle : 1) * normal};
        const std::size_t seeing = media_.at_height(regions[p % fields], at.high.imag()).region;
        if (media_.of(seeing).green->clearance(at.high) < 0) continue;
        std::ranges::fill(both_, Complex());
        for (const std::size_t field : regions)
          add(*media_.between(seeing, field), at, normal, absorbing,
              weight * (media_.is_light() ? media_.of(seeing).flux_ratio / media_.of(field).flux_ratio : 1));
        take(both_);
      }
    }
  }

 private:
  [[nodiscard]] double radius() const { return proxy_ratio * inner_; }
  [[nodiscard]] bool is_stratum(std::size_t region) const {
    return media_.is_outside(region) && media_.outside().stratified();
  }

  /// The greatest of the media in which waves reach the circle, unless nothing lies beyond it or none do.
  [[nodiscard]] std::optional<Complex> wavenumber_at_circle(std::size_t region) const {
    const Box& box = system_.regions()[region].box;
    if (!is_stratum(region) && length(box.center() - center_) + box.diagonal() / 2 <= radius()) return std::nullopt;
    std::optional<Complex> k;
    const std::size_t lowest = media_.at_height(region, center_.imag() - radius()).region;
    for (std::size_t r = media_.at_height(region, center_.imag() + radius()).region; r <= lowest; ++r) {
      const Complex there = media_.of(r).k;
      if (there.imag() * (radius() - inner_) <= dead_after)
        k = std::ranges::max(k.value_or(media_.of(region).k), there, {}, length);
    }
    return k;
  }

  // By reciprocity, one response serves both lists.
  void add(const Medium& medium, const Position& at, Vec normal, const Functional& absorbing, Complex weight) {
    const std::size_t n = columns_.size();
    for (std::size_t j = 0; j < n && sides_region_ != medium.region; ++j)
      sides_[j] = system_.formulation(*columns_[j].mesh).side_facing(medium.region);
    sides_region_ = medium.region;
    for (const bool along : {false, true}) {
      if (along && turned_.size() == 0) break;
      samples_.take_nodes(along ? turned_ : columns_.nodes(), 0, n, at);
      for (std::size_t j = 0; j < n && is_stratum(medium.region); ++j) {
        if (sides_[j] == nullptr) samples_.drop(j);
      }
      for (int term = 0; term < medium.green->terms; ++term) {
        const Response response = evaluator_.respond(medium, term, at, normal, absorbing, samples_);
        for (std::size_t j = 0; j < n; ++j) {
          if (sides_[j] == nullptr) continue;
          const Layer layer = sides_[j]->layer_at(columns_[j].component, columns_[j].node);
          const Functional f = sides_[j]->equation_at(columns_[j].component, columns_[j].node);
          const Complex felt =
              along ? f.tangential * response.dipole[j] : f.value * response.charge[j] + f.flux * response.dipole[j];
          if (!along)
            both_[j] += (layer.charge * response.charge[j] + layer.dipole * response.dipole[j]) * scales_[j][1];
          both_[n + j] += std::conj(felt * weight) * (scales_[j][0] / samples_.weight[j]);
        }
      }
    }
  }

  const BoundarySystem& system_;
  const Media& media_;
  Columns columns_;
  Vec center_;
  double inner_;
  std::vector<Complex> both_;
  std::vector<const Side*> sides_;  // of each unknown, that face the region below
  std::size_t sides_region_ = none;
  std::set<std::size_t> regions_;  // the first of each equation
  std::vector<std::array<double, 2>> scales_;
  Nodes turned_;  // if any trace is tangential
  KernelEvaluator evaluator_;
  Samples samples_;
};

}  // namespace

bool has_long_waves(const BoundarySystem& system) {
  constexpr double most_phase = 0.3;  // between unknowns, which is a quarter of what waves alone call for
  const double phase = sum_of(system.meshes(), [&](const ChainMesh& mesh) {
    return sum_of(mesh.nodes.weight) * greatest_of(system.formulation(mesh).sides, &Side::wavenumber);
  });
  return phase < most_phase * static_cast<double>(system.size());
}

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
  matrix.leaf_size = has_long_waves(system) ? long_wave_leaf : leaf_size;
  matrix.entries = system.entry_source(context, rows);
  matrix.proxy_count = [&system, tolerance](double radius) {
    return proxy_count(system.media().transverse(), radius, proxy_ratio, tolerance);
  };
  matrix.proxies = [&system, tolerance](std::span<const std::size_t> unknowns, Vec center, double radius,
                                        const PointMatrix::Sink& take) {
    ProxySampler(system, unknowns, center, radius).sample(tolerance, take);
  };
  return matrix;
}

}  // namespace littoral::detail
