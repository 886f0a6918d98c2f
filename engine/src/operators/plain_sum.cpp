#include "operators/plain_sum.hpp"

namespace littoral::detail {

namespace {

LITTORAL_VECTORISED void add_entries(const Response& response, std::span<const Layer> layers, std::span<Complex> out) {
  const auto* in = reinterpret_cast<const double*>(layers.data());
  auto* sum = reinterpret_cast<double*>(out.data());
  const sdk::SplitComplex charge = response.charge;
  const sdk::SplitComplex dipole = response.dipole;
#pragma omp simd
  for (std::size_t i = 0; i < out.size(); ++i) {
    const double* c = in + 4 * i;
    sum[2 * i] += c[0] * charge.re[i] - c[1] * charge.im[i] + c[2] * dipole.re[i] - c[3] * dipole.im[i];
    sum[2 * i + 1] += c[0] * charge.im[i] + c[1] * charge.re[i] + c[2] * dipole.im[i] + c[3] * dipole.re[i];
  }
}

}  // namespace

void Columns::assign(const Equations& equations, std::span<const std::size_t> unknowns) {
  unknowns_.resize(unknowns.size());
  nodes_.resize(unknowns.size());
  sides_.resize(equations.most_sides());
  for (Sides& sides : sides_) {
    sides.layers.resize(unknowns.size());
    sides.regions.resize(unknowns.size());
  }
  for (std::size_t i = 0; i < unknowns.size(); ++i) {
    const auto [mesh, node, component] = unknowns_[i] = equations.discretisation().locate(unknowns[i]);
    nodes_.set(i, mesh->nodes.position(node), mesh->nodes.normal(node), mesh->nodes.weight[node]);
    const Formulation& formulation = equations.formulation(*mesh);
    for (std::size_t s = 0; s < sides_.size(); ++s) {
      auto& [layers, regions, common_region] = sides_[s];
      const bool wet = s < formulation.sides.size();
      layers[i] = wet ? formulation.sides[s].layer_at(component, node) : Layer();
      regions[i] = wet ? formulation.sides[s].medium.region : none;
      common_region = i == 0 || common_region == regions[i] ? regions[i] : none;
    }
  }
}

std::span<const Layer> Columns::layers(std::size_t region, std::size_t first, std::size_t count,
                                       std::vector<Layer>& scratch) const {
  for (const Sides& sides : sides_) {
    if (sides.common_region == region) return std::span(sides.layers).subspan(first, count);
  }
  scratch.clear();
  for (const Sides& sides : sides_) {
    for (std::size_t i = 0; i < count; ++i) {
      if (sides.regions[first + i] != region) continue;
      scratch.resize(count);
      scratch[i] = sides.layers[first + i];
    }
  }
  return scratch;
}

void PlainSum::weigh_densely(const Target& target, const Columns& columns, std::size_t first) {
  samples_.log_weight.assign(samples_.size(), 0);
  for (std::size_t i = 0; i < samples_.size(); ++i) {
    const Unknown& source = columns[first + i];
    if (source.mesh == target.mesh)
      samples_.log_weight[i] = samples_.weight[i] * target.mesh->log_weight(source.node, target.node);
  }
}

void PlainSum::exclude(Vec singular, const Columns& columns, std::size_t first) {
  const Nodes& nodes = columns.nodes();
  for (std::size_t i = 0; i < samples_.size(); ++i) {
    const Vec gap = singular - Vec(nodes.x[first + i], nodes.y[first + i]);
    const double radius = excluded_fraction * nodes.weight[first + i];
    if (dot(gap, gap) <= radius * radius) samples_.weight[i] = 0;
  }
}

void PlainSum::add_row(const Target& target, const Columns& columns, std::span<Complex> out, bool rounded,
                       const Shares& shares) {
  constexpr std::size_t batch = 256;  // sources, whose samples stay in the nearest cache
  for (std::size_t t = 0; t < target.traces.size(); ++t) {
    const Trace& trace = target.traces[t];
    const Medium& medium = *trace.medium;
    for (std::size_t first = 0; first < columns.size(); first += batch) {
      const std::size_t count = std::min(batch, columns.size() - first);
      const std::span<const Layer> layers = columns.layers(medium.region, first, count, layers_);
      for (int term = 0; term < medium.green->terms && !layers.empty(); ++term) {
        samples_.take_nodes(columns.nodes(), first, count, target.at, rounded);
        for (std::size_t i = 0; shares && i < count; ++i) samples_.weight[i] *= shares(first + i, t, term);
        // Sources that do not face the region may lie beyond the ground.
        for (std::size_t i = 0; i < count && (term > 0 || medium.transmitted); ++i) {
          if (layers[i] == Layer()) samples_.drop(i);
        }
        if (shares && std::ranges::all_of(samples_.weight, [](double weight) { return weight == 0; })) continue;
        if (term == 0 && !rounded && target.mesh != nullptr && !target.mesh->dense_log_weights.empty() &&
            !medium.integrated)
          weigh_densely(target, columns, first);
        if (rounded && !medium.green->smooth)
          exclude(medium.green->singular_point(term, target.at).high, columns, first);
        if (target.meets(*medium.green, term) && !medium.green->smooth) samples_.drop_coincident();
        add_entries(evaluator_.respond(medium, term, target.at, trace.direction, trace.imposed, samples_), layers,
                    out.subspan(first, count));
      }
    }
  }
}

}  // namespace littoral::detail
