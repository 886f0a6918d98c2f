#include "systems/modal_system.hpp"

#include "systems/dense_rows.hpp"

namespace littoral::detail {

ModalSystem::ModalSystem(const Context& context, const BoundarySystem& system, arma::cx_mat transpose)
    : context_(context),
      system_(system),
      transforms_(mapped(system.meshes(), [](const ChainMesh& mesh) { return FourierTransform(mesh.nodes.size()); })),
      transpose_(std::move(transpose)) {
  transform(&FourierTransform::synthesise, transpose_, false);
  transform(&FourierTransform::analyse, transpose_, true);
  diagonal_ = transpose_.diag();
}

void ModalSystem::transform(Way way, arma::cx_mat& vectors, bool rows) const {
  const std::size_t along = rows ? vectors.n_rows : 1;
  for (const ChainMesh& mesh : system_.meshes()) {
    for (std::size_t c = 0; c < mesh.components; ++c) {
      std::invoke(way, transforms_[mesh.index], context_,
                  FourierTransform::Vectors{vectors.memptr() + along * mesh.unknown(0, c),
                                            rows ? vectors.n_rows : vectors.n_cols, rows ? 1 : vectors.n_rows,
                                            along * mesh.components});
    }
  }
}

void ModalSystem::to_modes(arma::cx_mat& values) const { transform(&FourierTransform::analyse, values, false); }

void ModalSystem::to_values(arma::cx_mat& modes) const { transform(&FourierTransform::synthesise, modes, false); }

void ModalSystem::apply(std::span<const Complex> in, std::span<Complex> out) const {
  multiply_by_rows(transpose_, {in.begin(), in.end()}, out.data());
}

// The solution has the modes of the right-hand side, and those that the operator makes of them.
arma::uvec ModalSystem::low_modes(const arma::cx_vec& typical, double tolerance) const {
  arma::cx_vec image(typical.size());
  apply({typical.memptr(), typical.size()}, all_of(image));
  const arma::vec sizes =
      arma::max(arma::abs(typical) / arma::abs(typical).max(), arma::abs(image) / arma::abs(image).max());
  std::vector<arma::uword> low;
  for (const ChainMesh& mesh : system_.meshes()) {
    const auto order = [&](std::size_t j) {
      return std::min(j / mesh.components, mesh.nodes.size() - j / mesh.components);
    };
    std::size_t highest = 0;
    for (std::size_t j = 0; j < mesh.unknowns(); ++j)
      highest = std::max(highest, sizes[mesh.first_unknown + j] <= tolerance ? 0 : order(j));
    for (std::size_t j = 0; j < mesh.unknowns(); ++j) {
      if (order(j) <= highest) low.push_back(mesh.first_unknown + j);
    }
  }
  return low;
}

double ModalSystem::factorise(const arma::cx_vec& typical, double tolerance) {
  low_ = low_modes(typical, tolerance);
  factors_.emplace(context_, arma::cx_mat(transpose_(low_, low_)));
  arma::cx_vec solution = typical;
  solve_roughly(all_of(solution));
  arma::cx_vec error(solution.size());
  apply(all_of(solution), all_of(error));
  error -= typical;
  solve_roughly(all_of(error));
  return arma::norm(error) / (arma::norm(solution) + 1e-300);
}

void ModalSystem::solve_roughly(std::span<Complex> sides) const {
  arma::cx_mat columns(sides.data(), diagonal_.size(), sides.size() / diagonal_.size(), false, true);
  arma::cx_mat low = columns.rows(low_);
  factors_.value().solve(all_of(low));
  columns.each_col() %= 1.0 / diagonal_;
  columns.rows(low_) = low;
}

}  // namespace littoral::detail
