#include "studies/evaluation.hpp"

#include "algebra/lu.hpp"
#include "fields/potential.hpp"
#include "fields/vertex_expansion.hpp"
#include "mesh/transfer.hpp"
#include "operators/dense.hpp"
#include "operators/row_builder.hpp"
#include "support/access.hpp"

namespace littoral::detail {

namespace {

using arma::cx_mat;

constexpr std::size_t most_multiplied = 4000;  // unknowns, up to which products are formed and factorised in seconds

/// The indices of some components at every point, among those of a space that has more.
arma::uvec places(std::size_t points, std::size_t all, std::size_t first, std::size_t count) {
  arma::uvec found(points * count);
  for (std::size_t i = 0; i < found.size(); ++i) found[i] = i / count * all + first + i % count;
  return found;
}

arma::uvec places(const Space& space, std::size_t first, std::size_t count) {
  return places(space.points().size(), space.components(), first, count);
}

/// With other components at each point, of which any further ones are zero.
cx_mat recomposed(cx_mat vectors, std::size_t from, std::size_t to) {
  if (from == to) return vectors;
  const std::size_t points = vectors.n_rows / from;
  cx_mat made(points * to, vectors.n_cols);
  made.rows(places(points, to, 0, std::min(from, to))) = vectors.rows(places(points, from, 0, std::min(from, to)));
  return made;
}

/// The terms of an operator as equations, which are square.
struct Compiled {
  Compiled(const Context& context, const Composite& composite)
      : components(std::max(composite.rows.components(), composite.columns.components())),
        discretisation(composite.columns.mesh->with_components(context, components)),
        potentials(potentials_of(composite.terms, *discretisation, composite.columns.mesh->box().diagonal())) {}

  [[nodiscard]] Equations equations(const Composite& composite) const {
    const OperatorMesh& mesh = *composite.columns.mesh;
    return equations_of(composite.terms, potentials, !composite.rows.targets, discretisation, *mesh.media,
                        mesh.layout());
  }

  /// Calls add(region, component, factors) for each field that goes into a component at the targets.
  void for_fields(
      const std::function<void(std::size_t, std::size_t, const std::function<Complex(std::size_t)>&)>& add) const {
    std::size_t region = 0;
    for (const Potential& potential : potentials) {
      for (std::size_t field = 0; field < potential.like->left.size(); ++field, ++region) {
        for (std::size_t row = 0; row < components; ++row) {
          if (const Complex scale = potential.equations[row].value; scale != 0.0)
            add(region, row + field, [&](std::size_t t) { return scale * value_at(potential.like->left[field], t); });
        }
      }
    }
  }

  std::size_t components;
  std::shared_ptr<const Discretisation> discretisation;
  std::vector<Potential> potentials;
};

SolverTerms terms_for(const OperatorMesh& mesh, const Media& media) {
  SolverTerms terms = mesh.terms;
  terms.work.summable = media.summable();
  terms.work.phase = std::abs(media.k()) * sum_of(mesh.weights);
  terms.work.only_images =
      std::ranges::all_of(media.all(), [](const Medium& medium) { return medium.green->only_images; });
  terms.work.local &= std::ranges::all_of(media.all(), [](const Medium& medium) {
    return !medium.green->equation || medium.green->equation->traits.green;
  });
  return terms;
}

/// Null if no layer operator is left among its terms.
std::shared_ptr<const Solvable> system_of(const Context& context, const Composite& composite, bool compressed) {
  const OperatorMesh& mesh = *composite.columns.mesh;
  compressed &= !mesh.layout().vertices().empty();
  const std::lock_guard lock(composite.prepared->busy);
  std::shared_ptr<const Solvable>& kept = compressed ? composite.prepared->compressed : composite.prepared->plain;
  if (kept) return kept;
  const Compiled compiled(context, composite);
  if (compiled.potentials.empty()) return nullptr;
  const auto system =
      compressed ? std::make_shared<const BoundarySystem>(context, mesh.setup->scene, compiled.equations(composite))
                 : std::make_shared<const BoundarySystem>(mesh.setup->scene, compiled.equations(composite));
  return kept = std::make_shared<const Solvable>(BorderedSystem{system, {system->size()}},
                                                 terms_for(mesh, system->media()));
}

/// Calls add(row, column, value) for each entry of the identity's terms.
void for_identities(const Composite& composite, auto add) {
  for (const Term& term : composite.terms) {
    for (std::size_t i = 0; !term.equation && i < composite.rows.points().size(); ++i) {
      add(i * composite.rows.components() + term.row, i * composite.columns.components() + term.column,
          term.scale * value_at(term.left[0], i) * value_at(term.right[0], i));
    }
  }
}

cx_mat differentiated(const Context& context, const OperatorMesh& of, const cx_mat& vectors) {
  cx_mat slopes(arma::size(vectors));
  const auto discretisation = of.with_components(context, 1);
  context.parallel_ranges(discretisation->size(), 256, [&](std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i) {
      const Unknown at = discretisation->locate(i);
      const ChainMesh& mesh = *at.mesh;
      const sdk::Derivative slope = mesh.guard()([&] { return mesh.rule->derivative(at.node, 1); });
      std::array<Vec, 2> series;
      mesh.path.series(mesh.places[at.node], Approach::after, series);
      const double step = slope.unit * length(series[1]);
      for (std::ptrdiff_t node = static_cast<std::ptrdiff_t>(at.node) + slope.stencil.first;
           const double weight : slope.stencil.weights) {
        const std::size_t source = mesh.unknown(wrap(node++, mesh.nodes.size()), 0);
        for (arma::uword c = 0; c < vectors.n_cols; ++c) slopes(i, c) += weight / step * vectors(source, c);
      }
    }
  });
  return slopes;
}

cx_mat at_targets(const Context& context, const Composite& composite, const Compiled& compiled,
                  const Equations& equations, cx_mat vectors) {
  const std::vector<Position>& targets = composite.rows.targets->positions;
  const std::size_t components = composite.rows.components();
  cx_mat values(composite.rows.size(), vectors.n_cols);
  compiled.for_fields([&](std::size_t region, std::size_t row, const auto& factor) {
    const std::vector<Jet> found = potential(context, equations, all_of(vectors), equations.media().regions(),
                                             equations.media().of(region), targets, false);
    for (std::size_t i = 0; i < found.size(); ++i)
      values(i % targets.size() * components + row, i / targets.size()) += factor(i % targets.size()) * found[i][0];
  });
  return values;
}

cx_mat transpose_at_targets(const Context& context, const Composite& composite, const Compiled& compiled) {
  const Equations equations = compiled.equations(composite);
  const std::vector<Position>& targets = composite.rows.targets->positions;
  const Columns columns(equations, tabulated(equations.size()));
  cx_mat transpose(equations.size(), composite.rows.size());
  compiled.for_fields([&](std::size_t region, std::size_t row, const auto& factor) {
    context.parallel_ranges("assembling", targets.size(), 16, [&](std::size_t first, std::size_t last) {
      RowBuilder builder(equations);
      PlainSum plain;
      for (std::size_t t = first; t < last; ++t) {
        Target target{targets[t], 1};
        target.impose(equations.media(), region, {1, 0});
        cx_mat line(equations.size(), 1);
        plain.add_row(target, columns, all_of(line));
        builder.for_field(target).correct(all_of(line));
        transpose.col(t * composite.rows.components() + row) += factor(t) * line;
      }
    });
  });
  return recomposed(std::move(transpose), compiled.components, composite.columns.components());
}

cx_mat matrix_of_terms(const Context& context, const Composite& composite) {
  const Compiled compiled(context, composite);
  if (compiled.potentials.empty()) {
    cx_mat matrix(composite.rows.size(), composite.columns.size());
    for_identities(composite, [&](std::size_t i, std::size_t j, Complex value) { matrix(i, j) += value; });
    return matrix;
  }
  cx_mat matrix = composite.rows.targets ? transpose_at_targets(context, composite, compiled)
                                         : recomposed(assemble_transpose(context, compiled.equations(composite)),
                                                      compiled.components, composite.columns.components());
  arma::inplace_strans(matrix);
  return composite.rows.targets ? matrix
                                : recomposed(std::move(matrix), compiled.components, composite.rows.components());
}

cx_mat terms_applied(const Context& context, const Composite& composite, const cx_mat& vectors) {
  const std::size_t from = composite.columns.components();
  const std::size_t square = std::max(from, composite.rows.components());
  if (composite.rows.targets && !composite.columns.targets) {
    const Compiled compiled(context, composite);
    if (!compiled.potentials.empty())
      return at_targets(context, composite, compiled, compiled.equations(composite), recomposed(vectors, from, square));
  } else if (const auto system = system_of(context, composite, false)) {
    return recomposed(system->apply(context, recomposed(vectors, from, square)), square, composite.rows.components());
  }
  cx_mat values(composite.rows.size(), vectors.n_cols);
  for_identities(composite,
                 [&](std::size_t i, std::size_t j, Complex value) { values.row(i) += value * vectors.row(j); });
  return values;
}

std::array<arma::uvec, 2> places_of(const Composite& composite, const Composite::Product& product) {
  const bool derivative = product.factors.empty();
  return {places(composite.rows, product.row, derivative ? 1 : product.factors.front()->rows.components()),
          places(composite.columns, product.column, derivative ? 1 : product.factors.back()->columns.components())};
}

bool is_diagonal(const Composite& composite) {
  return composite.products.empty() &&
         std::ranges::none_of(composite.terms, [](const Term& term) { return term.equation != nullptr; });
}

/// Where the engine has no system: by LU, or by GMRES with only the user's preconditioner.
LinearSolution solved_plainly(const Context& context, const Composite& composite, const cx_mat& sides,
                              const SolveOptions& options) {
  SolverTerms terms = composite.columns.mesh->terms;
  terms.work.local = false;
  terms.choice = {};
  const Origin call;
  const SolverChoice choice = terms.choose(options, Key(call, "solver"));
  const std::size_t n = sides.n_rows;
  const double residual = choice.tolerance > 0 ? choice.tolerance : terms.residual();
  const bool dense =
      choice.name == SolverChoice::Name::lu || (choice.name == SolverChoice::Name::automatic && n <= most_multiplied);
  LinearSolution solution;
  solution.solver = dense ? "lu" : "gmres";
  solution.values = dense ? LuFactors(context, cx_mat(matrix_of(context, composite).st())).solution(sides)
                          : cx_mat(arma::size(sides));
  const LinearMap product = [&](std::span<const Complex> in, std::span<Complex> out) {
    std::ranges::copy(applied(context, composite, cx_mat(in.data(), n, 1)), out.begin());
  };
  const std::size_t restart = Router(terms.work, choice, context.memory_limit()).restart_length({}, n);
  for (arma::uword c = 0; !dense && c < sides.n_cols; ++c) {
    const GmresOutcome outcome = gmres(context, product, {sides.colptr(c), n}, {solution.values.colptr(c), n},
                                       {residual, choice.most_iterations, restart}, checked_preconditioner(options));
    require_converged(outcome);
    solution.iterations = std::max(solution.iterations, outcome.iterations);
  }
  require_solved(solution.values.is_finite() ? applied(context, composite, solution.values) : solution.values, sides,
                 arma::max(arma::abs(sides)), residual);
  const OperatorMesh& mesh = *composite.columns.mesh;
  const auto node = [&](std::size_t i) { return to_vec(mesh.points[i / composite.columns.components()]); };
  solution.warning = growth_warning(applied(context, composite, modulated(solution.values, mesh.box(), node)),
                                    arma::max(arma::abs(sides)), terms.tolerance);
  return solution;
}

}  // namespace

// NOLINTBEGIN(misc-no-recursion): the nesting of products is limited
cx_mat matrix_of(const Context& context, const Composite& composite) {
  const auto square = static_cast<double>(std::max(composite.rows.components(), composite.columns.components()));
  const double rows = static_cast<double>(composite.rows.points().size()) * square;
  const double columns = static_cast<double>(composite.columns.points().size()) * square;
  const double copies = composite.products.empty() ? 2 : 4;
  require_memory(context, composite.columns.mesh->setup->root(), columns, copies * sizeof(Complex) * rows * columns);
  cx_mat matrix = matrix_of_terms(context, composite);
  for (const Composite::Product& product : composite.products) {
    const auto [to, from] = places_of(composite, product);
    cx_mat part = product.factors.empty()
                      ? differentiated(context, *composite.columns.mesh, arma::eye<cx_mat>(from.size(), from.size()))
                      : matrix_of(context, *product.factors.back());
    for (std::size_t f = product.factors.size(); f-- > 1;) {
      const Composite& factor = *product.factors[f - 1];
      part = is_diagonal(factor) ? applied(context, factor, part) : cx_mat(matrix_of(context, factor) * part);
    }
    matrix(to, from) += part;
  }
  return matrix;
}

cx_mat applied(const Context& context, const Composite& composite, const cx_mat& vectors) {
  if (vectors.empty() || composite.rows.size() == 0) return cx_mat(composite.rows.size(), vectors.n_cols);
  cx_mat values = terms_applied(context, composite, vectors);
  for (const Composite::Product& product : composite.products) {
    const auto [to, from] = places_of(composite, product);
    cx_mat part = vectors.rows(from);
    if (product.factors.empty()) part = differentiated(context, *composite.columns.mesh, part);
    for (std::size_t f = product.factors.size(); f-- > 0;) part = applied(context, *product.factors[f], part);
    values.rows(to) += part;
  }
  return values;
}
// NOLINTEND(misc-no-recursion)

// At nodes, the operator is applied on the fine mesh. Each coarse node lies on a fine panel where the result is smooth.
cx_mat applied_to_compressed(const Context& context, const Composite& composite, const BoundarySystem& system,
                             const cx_mat& solutions) {
  if (solutions.empty() || !reaches_zone(system, composite.rows.points()))
    return applied(context, composite, solutions);
  if (!composite.products.empty())
    throw InputError("a product of operators, or a derivative, cannot be applied to a solution close to its vertices");
  const Compiled compiled(context, composite);
  const Expanded fine = expand_vertices(context, system, {solutions.memptr(), solutions.size()},
                                        composite.rows.points(), !composite.rows.targets)
                            .value();
  cx_mat densities = recomposed(cx_mat(fine.densities.data(), fine.equations.size(), solutions.n_cols),
                                composite.columns.components(), compiled.components);
  const Equations coarse = compiled.equations(composite);
  Equations equations = coarse.on(context, with_components(fine.equations.meshes(), compiled.components),
                                  coarse.discretisation().precision().rounding_range);
  if (composite.rows.targets) return at_targets(context, composite, compiled, equations, std::move(densities));
  const OperatorMesh& mesh = *composite.columns.mesh;
  const auto refined = std::make_shared<const BoundarySystem>(mesh.setup->scene, std::move(equations));
  cx_mat products = Solvable({refined, {refined->size()}}, terms_for(mesh, refined->media())).apply(context, densities);
  cx_mat values(coarse.size(), solutions.n_cols);
  for (const ChainMesh& to : coarse.meshes())
    transfer(context, refined->meshes()[to.index], all_of(products), refined->size(), to, all_of(values));
  return recomposed(std::move(values), compiled.components, composite.rows.components());
}

LinearSolution solved_for(const Context& context, const Composite& composite, const cx_mat& sides,
                          const SolveOptions& options) {
  const OperatorMesh& mesh = *composite.columns.mesh;
  if (composite.rows.targets || composite.rows.size() != composite.columns.size())
    throw InputError("only an operator that is square, and has its targets on the mesh, can be solved");
  const auto has_panels = [](const ChainMesh& chain) { return !chain.path.graded() && !chain.chain->vertices.empty(); };
  if (!composite.products.empty() && std::ranges::any_of(mesh.with_components(context, 1)->meshes(), has_panels))
    throw InputError(
        "a product of operators, or a derivative, cannot be compressed at a vertex; stack its factors as a "
        "larger system, or use a graded rule such as mk");
  const auto plain = composite.products.empty() ? system_of(context, composite, false) : nullptr;
  if (!plain) return solved_plainly(context, composite, sides, options);
  for (std::size_t i = 0; i < sides.n_rows; ++i) {
    if (std::isfinite(plain->bordered.system->equations().scales(i)[0])) continue;
    throw InputError(
        fmt::format("the operator is singular: a row of it is zero at {}",
                    describe_point(to_vec(mesh.points[i / composite.rows.components()]), mesh.box().diagonal())));
  }
  const auto system = system_of(context, composite, true);
  LinearSolution solution = system->solve(context, sides, options);
  Access::system_of(solution) = system->bordered.system;
  return solution;
}

}  // namespace littoral::detail
