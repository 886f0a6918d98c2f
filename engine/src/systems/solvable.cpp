#include "systems/solvable.hpp"

#include "operators/vertex_zone.hpp"
#include "support/memory.hpp"
#include "systems/linear.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t verified_rows = 24;  // a failure shows in nearly every row
/// A residual is measured through a preconditioner, and compressions err relative to the solution. Beyond this, and so
/// many times the tolerance, the matrix has magnified those errors as only a singular one does.
constexpr double gross_residual = 1e-6;
constexpr double gross_magnification = 1e3;
constexpr double compression_margin = 10;  // as no iteration takes a factorisation's error away

}  // namespace

SolverChoice SolverTerms::choose(const SolveOptions& options, const Key& key) const {
  using Name = SolverChoice::Name;
  SolverChoice chosen = options.solver.name.empty() ? choice : read_solver(options.solver, key);
  if ((chosen.name == Name::fmm || chosen.name == Name::direct) && !work.local)
    key.fail(
        "fmm and direct need Green functions, no product of operators, and a quadrature whose corrections are local");
  if (chosen.name == Name::fmm && !work.summable)
    key.fail("fmm needs fast sums, and an equation here has none; the solver \"direct\" needs none");
  if (!options.preconditioner) return chosen;
  if (chosen.name == Name::lu || chosen.name == Name::direct) key.fail("only gmres and fmm take a preconditioner");
  if (chosen.name == Name::automatic) chosen.name = work.local && work.summable ? Name::fmm : Name::gmres;
  return chosen;
}

void require_memory(const Context& context, const Key& root, double unknowns, double bytes) {
  const double available = context.memory_limit();
  if (bytes <= available) return;
  root.fail("a system of {:.3g} unknowns needs about {} of memory, and {} is available", unknowns,
            describe_bytes(bytes), describe_bytes(available));
}

void check_vectors(const arma::cx_mat& vectors, std::size_t rows, std::string_view what) {
  if (vectors.n_rows != rows)
    throw InputError(fmt::format("{} has {} rows, where {} are needed", what, vectors.n_rows, rows));
  if (!vectors.is_finite()) throw InputError(fmt::format("{} has NaN or infinity", what));
}

LinearMap checked_preconditioner(const SolveOptions& options) {
  if (!options.preconditioner) return {};
  return [&options](std::span<const Complex> in, std::span<Complex> out) {
    options.preconditioner(in, out);
    if (!has_finite_sum(out)) throw InputError("preconditioner: it returned NaN or infinity");
  };
}

void require_converged(const GmresOutcome& outcome) {
  if (outcome.converged) return;
  throw InputError(
      fmt::format("GMRES did not converge: its residual is {:.2g} after {} iterations; the operator may be "
                  "singular, or need a preconditioner or the solver \"direct\"",
                  outcome.residual, outcome.iterations));
}

void require_solved(const arma::cx_mat& products, const arma::cx_mat& sides, const arma::rowvec& sizes,
                    double tolerance) {
  for (arma::uword c = 0; c < sides.n_cols; ++c) {
    const double left = arma::abs(products.col(c) - sides.col(c)).max();
    if (products.col(c).is_finite() && left <= std::max(gross_residual, gross_magnification * tolerance) * sizes[c])
      continue;
    throw InputError(
        fmt::format("the operator is singular, or nearly so, and right-hand side {} has no solution", c + 1));
  }
}

arma::cx_mat modulated(const arma::cx_mat& solutions, const Box& box, const std::function<Vec(std::size_t)>& node) {
  const Vec along = std::polar(pi / box.diagonal(), 1.0);
  return solutions.each_col() % arma::cx_vec(tabulated(solutions.n_rows, [&](std::size_t i) {
           return std::polar(1.0, dot(along, node(i) - box.center()));
         }));
}

std::string growth_warning(const arma::cx_mat& products, const arma::rowvec& sizes, double tolerance) {
  for (arma::uword c = 0; c < products.n_cols; ++c) {
    const double growth = arma::abs(products.col(c)).max() / sizes[c];
    if (growth > std::max(1 / tolerance, gross_magnification))
      return fmt::format(
          "the operator is singular, or nearly so: it magnifies right-hand side {}, and errors, {:.0e} times", c + 1,
          growth);
  }
  return {};
}

arma::cx_mat Solvable::apply(const Context& context, const arma::cx_mat& vectors) const {
  const std::size_t n = bordered.border.size;
  check_vectors(vectors, n, "the vector");
  const LinearMap own = std::bind_front(&RepeatedProduct::apply, &product_, std::cref(context));
  const LinearMap whole = bordered.border.around(own);
  arma::cx_mat products(arma::size(vectors));
  for (arma::uword c = 0; c < vectors.n_cols; ++c) whole({vectors.colptr(c), n}, {products.colptr(c), n});
  return products;
}

LinearSolution Solvable::solve(const Context& context, const arma::cx_mat& sides, const SolveOptions& options) const {
  const BoundarySystem& system = *bordered.system;
  const Border& border = bordered.border;
  check_vectors(sides, border.size, "the right-hand side");
  const Origin call;
  const SolverChoice choice = terms_.choose(options, Key(call, "solver"));
  Workload work = terms_.work;
  work.sides = static_cast<double>(sides.n_cols);
  Router router(work, choice, context.memory_limit(), context.threads());
  const auto unknowns = static_cast<double>(system.size());
  if (const Strategy strategy = router.choose(unknowns, system.digits()); !router.fits(strategy))
    throw InputError(router.shortage(strategy, unknowns));
  LinearSolution solution;
  solution.values.set_size(arma::size(sides));
  if (sides.empty()) return solution;

  Solved solved{bordered.system, {}, sides.n_cols};
  for (arma::uword c = 0; c < sides.n_cols; ++c) {
    const Complex* side = sides.colptr(c);
    solved.excitations.push_back({.bloch = border.empty() ? std::nullopt : bordered.excitations.at(0).bloch,
                                  .data = {side, side + border.own},
                                  .further_data = {side + border.own, side + border.size}});
  }
  const LinearGoal goal{.tolerance = terms_.residual(),
                        .residual = choice.tolerance > 0 ? choice.tolerance : terms_.residual(),
                        .compression = terms_.residual() / compression_margin,
                        .preconditioner = checked_preconditioner(options)};
  const LinearOutcome outcome = solve_linear(context, router, goal, {}, solved);
  solution.solver = router.name(outcome.route);
  for (const GmresOutcome& column : outcome.gmres) {
    require_converged(column);
    solution.iterations = std::max(solution.iterations, column.iterations);
  }
  for (arma::uword c = 0; c < sides.n_cols; ++c)
    std::ranges::copy(solved.borders[c].further,
                      std::copy_n(solved.density(c).begin(), border.own, solution.values.colptr(c)));
  verify(context, sides, solution, goal.residual);
  return solution;
}

void Solvable::verify(const Context& context, const arma::cx_mat& sides, LinearSolution& solution,
                      double tolerance) const {
  const std::size_t own = bordered.border.own;
  const std::size_t stride = own / verified_rows | 1U;  // which meets every component of an even number
  const std::vector<std::size_t> rows =
      tabulated(std::min(own / stride, verified_rows), [&](std::size_t i) { return i * stride; });
  arma::cx_mat transpose(bordered.border.size, rows.size(), arma::fill::none);
  bordered.entries(context, rows, tabulated(bordered.border.size), all_of(transpose));
  const arma::vec scales(tabulated(own, [&](std::size_t i) { return bordered.system->equations().scales(i)[0]; }));
  const arma::uvec places = arma::conv_to<arma::uvec>::from(rows);
  const arma::cx_mat scaled_sides = scaled(sides.head_rows(own), scales, {1});
  const arma::rowvec sizes =
      arma::max(arma::abs(scaled_sides)) + scales.max() * arma::sum(arma::abs(sides.tail_rows(sides.n_rows - own)));
  const auto times = [&](const arma::cx_mat& vectors) { return scaled(transpose.st() * vectors, scales(places), {1}); };
  require_solved(times(solution.values), scaled_sides.rows(places), sizes, tolerance);
  if (!bordered.border.empty()) return;
  const auto node = [&](std::size_t i) {
    const Unknown at = bordered.system->equations().discretisation().locate(i);
    return at.mesh->nodes.position(at.node).high;
  };
  solution.warning = growth_warning(
      times(modulated(solution.values, bordered.system->scene().layout.curves().box(), node)), sizes, terms_.tolerance);
}

}  // namespace littoral::detail
