#include "systems/border.hpp"

namespace littoral::detail {
namespace {

/// The wanted unknowns that a term has: their places in the list, and in the term.
std::array<arma::uvec, 2> places_in(const Border::Term& term, std::span<const std::size_t> wanted) {
  std::array<std::vector<arma::uword>, 2> places;
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    const auto* found = std::ranges::lower_bound(term.unknowns, wanted[i]);
    if (found == term.unknowns.end() || *found != wanted[i]) continue;
    places[0].push_back(i);
    places[1].push_back(static_cast<arma::uword>(found - term.unknowns.begin()));
  }
  return {places[0], places[1]};
}

}  // namespace

void Border::extend(std::span<const Complex> in, std::span<Complex> all) const {
  for (std::size_t copy = 0; copy < phases.size(); ++copy)
    std::ranges::transform(in.first(own), &all[copy * own], std::bind_front(std::multiplies(), phases[copy]));
}

LinearMap Border::restricted(const LinearMap& map) const {
  if (!map) return {};
  if (empty()) return std::cref(map);
  return [this, &map](std::span<const Complex> in, std::span<Complex> out) {
    std::vector<Complex> all(own * phases.size());
    std::vector<Complex> image(all.size());
    extend(in, all);
    map(all, image);
    std::ranges::copy(in, out.begin());
    std::copy_n(image.begin(), own, out.begin());
  };
}

LinearMap Border::around(const LinearMap& product) const {
  if (empty()) return std::cref(product);
  return [this, near = restricted(product)](std::span<const Complex> in, std::span<Complex> out) {
    near(in, out);
    std::ranges::fill(out.subspan(own), Complex());
    const arma::cx_vec x(in.data(), size);
    arma::cx_vec y(out.data(), size, false, true);
    for (const Term& term : terms)
      y(term.unknowns) += *term.columns * (term.weights % (x(term.unknowns).st() * *term.rows).st());
  };
}

void BorderedSystem::entries(const Context& context, std::span<const std::size_t> rows,
                             std::span<const std::size_t> columns, std::span<Complex> out) const {
  if (border.empty()) return system->entries(context, {}, rows, columns, out);
  const auto is_own = [&](std::size_t unknown) { return unknown < border.own; };
  std::vector<std::size_t> own_rows;
  std::vector<std::size_t> sources;  // each own column, followed by its copies
  std::ranges::copy_if(rows, std::back_inserter(own_rows), is_own);
  for (const std::size_t column : columns) {
    for (std::size_t copy = 0; is_own(column) && copy < border.phases.size(); ++copy)
      sources.push_back(column + copy * border.own);
  }
  std::vector<Complex> near(own_rows.size() * sources.size());
  system->entries(context, {}, own_rows, sources, near);
  arma::cx_mat transpose(out.data(), columns.size(), rows.size(), false, true);
  transpose.zeros();
  auto entry = near.begin();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (std::size_t j = 0; is_own(rows[i]) && j < columns.size(); ++j) {
      for (std::size_t copy = 0; is_own(columns[j]) && copy < border.phases.size(); ++copy)
        transpose(j, i) += border.phases[copy] * *entry++;
    }
  }
  for (const Border::Term& term : border.terms) {
    const auto in_rows = places_in(term, rows);
    const auto in_columns = places_in(term, columns);
    transpose(in_columns[0], in_rows[0]) +=
        term.rows->rows(in_columns[1]) * (arma::diagmat(term.weights) * term.columns->rows(in_rows[1]).st());
  }
}

arma::cx_mat BorderedSystem::right_hand_sides(const Context& context) const {
  const std::span<const ChainMesh> meshes = system->own_meshes();
  arma::cx_mat sides(border.size, excitations.size());
  context.parallel_for(meshes.size() * excitations.size(), [&](std::size_t task) {
    const std::size_t column = task / meshes.size();
    excitations[column].add_side(context, *system, meshes[task % meshes.size()], {sides.colptr(column), border.size});
  });
  for (std::size_t c = 0; c < excitations.size(); ++c)
    std::ranges::copy(excitations[c].further_data, sides.colptr(c) + border.own);
  return sides;
}

}  // namespace littoral::detail
