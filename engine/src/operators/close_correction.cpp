#include "operators/close_correction.hpp"

#include <numeric>

#include "operators/plugged_rule.hpp"

namespace littoral::detail {

namespace {

/// Of the shorter element; further off, a jump is magnified at most 50 times.
constexpr double beside_joint = 0.02;

/// Whether a term is singular at a node that lies on the element or, as a blended element may begin at a node, on
/// the next.
bool is_beside_node(const Target& target, const ChainMesh& mesh, const GreenFunction& green, int term,
                    std::size_t element) {
  if (target.mesh != &mesh || !target.meets(green, term)) return false;
  const std::size_t own = mesh.element_of(target.node);
  return own == element || (mesh.elements[own].blend > 0 && term == 0 && own == (element + 1) % mesh.elements.size());
}

/// Whether the target of a field lies so close to an end of the element, which is 0 or 1, as to magnify the jump there.
bool is_beside_joint(const Target& target, const Position& singular, const ChainMesh& mesh, std::size_t element,
                     std::size_t end) {
  const ElementShape& shape = mesh.shapes[element];
  const auto next = static_cast<std::ptrdiff_t>(element + 2 * end) - 1;
  const bool joined = mesh.chain->curve->closed() || (next >= 0 && next < std::ssize(mesh.shapes));
  const double shorter = std::min(shape.length, joined ? mesh.shapes[wrap(next, mesh.shapes.size())].length : HUGE_VAL);
  return target.mesh == nullptr && length(singular - (end == 0 ? shape.begin : shape.end)) < beside_joint * shorter;
}

}  // namespace

void CloseCorrection::add(const Target& target) {
  if (target.mesh != nullptr && equations_.discretisation().is_spectral()) return;
  const GreenFunction* most = nullptr;  // only a stratum's own kernel has more than one term
  const std::span traces(target.traces.data(), target.traces.size());
  for (const Trace& trace : target.only == none ? traces : traces.subspan(target.only, 1))
    most = most != nullptr && most->terms >= trace.medium->green->terms ? most : trace.medium->green;
  for (int term = 0; most != nullptr && term < most->terms; ++term) {
    const Position singular = most->singular_point(term, target.at);
    equations_.discretisation().find_near(singular, near_);
    for (auto first = near_.begin(); first != near_.end();) {
      const auto last = std::find_if(first, near_.end(), [&](const NearElement& e) { return e.mesh != first->mesh; });
      const ChainMesh& mesh = equations_.meshes()[first->mesh];
      const Source source{mesh, links_between(target, equations_.formulation(mesh), term), term, singular};
      if (!source.links.empty()) add_chain(target, source, {first, last});
      first = last;
    }
  }
}

// Of the near elements, those in the target's block are left to it, and the target's own panel or window to the
// singular correction. The rest are grouped into windows, in which the plain sum is smoothed or gives way to an
// accurate integral. Wherever plain entries stay, they are found again from unrounded positions.
void CloseCorrection::add_chain(const Target& target, Source source, std::span<const NearElement> near) {
  const ChainMesh& mesh = source.mesh;
  const ChainMethod& method = *mesh.method;
  const bool at_node = target.mesh != nullptr;
  if (at_node && method.spectral) return;
  const Block* block = at_node ? equations_.block_of(target.mesh->unknown(target.node, 0)) : nullptr;
  const std::size_t own_element = target.mesh == &mesh && source.term == 0 ? mesh.element_of(target.node) : none;
  const bool blended = mesh.elements[0].blend > 0;

  elements_.clear();
  for (const NearElement& found : near) {
    const sdk::Element& element = mesh.elements[found.element];
    if (block != nullptr && equations_.block_of(mesh.unknown(element.first_node, 0)) == block) continue;
    if (found.singular && (blended || found.element != own_element)) elements_.push_back(found.element);
    const bool plain_entries_stay = !found.singular || blended || method.potential == Closeness::plain;
    for (std::size_t j = 0; plain_entries_stay && j < element.node_count; ++j)
      row_.remove(mesh, element.first_node + j, 0, 0, 0);
  }

  Closeness closeness = at_node ? method.coupling : method.potential;
  const Medium& first = *source.links[0].medium;
  if (closeness == Closeness::smoothed && (source.term > 0 || first.transmitted || first.integrated))
    closeness = Closeness::refined;
  if (own_element != none && block == nullptr) integrate_own_element(target, source, own_element);
  if (own_element != none && blended)
    source.links = only(source.links, [](const Link& link) { return !link.medium->integrated; });
  if (closeness == Closeness::plain || elements_.empty() || (own_element != none && method.smoothed && blended)) return;
  const std::vector<Window> windows = Window::around(mesh, elements_);
  if (closeness == Closeness::smoothed && target.mesh != &mesh && smooth(target, source, windows)) return;
  for (const Window& window : windows) {
    if (own_element != none && window.contains(own_element)) continue;
    for (const bool skin : {false, true}) {
      const Links links = only(source.links, [&](const Link& link) { return link.side->skin == skin; });
      if (!links.empty()) integrate(target, {mesh, links, source.term, source.singular}, window);
    }
  }
}

// The quadrature has no weights for the Cauchy kernel of a tangential derivative, nor for a kernel that is not split,
// and those for a logarithm would cancel in a thin skin. All take the principal value. Blended elements cannot be
// taken singly, so then all near ones are.
void CloseCorrection::integrate_own_element(const Target& target, Source source, std::size_t element) {
  const ChainMesh& mesh = source.mesh;
  source.links = only(source.links, [&](const Link& link) { return link.needs_principal_value(mesh, element); });
  if (source.links.empty()) return;
  for (const Window& window : Window::around(mesh, mesh.elements[0].blend > 0 ? elements_ : std::span(&element, 1)))
    integrate(target, source, window);
}

void CloseCorrection::integrate(const Target& target, const Source& source, const Window& window) {
  const ChainMesh& mesh = source.mesh;
  for (std::size_t i = 0; i < window.size(); ++i) {
    const sdk::Element& element = mesh.elements[window.element(i)];
    for (std::size_t node = element.first_node; node < element.first_node + element.node_count; ++node) {
      const double share =
          window.sharp() ? 1 : window.cutoff(i, static_cast<double>(mesh.places[node] - element.begin));
      for (const Link& link : source.links) row_.remove(mesh, node, link.trace, source.term, share);
    }
  }
  if (!mesh.method->close_rule || !integrate_by_plugin(target, source, window))
    integrate_graded(target, source, window);
}

bool CloseCorrection::integrate_by_plugin(const Target& target, const Source& source, const Window& window) {
  const ChainMesh& mesh = source.mesh;
  const auto is_special = [](const Link& link) {
    return link.side->skin || (link.medium->transmitted && !link.medium->green->equation);
  };
  if (source.term > 0 || std::ranges::any_of(source.links, is_special)) return false;
  const bool hypersingular = std::ranges::any_of(source.links, &Link::hypersingular);
  for (std::size_t i = 0; i < window.size(); ++i) {
    const std::size_t element = window.element(i);
    if ((!mesh.method->closes_own_panel && is_beside_node(target, mesh, *source.links[0].medium->green, 0, element)) ||
        (hypersingular && (is_beside_joint(target, target.at, mesh, element, 0) ||
                           is_beside_joint(target, target.at, mesh, element, 1))))
      return false;
  }
  std::vector<PluggedWeights> parts =
      plugged_weights(target, mesh, source.links, window, equations_.discretisation().precision().digits);
  for (auto& [element, side, offsets, charge, dipole] : parts) {
    mesh.interpolate(element, offsets, interpolation_);
    row_.add_interpolated(mesh, *side, {charge.view(offsets.size()), dipole.view(offsets.size())},
                          interpolation_.first_node, interpolation_.rows);
  }
  return !parts.empty();
}

void CloseCorrection::integrate_graded(const Target& target, const Source& source, const Window& window) {
  const ChainMesh& mesh = source.mesh;
  slopes_.resize(std::max(slopes_.size(), mesh.components));
  const bool by_parts = ByParts::applies(source.links, source.term);
  const bool finite_part = !by_parts && source.term == 0 && std::ranges::any_of(source.links, &Link::hypersingular);
  Oscillation oscillation{0, HUGE_VAL};
  for (const Link& link : source.links) {
    const Complex k = link.medium->k;
    oscillation = {std::max({oscillation.wavenumber, length(k), link.side->wavenumber}),
                   std::min(oscillation.decay, link.side->skin ? k.imag() : 0)};
  }
  for (const Side& side : equations_.formulation(mesh).sides)
    oscillation.wavenumber = std::max(oscillation.wavenumber, side.skin ? 0 : side.wavenumber);
  for (std::size_t i = 0; i < window.size(); ++i) {
    const sdk::Element& element = mesh.elements[window.element(i)];
    is_beside_node(target, mesh, *source.links[0].medium->green, source.term, window.element(i))
        ? rule_.build_around_node(mesh, window, i, target.node, oscillation, finite_part)
        : rule_.build(mesh, window, i, target.at, source.singular, oscillation);
    if (rule_.offsets().empty()) continue;
    mesh.interpolate(window.element(i), rule_.offsets(), interpolation_);
    for (const Link& link : source.links) {
      const ByParts::Result parts =
          by_parts ? by_parts_.respond(target, link, source.term, rule_)
                   : ByParts::Result{evaluator_.respond(*link.medium, source.term, target.at, link.direction,
                                                        link.imposed, rule_.samples()),
                                     {}};
      row_.add_interpolated(mesh, *link.side, parts.response, interpolation_.first_node, interpolation_.rows);
      if (by_parts) collect_slopes(mesh, *link.side, parts.slope);
    }
    if (!by_parts || element.blend > 0) continue;
    scatter_slopes(mesh);
    add_ends(target, source, window.element(i));
  }
  scatter_slopes(mesh);
}

void CloseCorrection::collect_slopes(const ChainMesh& mesh, const Side& side, sdk::SplitComplex slope) {
  for (std::size_t s = 0; s < slope.re.size(); ++s) slope.set(s, slope[s] * rule_.inverse_speed(s));
  const sdk::SplitComplex gathered = gathered_.view(interpolation_.width);
  gather(slope, interpolation_.rows, gathered);
  for (std::size_t c = 0; c < mesh.components; ++c) {
    if (side.layers[c].dipole == 0.0) continue;
    auto& [first_node, weights] = slopes_[c];
    if (weights.empty()) first_node = wrap(interpolation_.first_node, mesh.nodes.size());
    const std::size_t start =
        wrap(interpolation_.first_node - static_cast<std::ptrdiff_t>(first_node), mesh.nodes.size());
    weights.resize(std::max(weights.size(), start + interpolation_.width));
    for (std::size_t j = 0; j < interpolation_.width; ++j) weights[start + j] += side.layers[c].dipole * gathered[j];
  }
}

void CloseCorrection::scatter_slopes(const ChainMesh& mesh) {
  const std::size_t n = mesh.nodes.size();
  for (std::size_t component = 0; component < mesh.components; ++component) {
    auto& [first_node, weights] = slopes_[component];
    std::ptrdiff_t lowest = 0;
    std::vector<Complex> sums;
    for (std::size_t j = 0; j < weights.size(); ++j) {
      const std::size_t node = (first_node + j) % n;
      const auto [unit, stencil] = mesh.guard()([&] { return mesh.rule->derivative(node, 1); });
      const std::ptrdiff_t first = static_cast<std::ptrdiff_t>(j) + stencil.first;
      if (j == 0) lowest = first;
      if (first < lowest) sums.insert(sums.begin(), static_cast<std::size_t>(std::exchange(lowest, first) - first), 0);
      const auto start = static_cast<std::size_t>(first - lowest);
      sums.resize(std::max(sums.size(), start + stencil.weights.size()));
      const Complex factor = weights[j] / unit;
      for (std::size_t m = 0; m < stencil.weights.size(); ++m) sums[start + m] += factor * stencil.weights[m];
    }
    // A constant has no slope. The stencils' own rounding, which is alike on every panel, must not give it one.
    if (!sums.empty())
      sums[sums.size() / 2] -= Complex(std::accumulate(sums.begin(), sums.end(), WideVec(),
                                                       [](WideVec sum, Complex term) { return sum + WideVec(term); }));
    for (std::size_t j = 0; j < sums.size(); ++j)
      row_.add(mesh.unknown(wrap(static_cast<std::ptrdiff_t>(first_node + j) + lowest, n), component), sums[j]);
    weights.clear();
  }
}

// The density is continuous, but its interpolant jumps a little between panels. The system must see those
// jumps, to keep them small; a field beside one must not, as it would magnify it without bound.
void CloseCorrection::add_ends(const Target& target, const Source& source, std::size_t element) {
  const ChainMesh& mesh = source.mesh;
  const ElementShape& shape = mesh.shapes[element];
  const std::array offsets{0.0, static_cast<double>(mesh.elements[element].end - mesh.elements[element].begin)};
  mesh.interpolate(element, offsets, interpolation_);
  for (std::size_t end = 0; end < 2; ++end) {
    const Position& at = end == 0 ? shape.begin : shape.end;
    if (is_beside_joint(target, source.singular, mesh, element, end)) continue;
    ByComponent factors(mesh.components);
    for (const Link& link : source.links) {
      const Complex response = by_parts_.at_end(target, link, source.term, at) * (end == 0 ? 1.0 : -1.0);
      for (std::size_t c = 0; c < mesh.components; ++c) factors[c] += link.side->layers[c].dipole * response;
    }
    const auto weights = std::span(interpolation_.rows).subspan(end * interpolation_.width, interpolation_.width);
    for (std::size_t c = 0; c < mesh.components; ++c) {
      if (factors[c] != 0.0) row_.add(mesh, interpolation_.first_node, c, factors[c], weights);
    }
  }
}

// A smoothed chain is closed, so a target off it sees one side. That of an operator is seen from within as well.
bool CloseCorrection::smooth(const Target& target, const Source& source, std::span<const Window> windows) {
  const ChainMesh& mesh = source.mesh;
  Link link = source.links[0];
  Side side = *link.side;
  link.side = &side;
  auto [element, foot] = nearest_in(mesh, windows[0], target.at);
  for (const Window& window : windows.subspan(1)) {
    const auto other = nearest_in(mesh, window, target.at);
    if (length(other.second.gap) < length(foot.gap)) std::tie(element, foot) = other;
  }
  const sdk::Element& nearest = mesh.elements[element];
  const double spacing = static_cast<double>(nearest.end - nearest.begin) / static_cast<double>(nearest.node_count);
  const bool two_faced = equations_.media().of_operators();
  if (two_faced) side.facing = dot(foot.gap, normal_of(foot.velocity)) > 0 ? 1 : -1;
  if (mesh.path.distance_to_corner(nearest.begin + foot.offset) < spacing / 2) {
    if (two_faced) return false;
    // There is no tangent there, so the node beside it is used.
    const auto places = mesh.places.subspan(nearest.first_node, nearest.node_count);
    foot.offset = *std::ranges::min_element(places, {}, [corner = nearest.begin + foot.offset](Place p) {
      return std::abs(p - corner);
    }) - nearest.begin;
  }
  const Anchor anchor = make_anchor(mesh, *link.side, nearest.begin + foot.offset);
  const std::vector<Complex> sums =
      smoothing_.over_curve(mesh, anchor, element, target, link, equations_.discretisation().precision().digits);

  // The density's derivatives at the anchor are those of the polynomial through its values around it.
  constexpr std::size_t degree = 12;  // above any smoother's order
  static const std::vector<long double> points = lobatto_points(degree);
  const auto steps = mapped(points, [&](long double point) { return spacing * static_cast<double>(point) / 2; });
  const auto offsets = mapped(steps, [&](double step) { return static_cast<double>(foot.offset) + step; });
  mesh.interpolate(element, offsets, interpolation_);
  std::vector<Complex> factors(steps.size());
  for (std::size_t m = 0; m < sums.size(); ++m) {
    const std::vector<double> weights = derivative_weights(steps, m);
    for (std::size_t s = 0; s < steps.size(); ++s)
      factors[s] -= side.layers[side.dipole_component()].dipole * sums[m] * weights[s];
  }
  for (std::size_t j = 0; j < interpolation_.width; ++j) {
    Complex value = 0;
    for (std::size_t s = 0; s < steps.size(); ++s)
      value += factors[s] * interpolation_.rows[s * interpolation_.width + j];
    row_.add(mesh.unknown(wrap(interpolation_.first_node + static_cast<std::ptrdiff_t>(j), mesh.nodes.size()),
                          link.side->dipole_component()),
             value);
  }
  return true;
}

}  // namespace littoral::detail
