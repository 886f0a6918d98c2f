#include "systems/linear.hpp"

#include <cblas.h>

#include "algebra/lu.hpp"
#include "algebra/preconditioner.hpp"
#include "littoral/system.hpp"
#include "mesh/transfer.hpp"
#include "operators/dense.hpp"
#include "operators/fast_operator.hpp"
#include "operators/patches.hpp"
#include "operators/point_matrix.hpp"
#include "support/access.hpp"
#include "support/context.hpp"
#include "support/memory.hpp"
#include "systems/scattering_matrices.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t most_polished_sides = 10;
constexpr double least_compression = 2e-14;
constexpr double flux_magnification = 30;   // of a compression's error
constexpr double rough_compression = 3e-4;  // of a factorisation that only preconditions
constexpr double fine_compression = 1e-6;   // if that does not serve
constexpr std::size_t most_rough_iterations = 25;

/// The assembled operator, row after row.
class DenseMatrix {
 public:
  DenseMatrix(const Context& context, const BoundarySystem& system)
      : n_(system.size()), storage_(n_, n_, arma::fill::none), entries_(storage_.memptr(), n_ * n_) {
    advise_huge_pages(entries_.data(), entries_.size_bytes());
    assemble_by_rows(context, system.equations(), entries_);
  }

  void apply(std::span<const Complex> in, std::span<Complex> out) const {
    const Complex one = 1;
    const Complex zero = 0;
    const auto n = static_cast<int>(n_);
    cblas_zgemv(CblasRowMajor, CblasNoTrans, n, n, &one, entries_.data(), n, in.data(), 1, &zero, out.data(), 1);
  }

  void copy(std::span<const std::size_t> rows, std::span<const std::size_t> columns, std::span<Complex> out) const {
    auto next = out.begin();
    for (const std::size_t i : rows) {
      for (const std::size_t j : columns) *next++ = entries_[i * n_ + j];
    }
  }

  /// Overwrites the matrix. It is the transpose that is factorised, so the scale of rows does not matter.
  void factorise_in_place(const Context& context) { factors_.emplace(context, std::move(storage_)); }

  void solve(std::span<const Complex> sides, std::span<Complex> x) const {
    std::ranges::copy(sides, x.begin());
    factors_->solve(x);
  }

 private:
  std::size_t n_;
  arma::cx_mat storage_;
  std::span<Complex> entries_;
  std::optional<LuFactors> factors_;
};

struct Task {
  std::span<const Complex> sides;
  std::span<Complex> x;
  GmresLimits limits;
  std::span<const ProbeGoal> probes;
};

std::vector<GmresOutcome> iterate(const Context& context, std::size_t n, const LinearMap& apply,
                                  const LinearMap& preconditioner, const Task& task) {
  std::vector<GmresOutcome> outcomes;
  for (std::size_t first = 0; first < task.sides.size(); first += n) {
    GmresLimits limits = task.limits;
    if (const std::size_t left = (task.sides.size() - first) / n; left <= task.probes.size()) {
      limits.tolerance = task.probes.last(left)[0].tolerance;
      limits.entry_tolerance = task.probes.last(left)[0].entry_tolerance;
    }
    outcomes.push_back(
        gmres(context, apply, task.sides.subspan(first, n), task.x.subspan(first, n), limits, preconditioner));

    if (limits.may_give_up && !outcomes.back().converged) break;
  }
  return outcomes;
}

LinearMap schwarz(const Context& context, const BoundarySystem& system, const EntrySource& entries) {
  return std::bind_front(&Preconditioner::apply, std::make_shared<const Preconditioner>(
                                                     context, overlapping_patches(system.equations()), entries));
}

LinearMap skeletons(const Context& context, BoundarySystem& system, double tolerance) {
  return invert_by_skeletons(context, point_matrix(context, system, tolerance), tolerance);
}

LinearMap schwarz(const Context& context, BoundarySystem& system) {
  system.keep_rows(context);
  return schwarz(context, system, std::bind_front(&BoundarySystem::entries, &system, std::cref(context)));
}

/// The coarse inverse finds all that its mesh resolves, and the local inverses what that leaves.
LinearMap two_grids(const Context& context, const BoundarySystem& system, const LinearMap& apply,
                    const LinearMap& local, const Factors& coarse) {
  const auto carry = [&context](const BoundarySystem& from, std::span<const Complex> in, const BoundarySystem& to) {
    std::vector<Complex> out(to.size());
    for (const ChainMesh& mesh : to.equations().meshes())
      transfer(context, from.equations().meshes()[mesh.index], in, in.size(), mesh, out);
    return out;
  };
  return [=, &system](std::span<const Complex> in, std::span<Complex> out) {
    std::vector<Complex> solved(coarse.system->size());
    coarse.inverse(carry(system, in, *coarse.system), solved);
    const std::vector<Complex> smooth = carry(*coarse.system, solved, system);
    std::vector<Complex> rest(in.size());
    apply(smooth, rest);
    std::ranges::transform(in, rest, rest.begin(), std::minus());
    local(rest, out);
    std::ranges::transform(out, smooth, out.begin(), std::plus());
  };
}

std::vector<GmresOutcome> iterate_fast(const Context& context, BoundarySystem& system, double tolerance,
                                       const LinearMap& preconditioner, const Task& task) {
  FastOperator fast(context, system, tolerance);
  return iterate(context, system.size(), std::bind_front(&FastOperator::apply, &fast), preconditioner, task);
}

LinearOutcome iterate_on_factors(const Context& context, const std::shared_ptr<BoundarySystem>& system,
                                 double tolerance, const Factors& earlier, const Task& task) {
  Task brief = task;
  brief.limits.iterations = std::min(task.limits.iterations, most_rough_iterations);
  brief.limits.may_give_up = true;
  if (earlier.inverse) {
    const LinearMap local = schwarz(context, *system);
    FastOperator fast(context, *system, tolerance);
    const LinearMap apply = std::bind_front(&FastOperator::apply, &fast);
    std::vector<GmresOutcome> found =
        iterate(context, system->size(), apply, two_grids(context, *system, apply, local, earlier), brief);
    if (found.back().converged) return {Route::direct, std::move(found), tolerance, earlier};
  }
  const Factors rough{system, skeletons(context, *system, std::max(tolerance, rough_compression))};
  FastOperator fast(context, *system, tolerance);
  const LinearMap apply = std::bind_front(&FastOperator::apply, &fast);
  if (std::vector<GmresOutcome> found = iterate(context, system->size(), apply, rough.inverse, brief);
      found.back().converged)
    return {Route::direct, std::move(found), tolerance, rough};
  const Factors finer{system, skeletons(context, *system, std::max(tolerance, fine_compression))};
  system->release_rows();
  return {Route::direct, iterate(context, system->size(), apply, finer.inverse, task), tolerance, finer};
}

LinearOutcome iterate_on_bodies(const Context& context, const BoundarySystem& system, double tolerance,
                                std::shared_ptr<const MultipleScattering> coupling, const Task& task) {
  BodyOperator bodies(context, system, tolerance,
                      coupling ? std::span(coupling->sizes) : std::span<const std::size_t>());
  const LinearMap inverse = invert_by_scattering(context, system, bodies.kinds(), coupling);
  return {Route::bodies,
          iterate(context, system.size(), std::bind_front(&BodyOperator::apply, &bodies), inverse, task),
          tolerance,
          {.coupling = coupling}};
}

}  // namespace

LinearOutcome solve_linear(const Context& context, const std::shared_ptr<BoundarySystem>& system, Router& router,
                           const Strategy& strategy, const LinearGoal& goal, const Factors& earlier,
                           std::span<const Complex> sides, std::span<Complex> x) {
  const double tolerance = goal.tolerance;
  const std::size_t n = system->size();

  Task task{
      sides,
      x,
      {goal.residual, strategy.most_iterations, router.restart_length(strategy, n), strategy.fallback.has_value()},
      goal.probes};
  LinearOutcome outcome{strategy.route, {}};
  if (earlier.system == system && earlier.exact) {
    earlier.inverse(sides, x);
    return {Route::lu, {}};
  }
  std::shared_ptr<DenseMatrix> matrix;
  if (strategy.route == Route::fmm)
    outcome = {Route::fmm, iterate_fast(context, *system, tolerance, schwarz(context, *system), task), tolerance};
  if (strategy.route == Route::bodies) outcome = iterate_on_bodies(context, *system, tolerance, earlier.coupling, task);
  if (strategy.route == Route::gmres || strategy.route == Route::preconditioned_gmres) {
    matrix = std::make_shared<DenseMatrix>(context, *system);
    const LinearMap preconditioner = strategy.route == Route::gmres
                                         ? LinearMap()
                                         : schwarz(context, *system, std::bind_front(&DenseMatrix::copy, &*matrix));
    outcome.gmres = iterate(context, n, std::bind_front(&DenseMatrix::apply, &*matrix), preconditioner, task);
  }
  if (!outcome.gmres.empty()) {
    if (outcome.gmres.back().converged || !strategy.fallback) return outcome;
    router.give_up_iterating();
    outcome = {*strategy.fallback, {}};
    task.limits.may_give_up = false;
    task.limits.iterations = router.choice().most_iterations;
  }
  if (outcome.route == Route::lu) {
    if (!matrix) matrix = std::make_shared<DenseMatrix>(context, *system);
    matrix->factorise_in_place(context);
    matrix->solve(sides, x);
    if (goal.keeps_factors)
      outcome.factors = {.system = system, .inverse = std::bind_front(&DenseMatrix::solve, matrix), .exact = true};
  } else if (outcome.route == Route::direct) {
    matrix.reset();
    // A rough factorisation and a few fast sums are quicker and more accurate than a tight one.
    if (system->media().summable() &&
        (sides.size() <= most_polished_sides * n || goal.compression < least_compression)) {
      outcome = iterate_on_factors(context, system, tolerance, earlier, task);
      if (!router.fits({.bytes = 2 * router.bytes(Route::direct, static_cast<double>(n), -std::log10(tolerance))}))
        outcome.factors = {};
    } else {
      outcome.compression = goal.compression;
      const bool has_flux = std::ranges::any_of(system->equations().formulations(), &Formulation::has_flux);
      skeletons(context, *system, goal.compression / (has_flux ? flux_magnification : 1))(sides, x);
      system->release_rows();
    }
  } else {
    std::ranges::copy(sides, x.begin());
    arma::cx_mat solutions(x.data(), n, x.size() / n, false, true);
    context.options().external_solver->solve(Access::system(system, context.options()), solutions);
  }
  return outcome;
}

}  // namespace littoral::detail
