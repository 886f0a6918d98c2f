#include "studies/composite.hpp"

namespace littoral::detail {

namespace {

/// Of a function's largest value. What is less is rounding, as in cos(pi / 2), and would rule deep in a vertex.
constexpr double negligible = 2e-16;
/// Products nest as deeply as a user builds them, and are applied by recursion.
constexpr std::size_t most_nested = 200;

std::string describe(const Space& space) {
  return fmt::format("{} at each of {} {}", fmt::join(space.blocks, " + "), space.points().size(),
                     space.targets ? "targets" : "nodes");
}

void require_same_points(const Space& one, const Space& other, std::string_view action) {
  if (one.mesh != other.mesh) throw InputError(fmt::format("operators on different meshes cannot be {}", action));
  if (one.targets != other.targets && !(one.targets && other.targets && one.points() == other.points()))
    throw InputError(fmt::format("operators whose points differ cannot be {}: one has components {}, and the other {}",
                                 action, describe(one), describe(other)));
}

void require_same(const Space& one, const Space& other, std::string_view action) {
  require_same_points(one, other, action);
  if (one.blocks != other.blocks)
    throw InputError(fmt::format("operators whose shapes differ cannot be {}: one has components {}, and the other {}",
                                 action, describe(one), describe(other)));
}

void add_at(std::size_t row, std::size_t column, const Composite& part, Composite& whole) {
  const auto append = [&](const auto& items, auto& list) {
    for (auto item : items) {
      item.row += row;
      item.column += column;
      list.push_back(std::move(item));
    }
  };
  append(part.terms, whole.terms);
  append(part.products, whole.products);
}

/// For each component.
std::vector<Profile> profiles_of(const Space& space, const arma::cx_vec& function) {
  const std::size_t count = space.points().size();
  if (function.size() != count && function.size() != space.size())
    throw InputError(fmt::format("the function has {} values, but the operator has components {}", function.size(),
                                 describe(space)));
  if (!function.is_finite()) throw InputError("the function has NaN or infinity");
  arma::cx_mat table(function.size() == count ? 1 : space.components(), count);
  table(function.size() == count ? arma::uvec(arma::conv_to<arma::uvec>::from(tabulated(count))) : space.order()) =
      function;
  const auto own = tabulated(table.n_rows, [&](std::size_t c) {
    std::vector<Complex> values(table.begin_row(c), table.end_row(c));
    const double least = negligible * greatest_of(values, [](Complex value) { return std::abs(value); });
    std::ranges::replace_if(
        values, [&](Complex value) { return !space.targets && std::abs(value) < least; }, 0.0);
    return Profile(std::make_shared<const std::vector<Complex>>(std::move(values)));
  });
  return tabulated(space.components(), [&](std::size_t c) { return own[c % own.size()]; });
}

Profile times(const Profile& one, const Profile& other) {
  if (!one) return other;
  return std::make_shared<const std::vector<Complex>>(
      tabulated(one->size(), [&](std::size_t i) { return (*one)[i] * (*other)[i]; }));
}

/// The same product with a diagonal factor at one end, which has a term for each component that it reaches.
void add_factor(Composite::Product& product, const Space& whole, bool on_left,
                const std::function<void(std::size_t, Term&)>& fill) {
  if (product.factors.empty()) {
    const Space scalar{whole.mesh};
    product.factors.push_back(std::make_shared<const Composite>(Composite{scalar, scalar, {}, {Composite::Product()}}));
  }
  Composite diagonal = identity_on(on_left ? product.factors.front()->rows : product.factors.back()->columns);
  for (Term& term : diagonal.terms) fill(term.row + (on_left ? product.row : product.column), term);
  product.factors.insert(on_left ? product.factors.begin() : product.factors.end(),
                         std::make_shared<const Composite>(std::move(diagonal)));
}

std::size_t nesting_of(const Composite& composite) {
  return composite.products.empty() ? 0
                                    : std::ranges::max(composite.products, {}, &Composite::Product::nesting).nesting;
}

}  // namespace

arma::uvec Space::order() const {
  arma::uvec indices(size());
  std::size_t next = 0;
  std::size_t first = 0;
  const std::size_t all = components();
  for (const std::size_t block : blocks) {
    for (std::size_t i = 0; i < points().size() * block; ++i) indices[next++] = i / block * all + first + i % block;
    first += block;
  }
  return indices;
}

Composite identity_on(const Space& space, Complex factor) {
  return {space, space,
          tabulated(space.components(), [&](std::size_t c) { return Term{.row = c, .column = c, .scale = factor}; })};
}

Composite sum(const Composite& one, const Composite& other) {
  require_same(one.rows, other.rows, "added");
  require_same(one.columns, other.columns, "added");
  Composite made{one.rows, one.columns, one.terms, one.products};
  add_at(0, 0, other, made);
  return made;
}

Composite product(const Composite::Shared& left, const Composite::Shared& right) {
  require_same(left->columns, right->rows, "multiplied");
  const std::size_t depth = std::max(nesting_of(*left), nesting_of(*right)) + 1;
  if (depth > most_nested)
    throw InputError(fmt::format("products of operators can be nested at most {} deep", most_nested));
  return {left->rows, right->columns, {}, {{0, 0, {left, right}, depth}}};
}

Composite scaled(const Composite& composite, Complex factor) {
  if (!is_finite(factor)) throw InputError("an operator's factor must be finite");
  Composite made{composite.rows, composite.columns, composite.terms, composite.products};
  for (Term& term : made.terms) term.scale *= factor;
  for (Composite::Product& part : made.products)
    add_factor(part, made.rows, true, [&](std::size_t /*component*/, Term& term) { term.scale = factor; });
  return made;
}

Composite multiplied(const Composite& composite, const arma::cx_vec& function, bool on_left) {
  const std::vector<Profile> profiles = profiles_of(on_left ? composite.rows : composite.columns, function);
  Composite made{composite.rows, composite.columns, composite.terms, composite.products};
  for (Term& term : made.terms) {
    std::size_t component = on_left ? term.row : term.column;
    for (Profile& profile : on_left ? term.left : term.right) profile = times(profile, profiles[component++]);
  }
  for (Composite::Product& part : made.products)
    add_factor(part, made.rows, on_left,
               [&](std::size_t component, Term& term) { term.left[0] = profiles[component]; });
  return made;
}

Composite stacked(const std::vector<std::vector<const Composite*>>& blocks) {
  if (blocks.empty() || blocks[0].empty() ||
      std::ranges::any_of(blocks, [&](const auto& row) { return row.size() != blocks[0].size(); }))
    throw InputError("a stack needs rows of equally many blocks");
  std::vector<const Space*> rows(blocks.size());
  std::vector<const Space*> columns(blocks[0].size());
  const auto meet = [](const Space*& known, const Space& given) {
    require_same(*(known = known != nullptr ? known : &given), given, "stacked");
  };
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; j < columns.size(); ++j) {
      if (blocks[i][j] == nullptr) continue;
      meet(rows[i], blocks[i][j]->rows);
      meet(columns[j], blocks[i][j]->columns);
    }
  }
  const auto joined = [](const std::vector<const Space*>& spaces) {
    if (std::ranges::count(spaces, nullptr) > 0) throw InputError("each row and column of a stack needs an operator");
    Space whole{spaces[0]->mesh, spaces[0]->targets, {}};
    for (const Space* space : spaces) {
      require_same_points(whole, *space, "stacked");
      whole.blocks.insert(whole.blocks.end(), space->blocks.begin(), space->blocks.end());
    }
    return whole;
  };
  Composite made{joined(rows), joined(columns)};
  for (std::size_t i = 0, row = 0; i < rows.size(); row += rows[i++]->components()) {
    for (std::size_t j = 0, column = 0; j < columns.size(); column += columns[j++]->components()) {
      if (blocks[i][j] != nullptr) add_at(row, column, *blocks[i][j], made);
    }
  }
  return made;
}

}  // namespace littoral::detail
