#include "littoral/operators.hpp"

#include "fields/vertex_expansion.hpp"
#include "studies/evaluation.hpp"
#include "support/access.hpp"

namespace littoral {

using namespace detail;

namespace {

arma::cx_mat to_engine(const Space& space, const arma::cx_mat& vectors, std::string_view what) {
  check_vectors(vectors, space.size(), what);
  arma::cx_mat ordered(arma::size(vectors), arma::fill::none);
  ordered.rows(space.order()) = vectors;
  return ordered;
}

arma::cx_mat to_user(const Space& space, const arma::cx_mat& vectors) { return vectors.rows(space.order()); }

/// Null if it has no vertices that are compressed.
const BoundarySystem* compressed_system(const Composite& composite, const LinearSolution& solution) {
  const BoundarySystem* system = Access::system_of(solution).get();
  if (system != nullptr && &system->scene() != composite.columns.mesh->setup->scene.get())
    throw InputError("the solution is on another mesh than the operator");
  return system;
}

}  // namespace

std::size_t Operator::rows() const { return composite_->rows.size(); }

std::size_t Operator::columns() const { return composite_->columns.size(); }

arma::cx_mat Operator::matrix(const Options& options) const {
  const Composite& own = *composite_;
  arma::cx_mat matrix = matrix_of(Context(options), own);
  if (own.rows.blocks.size() > 1 || own.columns.blocks.size() > 1) return matrix(own.rows.order(), own.columns.order());
  return matrix;
}

arma::cx_mat Operator::apply(const arma::cx_mat& vectors, const Options& options) const {
  return to_user(composite_->rows,
                 applied(Context(options), *composite_, to_engine(composite_->columns, vectors, "the vector")));
}

arma::cx_mat Operator::apply(const LinearSolution& solution, const Options& options) const {
  const BoundarySystem* system = compressed_system(*composite_, solution);
  if (system == nullptr) return apply(solution.values, options);
  const arma::cx_mat values = to_engine(composite_->columns, solution.values, "the solution");
  return to_user(composite_->rows, applied_to_compressed(Context(options), *composite_, *system, values));
}

bool Operator::expands(const LinearSolution& solution) const {
  const BoundarySystem* system = compressed_system(*composite_, solution);
  return system != nullptr && reaches_zone(*system, composite_->rows.points());
}

LinearSolution Operator::solve(const arma::cx_mat& sides, const SolveOptions& how, const Options& options) const {
  const Composite& own = *composite_;
  SolveOptions ordered{how.solver};
  if (how.preconditioner) {
    ordered.preconditioner = [&, from = own.rows.order(), to = own.columns.order()](std::span<const Complex> in,
                                                                                    std::span<Complex> out) {
      const std::vector<Complex> side = mapped(from, [&](arma::uword i) { return in[i]; });
      std::vector<Complex> solved(out.size());
      how.preconditioner(side, solved);
      for (std::size_t i = 0; i < solved.size(); ++i) out[to[i]] = solved[i];
    };
  }
  LinearSolution solution =
      solved_for(Context(options), own, to_engine(own.rows, sides, "the right-hand side"), ordered);
  solution.values = to_user(own.columns, solution.values);
  return solution;
}

Operator Operator::operator+(const Operator& other) const {
  return Access::wrap<Operator>(sum(*composite_, *other.composite_));
}

Operator Operator::operator*(Complex factor) const { return Access::wrap<Operator>(scaled(*composite_, factor)); }

Operator Operator::operator*(const Operator& other) const {
  return Access::wrap<Operator>(product(composite_, other.composite_));
}

Operator Operator::after(const arma::cx_vec& function) const {
  return Access::wrap<Operator>(multiplied(*composite_, function, false));
}

Operator Operator::before(const arma::cx_vec& function) const {
  return Access::wrap<Operator>(multiplied(*composite_, function, true));
}

Operator Operator::stack(const std::vector<std::vector<std::optional<Operator>>>& blocks) {
  return Access::wrap<Operator>(stacked(mapped(blocks, [](const auto& row) {
    return mapped(row, [](const std::optional<Operator>& block) { return block ? block->composite_.get() : nullptr; });
  })));
}

}  // namespace littoral
