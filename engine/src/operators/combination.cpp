#include "operators/combination.hpp"

#include <map>

namespace littoral::detail {

namespace {

constexpr Complex imaginary(0, 1);
/// A split cancels like the exponential of Im k times the length that it spans. Panels that were made for a loss span
/// up to 4 e-folds.
constexpr double most_split_folds = 4.5;
constexpr double elements_in_stencil = 4;  // of a local correction on equispaced nodes, on each side

bool same_profiles(const std::vector<Profile>& one, const std::vector<Profile>& other) {
  return std::ranges::equal(one, other,
                            [](const Profile& a, const Profile& b) { return a == b || (a && b && *a == *b); });
}

bool can_share(const Term& one, const Term& other) {
  return (one.equation == other.equation ||
          (one.equation->named && one.equation->description == other.equation->description)) &&
         same_profiles(one.left, other.left) && same_profiles(one.right, other.right);
}

/// The factor by which the first list gives the second, to rounding error.
std::optional<Complex> ratio_of(std::span<const Layer> unit, std::span<const Layer> other) {
  std::optional<Complex> ratio;
  for (std::size_t c = 0; c < unit.size(); ++c) {
    for (const auto part : {&Layer::charge, &Layer::dipole}) {
      if (!ratio && unit[c].*part != 0.0) ratio = other[c].*part / unit[c].*part;
      if (std::abs(other[c].*part - ratio.value_or(0) * unit[c].*part) > 8 * epsilon * std::abs(other[c].*part))
        return std::nullopt;
    }
  }
  return ratio;
}

/// Rows whose layers are in proportion share a potential.
void add_potentials(std::span<const Term* const> alike, std::size_t components, std::vector<Potential>& all) {
  const double modulus = alike[0]->equation->modulus;
  std::map<std::pair<std::size_t, bool>, std::vector<Layer>> rows;
  for (const Term* term : alike) {
    Layer& layer = rows.try_emplace({term->row, term->flux}, components).first->second[term->column];
    (term->dipole ? layer.dipole : layer.charge) += term->dipole ? term->scale : term->scale / modulus;
  }
  const std::size_t first = all.size();
  for (const auto& [row, layers] : rows) {
    if (std::ranges::count(layers, Layer()) == std::ssize(layers)) continue;
    std::size_t p = first;
    while (p < all.size() && !ratio_of(all[p].layers, layers)) ++p;
    if (p == all.size()) all.push_back({alike[0], std::vector<Functional>(components), layers});
    const Complex ratio = ratio_of(all[p].layers, layers).value();
    Functional& functional = all[p].equations[row.first];
    (row.second ? functional.flux : functional.value) = row.second ? ratio * modulus : ratio;
  }
}

bool is_smoothed(const ChainMesh& mesh) {
  return mesh.method->smoothed || mesh.method->potential == Closeness::smoothed;
}

/// Whether the quadrature's own corrections cannot serve. A smoother is made of waves.
bool needs_integration(const BoundEquation& equation, const ChainMesh& mesh) {
  const bool whole = !mesh.dense_log_weights.empty() || mesh.method->smoothed;
  const double span = whole ? mesh.chain->curve->size() : greatest_of(mesh.shapes, [](const ElementShape& shape) {
                                                            return shape.length;
                                                          }) * (mesh.elements[0].blend > 0 ? elements_in_stencil : 1);
  return !equation.split || equation.traits.wavenumber.imag() * span > most_split_folds ||
         (is_smoothed(mesh) && equation.greens[0].equation);
}

double coupling_of(const BoundEquation& equation, double size) {
  return std::max(std::abs(equation.traits.wavenumber), 2 / size);
}

/// Any layer is the sum of two, D - i eta S and D + i eta S, unless it is one already.
void add_combined_layers(const Potential& whole, double size, std::vector<Potential>& all) {
  for (std::size_t c = 0; c < whole.layers.size(); ++c) {
    const auto add = [&](const Layer& layer) {
      Potential& part = all.emplace_back(whole);
      std::ranges::fill(part.layers, Layer());
      part.layers[c] = layer;
    };
    const auto [charge, dipole] = whole.layers[c];
    if (charge == 0.0 && dipole == 0.0) continue;
    if (charge != 0.0 && dipole != 0.0 &&
        std::abs((charge / dipole).real()) <= 8 * epsilon * std::abs(charge / dipole)) {
      add(whole.layers[c]);
      continue;
    }
    for (const double sign : {1.0, -1.0}) {
      const double eta = sign * coupling_of(*whole.like->equation, size);
      const Complex share = (dipole + imaginary * charge / eta) / 2.0;
      add({-imaginary * eta * share, share});
    }
  }
}

Profile part_of(const Profile& profile, const ChainMesh& mesh) {
  if (!profile) return nullptr;
  const auto values = std::span(*profile).subspan(mesh.first_unknown / mesh.components, mesh.nodes.size());
  return std::make_shared<const std::vector<Complex>>(values.begin(), values.end());
}

template <class Item>
std::vector<Item> shifted(std::vector<Item> items, std::size_t field) {
  std::rotate(items.begin(), items.end() - static_cast<std::ptrdiff_t>(field), items.end());
  return items;
}

void add_identities(std::span<const Term> terms, const ChainMesh& mesh, Formulation& formulation) {
  for (const Term& term : terms) {
    if (term.equation) continue;
    if (!term.left[0] && !term.right[0]) {
      formulation.jumps[term.row][term.column] += term.scale;
      continue;
    }
    const std::size_t first = mesh.first_unknown / mesh.components;
    const auto product = [&](std::size_t i) {
      return term.scale * value_at(term.left[0], first + i) * value_at(term.right[0], first + i);
    };
    formulation.varying_jumps.push_back(
        {term.row, term.column, std::make_shared<const std::vector<Complex>>(tabulated(mesh.nodes.size(), product))});
  }
}

bool must_go_side_by_side(const Formulation& formulation, bool smoothed) {
  const auto alone = [&](const Side& side) {
    const GreenFunction& green = *side.medium.green;
    return side.row_profile || side.column_profile || green.smooth ||
           (green.equation && !green.equation->traits.green) || (green.terms > 1 && formulation.sides.size() > 1) ||
           (smoothed && side.medium.integrated);
  };
  return std::ranges::any_of(formulation.sides, alone) || !formulation.varying_jumps.empty() ||
         (smoothed && formulation.sides.size() > 1);
}

}  // namespace

std::vector<Potential> potentials_of(std::span<const Term> terms, const Discretisation& discretisation, double size) {
  std::vector<std::vector<const Term*>> groups;
  for (const Term& term : terms) {
    if (!term.equation) continue;
    const auto group = std::ranges::find_if(groups, [&](const auto& alike) { return can_share(*alike[0], term); });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(&term);
  }
  const std::span<const ChainMesh> meshes = discretisation.meshes();
  std::vector<Potential> whole;
  for (const auto& alike : groups) add_potentials(alike, meshes[0].components, whole);
  std::vector<Potential> all;
  for (Potential& potential : whole) {
    potential.integrated =
        std::ranges::any_of(meshes, std::bind_front(needs_integration, std::cref(*potential.like->equation)));
    std::ranges::any_of(meshes, is_smoothed) && !potential.integrated ? add_combined_layers(potential, size, all)
                                                                      : all.push_back(potential);
  }
  return all;
}

Equations equations_of(std::span<const Term> terms, std::span<const Potential> potentials, bool at_nodes,
                       std::shared_ptr<const Discretisation> discretisation, const Media& meshed,
                       const Layout& layout) {
  const auto media = std::make_shared<const Media>(meshed, layout, mapped(potentials, [](const Potential& potential) {
                                                     return Media::Use{potential.like->equation, potential.integrated};
                                                   }));
  const bool smoothed = std::ranges::any_of(discretisation->meshes(), is_smoothed);
  auto formulations = mapped(discretisation->meshes(), [&](const ChainMesh& mesh) {
    Formulation made{.components = mesh.components,
                     .jumps = std::vector(mesh.components, std::vector<Complex>(mesh.components))};
    for (const auto& [like, equations, layers, integrated] : potentials) {
      for (std::size_t field = 0; field < like->equation->traits.fields; ++field) {
        const Medium& medium = media->of(made.sides.size());
        made.sides.push_back({.medium = medium,
                              .eta = coupling_of(*like->equation, layout.outlines()[mesh.chain->outline].curve->size()),
                              .equations = shifted(equations, field),
                              .layers = shifted(layers, field),
                              .wavenumber = std::abs(medium.k),
                              .row_profile = at_nodes ? part_of(like->left[field], mesh) : nullptr,
                              .column_profile = part_of(like->right[field], mesh)});
      }
    }
    if (at_nodes) add_identities(terms, mesh, made);
    made.side_by_side = must_go_side_by_side(made, smoothed);
    return made;
  });
  return {std::move(discretisation), media, std::move(formulations)};
}

}  // namespace littoral::detail
