#include "fields/upsampling.hpp"

#include "mesh/transfer.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t sampled_targets = 500;      // which count the close ones to within a few per cent of all
constexpr double sources_per_close_integral = 6;  // of a fast sum, that take as long
constexpr double most_parts = 32;

bool can_split(const ChainMesh& mesh) {
  const ChainMethod& method = *mesh.method;
  return method.panels != nullptr && method.potential == Closeness::refined && !method.smoothed && !method.close_rule;
}

double close_integrals(const Discretisation& discretisation, const GreenFunction& green,
                       std::span<const Position> targets) {
  const std::size_t stride = targets.size() / sampled_targets | 1U;
  std::vector<NearElement> near;
  std::size_t count = 0;
  for (std::size_t t = 0; t < targets.size(); t += stride) {
    for (int term = 0; term < green.terms; ++term) {
      discretisation.find_near(green.singular_point(term, targets[t]), near);
      count += static_cast<std::size_t>(std::ranges::count_if(
          near, [&](const NearElement& one) { return one.singular && can_split(discretisation.meshes()[one.mesh]); }));
    }
  }
  return static_cast<double>(count * stride);
}

ChainMesh split(const ChainMesh& mesh, std::size_t parts) {
  std::vector<sdk::Element> panels;
  for (const sdk::Element& whole : mesh.elements) {
    const long double width = (whole.end - whole.begin) / parts;
    for (std::size_t j = 0; j < parts; ++j) {
      sdk::Element& panel = panels.emplace_back(whole);
      if (j > 0) panel.begin = whole.begin + width * j;
      if (j + 1 < parts) panel.end = whole.begin + width * (j + 1);
    }
  }
  return mesh.with_panels(std::move(panels));
}

}  // namespace

// With p parts to a panel there are p times the sources, and 1 / p of the close integrals.
std::optional<Expanded> upsampled(const Context& context, const Equations& equations,
                                  std::span<const Complex> densities, const GreenFunction& green,
                                  std::span<const Position> targets) {
  const double close = close_integrals(equations.discretisation(), green, targets);
  const auto parts = static_cast<std::size_t>(
      std::min(std::sqrt(sources_per_close_integral * close / static_cast<double>(densities.size())), most_parts));
  if (parts < 2) return std::nullopt;
  std::vector<ChainMesh> meshes = mapped(equations.meshes(), [&](const ChainMesh& mesh) {
    return can_split(mesh) ? split(mesh, parts) : mesh.with_rule(mesh.rule);
  });
  Expanded fine{equations.on(context, std::move(meshes), equations.discretisation().precision().rounding_range), {}};
  const std::size_t columns = densities.size() / equations.size();
  fine.densities.resize(columns * fine.equations.size());
  for (const ChainMesh& mesh : fine.equations.meshes()) {
    const ChainMesh& whole = equations.meshes()[mesh.index];
    if (can_split(mesh)) transfer(context, whole, densities, equations.size(), mesh, fine.densities);
    for (std::size_t c = 0; c < columns && !can_split(mesh); ++c)
      std::copy_n(&densities[c * equations.size() + whole.first_unknown], mesh.unknowns(),
                  &fine.densities[c * fine.equations.size() + mesh.first_unknown]);
  }
  return fine;
}

}  // namespace littoral::detail
