#include "studies/adjoint.hpp"

#include <fmt/format.h>

#include "fields/far_field.hpp"
#include "fields/near_field.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

namespace {

using Quantity = Objective::Quantity;

/// Its amplitude and efficiency.
std::pair<Complex, double> order_of(const Setup& setup, const Objective& objective, const Run& run) {
  const bool reflected = objective.quantity == Quantity::reflected;
  const Orders& orders = reflected ? run.diffraction.value().reflected : run.diffraction.value().transmitted;
  const auto place = static_cast<std::size_t>(std::ranges::find(orders.order, objective.order) - orders.order.begin());
  if (place == orders.order.size())
    setup.root().fail(fmt::format(
        "the {} order {} carries no power away at k = {:g} and the angle {:g}, so it has no efficiency",
        reflected ? "reflected" : "transmitted", objective.order, run.wavenumber.real(), run.angle.value_or(0)));
  return {orders.amplitude[place], orders.efficiency[place]};
}

/// Far away in a direction, a source's field is this times the plane wave that comes from there.
void add_far_source(const BoundarySystem& system, double angle, Complex weight, Excitation& adjoint) {
  constexpr double off_the_horizon = 1e-14;
  const double height = std::sin(angle) + off_the_horizon;
  const Medium& there = system.media().at_height(background, height);
  const bool grounded = system.outside().has_ground();
  const double back = std::remainder(angle + pi, two_pi);
  adjoint.waves.push_back({{{grounded && height > 0 ? -std::abs(back) : back},
                            weight * Complex(1, 1) / (4.0 * std::sqrt(pi * there.k) * there.flux_ratio)},
                           system.scene().root()});
}

void add_cross_section(const Context& context, const Solved& solved, Quantity quantity, std::size_t run, double weight,
                       Excitation& adjoint) {
  const BoundarySystem& system = *solved.system;
  weight /= incident_intensity(solved, run);
  if (quantity != Quantity::scattering) {
    adjoint.functions.emplace_back(
        [factor = Complex(0, -weight) / system.k(), incident = solved.excitations[run]](const Receivers& at) {
          std::vector<Complex> value(at.size());
          std::vector<Complex> derivative(at.size());
          incident.add_to({at.media, at.medium, at.nodes, at.first, value, derivative});
          for (std::size_t i = 0; i < at.size(); ++i) {
            at.value[i] += factor * std::conj(value[i]);
            at.derivative[i] += factor * std::conj(derivative[i]);
          }
        });
  }
  if (quantity == Quantity::extinction) return;
  const AngleRule rule = power_rule(system);
  const std::vector<Complex> pattern = far_field(context, solved, run, rule.angles);
  for (std::size_t j = 0; j < pattern.size(); ++j)
    add_far_source(system, rule.angles[j],
                   (quantity == Quantity::scattering ? 2 : -2) * weight * rule.weights[j] * std::conj(pattern[j]),
                   adjoint);
}

// Green's identity over a period: the wave c exp(-i alpha x -+ i beta y) measures -2i beta rho d c times the order's
// amplitude, and the efficiency is rho |amplitude|^2 beta / beta_0.
void add_order(const Solved& solved, const Objective& objective, const Run& found, std::size_t run, double weight,
               Excitation& adjoint) {
  const BoundarySystem& system = *solved.system;
  const Problem& problem = solved.setup->problem;
  const Complex amplitude = order_of(*solved.setup, objective, found).first;
  const bool reflected = objective.quantity == Quantity::reflected;
  const Bloch bloch = solved.bloch(run);
  const std::size_t region = reflected ? background : system.layout().period().value().lowest_region;
  const Complex across = bloch.across(objective.order, system.medium(region).k);
  adjoint.order = {
      {-static_cast<double>(bloch.of_order(objective.order)), reflected ? -across : across},
      Complex(0, weight) * std::conj(amplitude) /
          (std::get<PlaneWave>(problem.incident[0]).amplitude * bloch.period * bloch.across(0, system.k())),
      region};
  adjoint.bloch = bloch;
  adjoint.bloch->along = -bloch.along;
}

}  // namespace

bool is_real(Quantity quantity) {
  return quantity != Quantity::far_field && quantity != Quantity::field && quantity != Quantity::resonance;
}

bool is_efficiency(Quantity quantity) { return quantity == Quantity::reflected || quantity == Quantity::transmitted; }

double usual_value(const Problem& problem, Quantity quantity, Complex k) {
  if (is_real(quantity)) return is_efficiency(quantity) ? 1 : 1 / std::abs(k);
  double amplitude = 0;
  for (const Incident& incident : problem.incident)
    amplitude += std::visit([](const auto& one) { return std::abs(one.amplitude); }, incident);
  return quantity == Quantity::far_field ? amplitude / std::sqrt(std::abs(k)) : 0;
}

void check_quantity(const Context& context, const Setup& setup, const Objective& objective) {
  const Problem& problem = setup.problem;
  const Key root = setup.root();
  if (is_efficiency(objective.quantity) != problem.period.has_value())
    root.fail(problem.period ? "the gradient of a grating is that of a reflected or transmitted order"
                             : "only a grating has orders, and there is no period");
  if (objective.quantity == Quantity::far_field) {
    if (objective.angles.empty()) root.fail("the objective has no angles");
    if (!std::ranges::all_of(objective.angles, [](double angle) { return std::isfinite(angle); }))
      root.fail("an angle is not finite");
  } else if (objective.quantity == Quantity::field) {
    if (objective.points.empty()) root.fail("the objective has no points");
    const std::vector<Location> places = locate_points(context, setup, objective.points);
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (places[i].region == solid || places[i].chain != nullptr)
        root.fail(fmt::format("the field has no gradient at point {} of the objective, which lies {}", i + 1,
                              places[i].chain != nullptr ? "on a boundary" : "where there is no field"));
    }
  } else if (!problem.period &&
             !std::ranges::all_of(problem.wavenumbers, std::bind_front(has_cross_sections, std::cref(problem)))) {
    root.fail("cross sections need one plane wave and a real wavenumber");
  }
}

std::vector<std::vector<Complex>> values_of(const Context& context, const Objective& objective, const Pass& pass) {
  const Setup& setup = (*pass.solved->setup);
  const Quantity quantity = objective.quantity;
  std::vector<std::vector<Complex>> values;
  for (const Run& run : pass.sample) {
    if (quantity == Quantity::far_field) {
      values.push_back(far_field(context, *pass.solved, values.size(), objective.angles));
    } else if (quantity == Quantity::field) {
      values.push_back(run.field.total);
    } else if (is_efficiency(quantity)) {
      values.push_back({order_of(setup, objective, run).second});
    } else {
      const CrossSection section = run.cross_section.value_or(CrossSection{missing, missing, missing});
      values.push_back({quantity == Quantity::scattering   ? section.scattering
                        : quantity == Quantity::extinction ? section.extinction
                                                           : section.absorption});
    }
    if (has_finite_sum(values.back())) continue;
    setup.root().fail(quantity == Quantity::far_field
                          ? "the objective has an angle at which there is no far field, as it points into the ground"
                      : quantity == Quantity::field ? "the objective has a point at a source"
                                                    : "that cross section does not exist over this ground");
  }
  return values;
}

Excitation adjoint_of(const Context& context, const Objective& objective, const Pass& pass, std::size_t run,
                      std::span<const Complex> weights) {
  const BoundarySystem& system = *pass.solved->system;
  Excitation adjoint;
  if (objective.quantity == Quantity::far_field) {
    for (std::size_t j = 0; j < weights.size(); ++j) add_far_source(system, objective.angles[j], weights[j], adjoint);
  } else if (objective.quantity == Quantity::field) {
    const std::vector<Location> places = locate_points(context, *pass.solved->setup, objective.points);
    for (std::size_t j = 0; j < weights.size(); ++j)
      adjoint.sources.push_back(
          {{objective.points[j], weights[j] / system.medium(places[j].region).flux_ratio}, places[j].region, false});
  } else if (is_efficiency(objective.quantity)) {
    add_order(*pass.solved, objective, pass.sample[run], run, weights[0].real(), adjoint);
  } else {
    add_cross_section(context, *pass.solved, objective.quantity, run, weights[0].real(), adjoint);
  }
  return adjoint;
}

}  // namespace littoral::detail
