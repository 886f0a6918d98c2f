// The tensor T = rho ((grad u . grad v - kappa^2 u v) I - grad u grad v - grad v grad u) has no divergence, and a
// velocity V changes the form by the integral of T : grad V. So that is the flux of T V out of each region. The trace
// of T is -2 rho kappa^2 u v, so a dilation gives the integral of u v too (Rellich's identity).
#include "studies/sensitivity.hpp"

#include "fields/near_field.hpp"
#include "fields/period_cuts.hpp"
#include "operators/vertex_compression.hpp"
#include "operators/vertex_recursion.hpp"

namespace littoral::detail {

namespace {

Complex slope_along(const Jet& jet, Vec direction) { return jet[1] * direction.real() + jet[2] * direction.imag(); }

std::vector<Jet> jets_from(const Field& field) {
  return tabulated(field.total.size(), [&](std::size_t i) {
    return Jet{field.total[i], field.total_gradient[i][0], field.total_gradient[i][1]};
  });
}

/// A field at a point of the contour: its value, and its derivatives along the normal and the tangent.
struct BoundaryValues {
  Complex value, normal, tangent;
};

/// What a wall's condition fixes is taken from it.
BoundaryValues values_at(const BoundarySystem& system, const ContourPoint& point, const Jet& jet, Complex flux_factor) {
  BoundaryValues trace{jet[0], flux_factor * slope_along(jet, point.normal),
                       slope_along(jet, tangent_of(point.normal))};
  if (point.wall == nullptr || point.kind != ContourPoint::Kind::chain) return trace;
  if (point.wall->type == Condition::Type::dirichlet) return {0, trace.normal, 0};
  return {trace.value, Complex(0, 1) * system.k() * point.wall->admittance * trace.value, trace.tangent};
}

// A shape derivative loses the power 2 lambda of the size that is cut off, and a wall's own term the first power. The
// share of a flux, which materials need, is the power lambda.
VertexPlan plan_for_forces(const BoundarySystem& system, bool materials, const Vertex& vertex) {
  constexpr double cut_spares = 1;  // digits that a cut has for being a small part of the whole

  if (!is_compressed(system.equations(), vertex))
    (system.scene().root() / "method" / "quadrature")
        .fail("a gradient at corners needs a rule on panels; leave it out");
  const bool has_wall_term = std::ranges::any_of(vertex.arms, [&](const Arm& arm) {
    const Condition* wall = system.media().wall(system.layout().chains()[arm.curve]);
    return wall != nullptr && wall->admittance != 0.0;
  });
  const double lambda = std::min(field_exponent(system.layout(), system.media(), vertex), 1.0);
  const double smooth_power = has_wall_term ? 1 : 2;
  return {.depth = (system.digits() - cut_spares) / std::min(2 * lambda, smooth_power),
          .fading = std::min(materials ? lambda : 2 * lambda, smooth_power),
          .outer_arc = true,
          .cut = materials};
}

/// Counted through all the curves of its obstacle.
std::size_t edge_of(const Outlines& outlines, const Contact& contact) {
  std::size_t edge = outlines[contact.outline].edge_at(contact.parameter);
  for (std::size_t o = contact.outline; o-- > 0 && outlines[o].obstacle == outlines[contact.outline].obstacle;)
    edge += outlines[o].conditions.size();
  return edge;
}

MaterialRates rates_of_constant(const Problem& problem, const Variable& variable) {
  const Complex unit = variable.part == 0 ? Complex(1) : Complex(0, 1);
  if (variable.name == "admittance") return {unit};
  const Complex value = std::get<Complex>(*variable.whole);
  const Complex inverse = unit / value;
  if (variable.name == "impedance") return {-inverse / value};
  if (variable.name == "flux_ratio") return {0, 0, inverse};
  if (variable.name == "density") return {0, 0, -inverse};
  if (variable.name == "speed") return {0, -inverse, 0};
  if (variable.name == "permeability") return {0, inverse / 2.0, problem.terms.polarization == "E" ? -inverse : 0};
  const Complex rate = variable.name == "permittivity" ? inverse / 2.0 : inverse;
  const auto is_ratio = [](const auto& entry) { return lowered(entry.first) == "flux_ratio"; };
  const bool follows = problem.terms.polarization == "H" &&
                       std::ranges::none_of(problem.obstacles[variable.obstacle].boundary.parameters, is_ratio);
  return {0, rate, follows ? -2.0 * rate : 0};
}

/// By differences of fourth order: central, or else to the side on which the condition exists.
MaterialRates rates_in_variable(const Setup& setup, const Variable& variable, const Choice& choice, Complex k,
                                double stride) {
  constexpr double usual_step = 1e-3;  // of its value
  const auto condition_at = [&](double value) {
    const Problem problem = variable.moved(setup.problem, value);
    Dispersion dispersion = dispersion_at(problem, k, setup.dispersion.tables());
    return read_condition(choice, setup.registry, setup.root().obstacle(variable.obstacle, "boundary"), dispersion);
  };
  const Condition here = condition_at(variable.value);
  const double step = stride * usual_step * (variable.value != 0 ? std::abs(variable.value) : usual_step);
  for (const std::array<double, 5>& offsets : difference_stencils) {
    const auto steps =
        mapped(offsets, [&](double offset) { return (variable.value + offset * step) - variable.value; });
    const std::vector<double> weights = derivative_weights(steps, 1);
    try {
      MaterialRates rates;
      for (std::size_t j = 1; j < steps.size(); ++j) {
        const Condition there = condition_at(variable.value + steps[j]);
        rates.admittance += weights[j] * (there.admittance - here.admittance);
        rates.index += weights[j] * (there.index - here.index) / here.index;
        rates.flux_ratio += weights[j] * (there.flux_ratio - here.flux_ratio) / here.flux_ratio;
      }
      return rates;
    } catch (const InputError&) {  // the next stencil may stay within its range
    }
  }
  variable.fail(setup.problem, "no gradient exists, as the smallest change of it spoils a material");
}

}  // namespace

Sensitivity::Sensitivity(const Context& context, const Solved& solved, std::span<const Complex> weighted,
                         bool materials)
    : system_(*solved.system),
      setup_(*solved.setup),
      contour_(contour_of(system_, {std::bind_front(plan_for_forces, std::cref(system_), materials), materials})),
      forces_(contour_.carriers.size()),
      fillings_(system_.layout().regions().size()) {
  const std::vector<Field> fields =
      near_fields(context, solved, 0, solved.excitations.size(), contour_.locations, true, contour_.sites);
  for (std::size_t run = 0; run < solved.runs; ++run) {
    const std::size_t adjoint = fields.size() - solved.runs + run;
    const std::vector<Jet> u = jets_from(fields[run]);
    const std::vector<Jet> v = jets_from(fields[adjoint]);
    add_contour(u, v);
    if (!materials) continue;
    add_sources(context, solved, run, adjoint);
    add_sources(context, solved, adjoint, run);
    if (const auto& order = solved.excitations[adjoint].order)
      add_depths(solved.excitations[run].bloch.value(), *order, weighted[run], u, v);
  }
}

Vec Sensitivity::dilation(std::size_t region, Vec point) const {
  const Layout& layout = system_.layout();
  if (!layout.period()) return point - layout.regions()[region].box.center();
  const double x = point.real() - contour_.seam;
  return {x - layout.period()->length() * std::floor(x / layout.period()->length()),
          point.imag() - layout.period()->box.bottom};
}

void Sensitivity::add_contour(std::span<const Jet> u, std::span<const Jet> v) {
  using Kind = ContourPoint::Kind;
  const Complex ik = Complex(0, 1) * system_.k();
  for (const ContourPoint& point : contour_.points) {
    const Medium& medium = system_.medium(point.region);
    const Location& location = contour_.locations[point.location];
    const Complex flux_factor = system_.medium(location.region).flux_ratio / medium.flux_ratio;
    const BoundaryValues a = values_at(system_, point, u[point.location], flux_factor);
    const BoundaryValues b = values_at(system_, point, v[point.location], flux_factor);
    const Complex weight = medium.flux_ratio * point.weight;
    const Complex product = weight * a.value * b.value;
    const Complex on_wall = point.wall != nullptr ? ik * point.wall->admittance * product : 0;
    const std::array parts{weight * a.tangent * b.tangent, -weight * a.normal * b.normal,
                           -medium.k * medium.k * product};
    const Complex pressure = point.kind == Kind::wall_end ? 0 : parts[0] + parts[1] + parts[2];
    const Complex shear = point.kind == Kind::wall_end ? 0 : -weight * (a.normal * b.tangent + a.tangent * b.normal);
    const double size =
        point.kind == Kind::wall_end ? length(on_wall) : length(parts[0]) + length(parts[1]) + length(parts[2]);

    Filling& filling = fillings_[point.region];
    // A wall's term of the form has the flux ratio too, and cancels that of its flux.
    if (point.kind == Kind::chain || point.kind == Kind::cut)
      filling.by_log_flux_ratio.add(point.wall != nullptr ? 0 : -weight * b.value * a.normal,
                                    length(weight * b.value * a.normal));
    if (point.kind == Kind::cut) continue;

    // Within an outer arc only the velocity relative to its vertex counts, and the outer arc takes the vertex's own.
    const Vec at = point.kind == Kind::outer_arc ? carriers()[point.carrier].point : location.position.high;
    Vec velocity = point.kind == Kind::seam ? system_.layout().period().value().length() : dilation(point.region, at);
    if (point.within != none) velocity -= dilation(point.region, carriers()[point.within].point);
    filling.by_log_index.add(-pressure * dot(velocity, point.normal) - shear * dot(velocity, tangent_of(point.normal)),
                             size * length(velocity));
    if (point.carrier == none) continue;

    // Along a chain the shears cancel, with each other or with a wall's own term.
    const Complex normal = on_wall * (point.kind == Kind::wall_end ? 1 : point.curvature) - pressure;
    const Complex along = point.kind == Kind::outer_arc ? -shear : 0;
    const std::array force{normal * point.normal.real() - along * point.normal.imag(),
                           normal * point.normal.imag() + along * point.normal.real()};
    Force& own = forces_[point.carrier];
    for (std::size_t axis = 0; axis < force.size(); ++axis) {
      own.force[axis] += force[axis];
      if (point.within != none) forces_[point.within].force[axis] -= force[axis];
    }
    own.terms += point.within == none ? size : 0;
    if (point.kind == Kind::chain) own.by_admittance += ik * product;
  }
}

// At a source in a region, T has a divergence: its strength times the other field's gradient.
void Sensitivity::add_sources(const Context& context, const Solved& solved, std::size_t column, std::size_t other) {
  std::vector<Location> locations;
  std::vector<Complex> strengths;
  for (const Excitation::Source& source : solved.excitations[column].sources) {
    if (!is_wet(source.region) || system_.media().is_outside(source.region) || source.amplitude == 0.0 ||
        source.order > 0)
      continue;
    locations.push_back({source.region, {to_vec(source.position)}});
    strengths.push_back(source.amplitude * system_.medium(source.region).flux_ratio);
  }
  if (locations.empty()) return;
  const std::vector<Jet> jets = jets_from(near_fields(context, solved, other, 1, locations, true)[0]);
  for (std::size_t i = 0; i < jets.size(); ++i)
    fillings_[locations[i].region].by_log_index.add(
        strengths[i] * slope_along(jets[i], dilation(locations[i].region, locations[i].position.high)));
}

// Below the floor each order's product is integrated exactly. A transmitted order's phase is that at y = 0, and its
// efficiency has the medium's wavenumber and flux ratio as factors.
void Sensitivity::add_depths(const Bloch& bloch, const Excitation::Order& adjoint, Complex efficiency,
                             std::span<const Jet> u, std::span<const Jet> v) {
  const Period& period = system_.layout().period().value();
  if (!is_wet(period.lowest_region) || period.lowest_region == background) return;
  const Medium& medium = system_.medium(period.lowest_region);

  const double floor = period.box.bottom - floor_depth(system_);
  const double widest =
      std::hypot(medium.k.real(), (system_.digits() + 1) * std::numbers::ln10 / (2 * floor_depth(system_)));
  const Complex factor = 2.0 * medium.flux_ratio * medium.k * medium.k * period.length();
  Filling& filling = fillings_[period.lowest_region];
  transmitted_ = adjoint.region == period.lowest_region;
  for (int order = bloch.order_near(-widest); order <= bloch.order_near(widest); ++order) {
    const auto along = static_cast<double>(bloch.of_order(order));
    Complex of_u = 0;
    Complex of_v = 0;
    for (const ContourPoint& point : contour_.points) {
      if (point.kind != ContourPoint::Kind::floor) continue;
      const Location& at = contour_.locations[point.location];
      const Complex turn =
          std::polar(point.weight / period.length(), along * (at.position.high.real() + at.offset.real()));
      of_u += u[point.location][0] * std::conj(turn);
      of_v += v[point.location][0] * turn;
    }
    filling.by_log_index.add(factor * of_u * of_v * Complex(0, 0.5) / bloch.across(order, medium.k));
    if (transmitted_ && -along == adjoint.wave.along)
      filling.by_log_index.add(factor * of_u * adjoint.amplitude * adjoint.wave.at({0, floor})[0] * floor);
  }
  if (!transmitted_) return;
  filling.by_log_index.add(efficiency * std::pow(medium.k / adjoint.wave.across, 2));
  filling.by_log_flux_ratio.add(efficiency);
}

Tally Sensitivity::derivative(std::span<const std::pair<std::size_t, Vec>> velocities) const {
  Tally tally;
  for (const auto& [carrier, velocity] : velocities) {
    const Force& at = forces_[carrier];
    tally.add(at.force[0] * velocity.real() + at.force[1] * velocity.imag(), at.terms * length(velocity));
  }
  return tally;
}

Tally Sensitivity::derivative(const Variable& variable, const Motion& motion) const {
  const Problem& problem = setup_.problem;
  if (variable.kind == Variable::Kind::material)
    return derivative(variable, motion, rates_of_constant(problem, variable));
  Tally tally;
  for (Variable part = variable; part.obstacle < problem.obstacles.size(); ++part.obstacle) {
    const Obstacle& obstacle = problem.obstacles[part.obstacle];
    for (std::size_t e = 0; e < std::max<std::size_t>(obstacle.edges.size(), 1); ++e) {
      part.edge = obstacle.edges.empty() ? std::nullopt : std::optional(e);
      const Choice& choice = part.edge ? obstacle.edges[e] : obstacle.boundary;
      if (part.is_in(problem, choice))
        tally.add(derivative(part, motion,
                             rates_in_variable(setup_, part, choice, system_.media().nominal(), motion.stride())),
                  1);
    }
  }
  return tally;
}

Tally Sensitivity::derivative(const Variable& variable, const Motion& motion, const MaterialRates& rates) const {
  const Layout& layout = setup_.layout();
  Tally tally;
  if (rates.admittance != 0.0) {
    for (const Contact& contact : motion.contacts(variable.obstacle)) {
      const Chain& chain = layout.chains()[carriers()[contact.carrier].chain];
      if (chain.condition != none && setup_.scene->outline_of(chain).obstacle == variable.obstacle &&
          (!variable.edge || edge_of(layout.outlines(), contact) == *variable.edge))
        tally.add(rates.admittance * forces_[contact.carrier].by_admittance);
    }
    return tally;
  }

  for (std::size_t r = 0; r < fillings_.size(); ++r) {
    if (layout.is_outside(r) || layout.outlines()[layout.regions()[r].outline].obstacle != variable.obstacle) continue;
    check_filling(r, variable, rates);
    tally.add(fillings_[r].by_log_index, rates.index);
    tally.add(fillings_[r].by_log_flux_ratio, rates.flux_ratio);
  }
  return tally;
}

void Sensitivity::check_filling(std::size_t region, const Variable& variable, const MaterialRates& rates) const {
  const Problem& problem = setup_.problem;
  if (transmitted_ && region == setup_.layout().period().value().lowest_region &&
      (rates.index.imag() != 0 || rates.flux_ratio.imag() != 0))
    variable.fail(problem, "no gradient exists, as a lossy medium has no transmitted orders");
  if (!problem.period && region == setup_.layout().outermost())
    variable.fail(problem, "the material of an enclosure reaches to infinity, and cannot be varied");
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    const auto* source = std::get_if<PointSource>(&problem.incident[i]);
    if (source != nullptr && source->order > 0 && setup_.source_regions[i] == region)
      variable.fail(problem, "a material cannot be varied while it holds a dipole or a multipole");
  }
}

}  // namespace littoral::detail
