#include "systems/port_terms.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t nodes_per_mode = 3;  // with fewer, as given nodes may be, a mode would be taken for another

}  // namespace

// With a mode's amplitude c in u, of which a comes in, du/dn has -i gamma (c - 2a) of it. So du/dn + iku has
// i (k - gamma) c + 2i gamma a. The modes that are left out have died before they reach the port.
Border::Term port_term(const BoundarySystem& system, const Port& port) {
  const ChainMesh& mesh = system.meshes()[port.chain];
  const Complex k = system.medium(port.region).k;
  std::vector<DuctMode> modes = port.reaching(k, system.digits());
  modes.resize(std::max(std::min(modes.size(), mesh.nodes.size() / nodes_per_mode), port.propagating(k).size()));
  arma::cx_mat columns(mesh.unknowns(), modes.size());
  arma::cx_mat rows(arma::size(columns));
  for (std::size_t m = 0; m < modes.size(); ++m) {
    for (std::size_t i = 0; i < mesh.nodes.size(); ++i) {
      const double shape = port.shape(modes[m], mesh.nodes.position(i));
      columns(mesh.unknown(i, 0) - mesh.first_unknown, m) = shape;
      rows(mesh.unknown(i, 1) - mesh.first_unknown, m) = shape * mesh.nodes.weight[i] / modes[m].norm;
    }
  }
  return {arma::regspace<arma::uvec>(mesh.first_unknown, mesh.first_unknown + mesh.unknowns() - 1),
          std::make_shared<const arma::cx_mat>(std::move(columns)),
          std::make_shared<const arma::cx_mat>(std::move(rows)),
          mapped(modes, [&](const DuctMode& mode) { return Complex(0, 1) * (mode.along - k); })};
}

Complex amplitude_at(const BoundarySystem& system, const Port& port, const DuctMode& mode,
                     std::span<const Complex> density) {
  const ChainMesh& mesh = system.meshes()[port.chain];
  Complex sum = 0;
  for (std::size_t i = 0; i < mesh.nodes.size(); ++i)
    sum += port.shape(mode, mesh.nodes.position(i)) * mesh.nodes.weight[i] * density[mesh.unknown(i, 1)];
  return sum / mode.norm;
}

}  // namespace littoral::detail
