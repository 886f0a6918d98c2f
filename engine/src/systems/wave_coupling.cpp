#include "systems/wave_coupling.hpp"

namespace littoral::detail {

WaveCoupling::WaveCoupling(const Context& context, const BoundarySystem& system, std::size_t region)
    : context_(context) {
  std::vector<arma::uword> unknowns;
  for (const std::size_t chain : system.regions()[region].chains) {
    const ChainMesh& mesh = system.meshes()[chain];
    const Side& side = system.formulation(mesh).wave_facing(region);
    for (std::size_t j = 0; j < mesh.unknowns() && system.layout().original(chain) == chain; ++j) {
      const std::size_t node = j / mesh.components;
      const auto [charge, dipole] = side.layers[j % mesh.components];
      const double weight = mesh.nodes.weight[node];
      unknowns.push_back(mesh.first_unknown + j);
      const auto factors = [normal = mesh.nodes.normal(node)](const Functional& f) {
        return Factors{f.value, f.of_gradient(1, 0, normal), f.of_gradient(0, 1, normal)};
      };
      members_.push_back(
          {mesh.nodes.position(node).high, factors(side.equation_at(j % mesh.components, node)),
           factors({weight * charge, weight * dipole,
                    side.turned_dipoles.empty() ? 0 : weight * side.turned_dipoles[j % mesh.components]})});
    }
  }
  unknowns_ = unknowns;
}

arma::cx_mat WaveCoupling::applied(Factors Member::*factors, std::span<const SeparableWave> waves, Vec origin) const {
  constexpr std::size_t waves_at_once = 16;  // four sets of mirror images, which share their exponentials
  arma::cx_mat matrix(members_.size(), waves.size(), arma::fill::none);
  context_.parallel_ranges(waves.size(), waves_at_once, [&](std::size_t first, std::size_t last) {
    WaveSampler sample;
    std::array<std::array<Complex, 3>, waves_at_once> jets{};
    for (std::size_t i = 0; i < members_.size(); ++i) {
      const Member& member = members_[i];
      const Factors& f = member.*factors;
      const bool moved = i == 0 || member.position != members_[i - 1].position;
      for (std::size_t j = first; j < last; ++j) {
        std::array<Complex, 3>& jet = jets[j - first];
        if (moved) jet = sample(factors == &Member::layer ? waves[j].reversed() : waves[j], member.position - origin);
        matrix.at(i, j) = f[0] * jet[0] + f[1] * jet[1] + f[2] * jet[2];
      }
    }
  });
  return matrix;
}

arma::cx_mat WaveCoupling::felt(std::span<const SeparableWave> waves, Vec origin) const {
  return applied(&Member::imposed, waves, origin);
}

arma::cx_mat WaveCoupling::sent(std::span<const SeparableWave> waves, Vec origin) const {
  return applied(&Member::layer, waves, origin);
}

arma::cx_mat WaveCoupling::applied(std::size_t end, std::span<const sdk::StackWave> waves, double x) const {
  arma::cx_mat matrix(members_.size(), waves.size());
  for (std::size_t first = 0; first < waves.size();) {
    const double from = waves[first].from.at(end);
    std::vector<SeparableWave> alike;
    for (std::size_t j = first; j < waves.size() && waves[j].from.at(end) == from; ++j)
      alike.push_back({waves[j].along, end == 0 ? waves[j].across[0] : -waves[j].across[1]});
    matrix.cols(first, first + alike.size() - 1) = end == 0 ? felt(alike, {x, from}) : sent(alike, {x, from});
    first += alike.size();
  }
  return matrix;
}

std::optional<CylindricalWaves> WaveCoupling::cylindrical(const FarCopies& copies, double digits) const {
  Box box;
  for (const Member& member : members_) box.include(member.position);
  const double radius = greatest_of(members_, [&](const Member& one) { return length(one.position - box.center()); });
  return radius > 0 ? CylindricalWaves::for_copies(copies, box.center(), radius, digits) : std::nullopt;
}

std::array<arma::cx_mat, 2> WaveCoupling::felt_and_sent(const CylindricalWaves& waves) const {
  std::array<arma::cx_mat, 2> matrices;
  for (arma::cx_mat& matrix : matrices) matrix.set_size(members_.size(), waves.size());
  context_.parallel_ranges(members_.size(), 128, [&](std::size_t first, std::size_t last) {
    std::vector<Factors> jets;
    for (std::size_t i = first; i < last; ++i) {
      const auto& [position, imposed, layer] = members_[i];
      if (i == first || position != members_[i - 1].position) jets = waves.at(position);
      for (std::size_t j = 0; j < jets.size(); ++j) {
        matrices[0].at(i, j) = imposed[0] * jets[j][0] + imposed[1] * jets[j][1] + imposed[2] * jets[j][2];
        matrices[1].at(i, j) = layer[0] * jets[j][0] + layer[1] * jets[j][1] + layer[2] * jets[j][2];
      }
    }
  });
  return matrices;
}

}  // namespace littoral::detail
