#include "studies/probe.hpp"

#include <random>

namespace littoral::detail {

namespace {

constexpr double block_weight = 8;       // a block stands for many levels, whose rounding errors add up
constexpr double usual_residual = 0.03;  // a mode's part of the data is smaller one time in a thousand
constexpr double entry_slack = 4;        // as a residual is spread over many modes, unless one of them is slow
constexpr double harmless_norm = 1e3;    // of the inverse, with which that residual leaves the outputs' size right

/// The root mean square, by arc length, of each component on a chain.
std::vector<double> typical_density(const ChainMesh& mesh, std::span<const Complex> density) {
  std::vector<double> sums(mesh.components);
  for (std::size_t j = 0; j < mesh.unknowns(); ++j)
    sums[j % mesh.components] += std::norm(density[mesh.first_unknown + j]) * mesh.nodes.weight[j / mesh.components];
  const double perimeter = sum_of(mesh.nodes.weight);
  for (double& sum : sums) sum = std::sqrt(sum / perimeter);
  return sums;
}

std::vector<double> probe_sizes(const BoundarySystem& system, Probe probe, const Solved* other) {
  std::vector<double> data;
  for (const ChainMesh& mesh : system.meshes()) {
    const Formulation& formulation = system.formulation(mesh);
    std::vector<double> sizes;
    if (probe == Probe::rounding) {
      const ChainMesh& known = other->system->meshes()[mesh.index];
      sizes = typical_density(known, other->density(0));
      if (other->system->formulation(known).hypersingular != formulation.hypersingular)
        sizes.assign(mesh.components, double{std::ranges::max(sizes)});
    }
    for (std::size_t j = 0; j < mesh.unknowns(); ++j) {
      const std::size_t equation = j % mesh.components;
      double size = probe == Probe::conditioning ? 1 / formulation.row_scale(equation, HUGE_VAL) : 0;
      for (std::size_t c = 0; probe == Probe::rounding && c < mesh.components; ++c)
        size += sizes[c] * formulation.entry_size(equation, c, mesh.nodes.weight[j / mesh.components]) *
                (system.equations().block_of(data.size()) != nullptr ? block_weight : 1);
      data.push_back(formulation.matched && equation == 1 ? 0 : size);  // which every iterate meets exactly
    }
  }
  return data;
}

}  // namespace

std::vector<Complex> probe_data(const BoundarySystem& system, Probe probe, const Solved* other) {
  std::mt19937 random(1);  // NOLINT(cert-msc*): results must repeat
  const auto phased = [&](double size) { return std::polar(size, two_pi * 0x1p-32 * static_cast<double>(random())); };
  return mapped(probe_sizes(system, probe, other), phased);
}

std::vector<Complex> sentinel_data(const BoundarySystem& system, const Sentinel& sentinel,
                                   const std::optional<Bloch>& bloch) {
  constexpr int waves = 16;  // enough that no mode is orthogonal to all
  constexpr double golden_angle = 2.39996322972865;
  const Layout& layout = system.layout();
  const Vec center = layout.curves().box().center();

  std::vector<Complex> data(system.size());
  for (const ChainMesh& mesh : system.meshes()) {
    const double wavenumber = sentinel.wavenumbers.at(mesh.chain->outline);
    std::vector<Complex> values(mesh.nodes.size());
    for (int j = 0; j < waves; ++j) {
      Vec wave = std::polar(wavenumber * std::sqrt(1 - 0.5 * j / waves), golden_angle * j);
      if (bloch) wave -= std::remainder(wave.real(), two_pi / bloch->period) - static_cast<double>(bloch->along);
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] += std::polar(1.0, dot(wave, mesh.nodes.position(i).high - center) + j * j);
    }
    const std::span<const Side> sides = system.formulation(mesh).sides;
    for (const Side& side :
         sides.first(mesh.chain->condition == none || system.media().sheet(*mesh.chain) ? 1 : sides.size())) {
      const bool soft = !side.differentiates();
      for (std::size_t j = 0; j < mesh.unknowns(); ++j) {
        const Functional& equation = side.equations[j % mesh.components];
        data[mesh.first_unknown + j] +=
            (soft ? equation.value : equation.flux * wavenumber) * values[j / mesh.components];
      }
    }
  }
  return data;
}

double rounding_ratio(const Solved& solved) {
  const std::vector<double> rounding = probe_sizes(*solved.system, Probe::rounding, &solved);
  const std::vector<double> usual = probe_sizes(*solved.system, Probe::conditioning, nullptr);
  return greatest_of(tabulated(usual.size()), [&](std::size_t i) { return usual[i] > 0 ? rounding[i] / usual[i] : 0; });
}

ProbeGoal probe_goal(const BoundarySystem& system, Probe probe, double inverse_norm) {
  if (probe == Probe::rounding) return {usual_residual / std::sqrt(std::max(inverse_norm / harmless_norm, 1.0))};
  const double each = usual_residual / std::sqrt(static_cast<double>(system.size()));
  return {each, entry_slack * each};
}

double data_norm(const BoundarySystem& system, std::span<const Complex> data) {
  const std::vector<double> sizes = probe_sizes(system, Probe::conditioning, nullptr);
  return std::sqrt(sum_of(tabulated(data.size()), [&](std::size_t i) { return std::norm(data[i] / sizes[i]); }));
}

double density_norm(const BoundarySystem& system, std::span<const Complex> density) {
  double sum = 0;
  for (const ChainMesh& mesh : system.meshes()) {
    const std::vector<double>& spacings = mesh.nodes.weight;
    const double mean = sum_of(spacings) / static_cast<double>(spacings.size());
    for (std::size_t j = 0; j < mesh.unknowns(); ++j)
      sum += std::norm(density[mesh.first_unknown + j] * std::min(spacings[j / mesh.components] / mean, 1.0));
  }
  return std::sqrt(sum);
}

}  // namespace littoral::detail
