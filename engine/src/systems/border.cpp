#include "systems/border.hpp"

#include <mutex>

#include "algebra/preconditioner.hpp"
#include "operators/fast_operator.hpp"
#include "operators/patches.hpp"
#include "operators/point_matrix.hpp"
#include "problem/validate.hpp"
#include "systems/dense_rows.hpp"

namespace littoral::detail {

namespace {

constexpr double near_compression = 1e-4;

class Angles {
 public:
  Angles(const Context& context, BoundarySystem& system, std::span<const Complex> sides, std::span<Complex> x,
         bool reversed)
      : context_(context),
        system_(system),
        periodic_(context, system),
        sides_(sides),
        x_(x),
        probes_(sides.size() / system.size() - angle_count(system.setup().problem)),
        reversed_(reversed) {}

  LinearOutcome factorise() {
    begin(Route::lu);
    periodic_.assemble();
    context_.parallel_for(
        angle_count(system_.setup().problem),
        [&](std::size_t run) {
          arma::cx_mat columns = sides_of(run);
          periodic_.solve(system_.bloch({run, {}, reversed_}), {columns.memptr(), columns.size()});
          keep(run, columns, {});
        },
        "factorising");
    return outcome_;
  }

  // The near copies are preconditioned as if they were all that there is.
  LinearOutcome iterate(const Strategy& strategy, const LinearGoal& goal, std::size_t restart) {
    begin(strategy.route);
    outcome_.compression = goal.tolerance;
    outcome_.gmres.resize(angle_count(system_.setup().problem) + probes_, {.converged = true});
    system_.keep_rows(context_);
    LinearMap inverse;
    if (strategy.route == Route::direct)
      inverse = invert_by_skeletons(context_, point_matrix(context_, system_, near_compression), near_compression);
    if (strategy.route == Route::fmm) {
      std::vector<Patch> patches = overlapping_patches(system_.equations());
      std::erase_if(patches, [&](const Patch& patch) {
        return std::ranges::min(std::span(patch.unknowns).first(patch.own)) >= system_.own_size();
      });
      inverse = std::bind_front(
          &Preconditioner::apply,
          std::make_shared<const Preconditioner>(
              context_, std::move(patches), std::bind_front(&BoundarySystem::entries, &system_, std::cref(context_))));
    }
    FastOperator fast(context_, system_, goal.tolerance);
    const LinearMap near = std::bind_front(&FastOperator::apply, &fast);
    for (std::size_t run = 0; run < angle_count(system_.setup().problem); ++run) {
      const LinearMap apply = periodic_.map(system_.bloch({run, {}, reversed_}), near);
      const LinearMap preconditioner =
          inverse ? periodic_.restricted(system_.bloch({run, {}, reversed_}), inverse) : LinearMap();
      const arma::cx_mat sides = sides_of(run);
      arma::cx_mat columns(arma::size(sides));
      std::vector<GmresOutcome> found;
      for (std::size_t c = 0; c < sides.n_cols; ++c) {
        const ProbeGoal own = c == 0 ? ProbeGoal{goal.residual} : goal.probes[c - 1];
        const GmresLimits limits{own.tolerance, strategy.most_iterations, restart, strategy.fallback.has_value(),
                                 own.entry_tolerance};
        found.push_back(gmres(context_, apply, {sides.colptr(c), sides.n_rows}, {columns.colptr(c), sides.n_rows},
                              limits, preconditioner));
        if (strategy.fallback && !found.back().converged) return {strategy.route, {found.back()}};
      }
      keep(run, columns, found);
    }
    return outcome_;
  }

 private:
  void begin(Route route) {
    outcome_ = {route, {}};
    outcome_.bloch_parts.resize(angle_count(system_.setup().problem) + probes_);
    longest_.assign(probes_, -1);
  }

  [[nodiscard]] std::size_t column_of(std::size_t run, std::size_t c) const {
    return c == 0 ? run : angle_count(system_.setup().problem) + c - 1;
  }

  [[nodiscard]] arma::cx_mat sides_of(std::size_t run) const {
    arma::cx_mat columns(periodic_.size(), 1 + probes_);
    for (std::size_t c = 0; c < columns.n_cols; ++c)
      std::copy_n(&sides_[column_of(run, c) * system_.size()], system_.own_size(), columns.colptr(c));
    return columns;
  }

  void keep(std::size_t run, const arma::cx_mat& columns, std::span<const GmresOutcome> found) {
    const std::lock_guard lock(keeping_);
    for (std::size_t c = 0; c < columns.n_cols; ++c) {
      // A probe keeps its worst angle, and none is worse than one at which it failed.
      const double norm = !found.empty() && !found[c].converged ? HUGE_VAL : arma::norm(columns.col(c));
      if (c > 0 && norm <= longest_[c - 1]) continue;
      if (c > 0) longest_[c - 1] = norm;
      const std::size_t column = column_of(run, c);
      periodic_.extend(system_.bloch({run, {}, reversed_}), {columns.colptr(c), columns.n_rows},
                       x_.subspan(column * system_.size(), system_.size()));
      outcome_.bloch_parts[column] = {run, {columns.begin_col(c) + system_.own_size(), columns.end_col(c)}, reversed_};
      if (!found.empty()) outcome_.gmres[column] = found[c];
    }
  }

  const Context& context_;
  BoundarySystem& system_;
  PeriodicSystem periodic_;
  std::span<const Complex> sides_;
  std::span<Complex> x_;
  std::size_t probes_;
  bool reversed_;
  std::vector<double> longest_;
  LinearOutcome outcome_;
  std::mutex keeping_;
};

}  // namespace

LinearOutcome solve_periodic(const Context& context, BoundarySystem& system, Router& router, const Strategy& strategy,
                             const LinearGoal& goal, std::span<const Complex> sides, std::span<Complex> x) {
  Angles angles(context, system, sides, x, goal.reversed);
  if (strategy.route != Route::lu) {
    LinearOutcome outcome = angles.iterate(strategy, goal, router.restart_length(strategy, system.own_size()));
    if (!strategy.fallback || outcome.gmres.back().converged) return outcome;
    router.give_up_iterating();
  }
  return angles.factorise();
}

}  // namespace littoral::detail
