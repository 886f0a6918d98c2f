#include "fields/diffraction.hpp"

#include <numeric>

#include "fields/orders.hpp"

namespace littoral::detail {
namespace {

/// Rounding leaves up to 3e-13 in the balance of power on fine meshes, and two of them may agree by chance.
constexpr double balance_rounding = 5e-13;

double total_of(const Orders& orders) { return std::reduce(orders.efficiency.begin(), orders.efficiency.end()); }

/// Of the amplitudes and of the efficiencies, over the orders that both have, as one may be just grazing.
std::array<OutputError, 2> errors_of(Site site, const Orders& own, const Orders& other, const Orders& probe) {
  OutputError amplitude{.id = {site, Part::amplitude},
                        .size = largest(own.amplitude),
                        .terms = std::max(largest(own.amplitude), 1.0),
                        .response = largest(probe.amplitude)};
  OutputError efficiency{.id = {site, Part::efficiency}, .size = std::ranges::max(own.efficiency)};
  double total = 0;
  double steepest = 0;  // the change in an efficiency for a unit change in its amplitude
  for (std::size_t i = 0; i < own.order.size(); ++i) {
    if (own.amplitude[i] != 0.0) steepest = std::max(steepest, 2 * own.efficiency[i] / std::abs(own.amplitude[i]));
    const auto j = static_cast<std::size_t>(std::ranges::lower_bound(other.order, own.order[i]) - other.order.begin());
    if (j == other.order.size() || other.order[j] != own.order[i]) continue;
    amplitude.count(finite_gap(own.amplitude[i], other.amplitude[j]));
    efficiency.count(finite_gap(own.efficiency[i], other.efficiency[j]));
    total += own.efficiency[i] - other.efficiency[j];
  }
  efficiency.count(pattern_share * steepest * amplitude.error);
  efficiency.count(std::abs(total) * efficiency.size / (total_of(own) + 1e-300));
  efficiency.terms = steepest * amplitude.terms;
  efficiency.response = steepest * amplitude.response;
  return {amplitude, efficiency};
}

/// The orders on the objective's side, and the place of its own among them, which may be past their end.
std::pair<const Orders&, std::size_t> find_order(const Objective& objective, const Run& run) {
  const Orders& orders = objective.quantity == Objective::Quantity::reflected ? run.diffraction.value().reflected
                                                                              : run.diffraction.value().transmitted;
  return {orders, static_cast<std::size_t>(std::ranges::find(orders.order, objective.order) - orders.order.begin())};
}

}  // namespace

void DiffractionOrders::evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const {
  const std::size_t lowest = solved.system->layout().period().value().lowest_region;
  context.parallel_for(runs.size(), [&](std::size_t c) {
    Diffraction& found = runs[c].diffraction.emplace(Diffraction{propagating_orders(context, solved, c, background, 1),
                                                                 propagating_orders(context, solved, c, lowest, -1)});
    found.reflectance = total_of(found.reflected);
    found.transmittance = total_of(found.transmitted);
    if (measures_balance_ || !solved.system->media().is_lossless())
      found.absorption = 1 - found.reflectance - found.transmittance;
  });
}

void DiffractionOrders::compare(Comparison& comparison) const {
  const Diffraction& own = comparison.run.diffraction.value();
  const Diffraction& other = comparison.other.diffraction.value();
  const Diffraction probe = comparison.probe.diffraction.value_or(Diffraction());
  OutputError absorption{.id = {Site::diffraction, Part::absorption},
                         .size = std::abs(own.absorption),
                         .error = finite_gap(own.absorption, other.absorption),
                         .terms = 1};
  const auto add = [&](OutputError output) {
    output.difference = output.share = true;
    output.zero = comparison.invisible && output.id.site == Site::reflected;
    if (output.zero) output.terms = 1;
    comparison.outputs.push_back(output);
  };
  for (const auto& [site, side] :
       {std::pair(Site::reflected, &Diffraction::reflected), std::pair(Site::transmitted, &Diffraction::transmitted)}) {
    if ((own.*side).order.empty()) continue;
    const auto [amplitude, efficiency] = errors_of(site, own.*side, other.*side, probe.*side);
    add(amplitude);
    add(efficiency);
    absorption.count(pattern_share * efficiency.error);
    absorption.response += efficiency.response;
  }
  absorption.count_noise(balance_rounding);
  if (own.absorption != 0 || other.absorption != 0) add(absorption);
}

std::vector<Complex> DiffractionOrders::values(const Objective& objective, const Run& run, const Key& root) const {
  const auto [orders, place] = find_order(objective, run);
  if (place < orders.order.size()) return {orders.efficiency[place]};
  const auto [solved, column] = source_of(run);
  root.fail("the {} order {} carries no power away at k = {:g} and the angle {:g}, so it has no efficiency",
            objective.quantity == Objective::Quantity::reflected ? "reflected" : "transmitted", objective.order,
            run.wavenumber.real(), solved.excitations[column].waves.at(0).angles[0]);
}

// Green's identity over a period: the wave c exp(-i alpha x -+ i beta y) measures -2i beta rho d c times the order's
// amplitude, and the efficiency is rho |amplitude|^2 beta / beta_0.
Excitation DiffractionOrders::adjoint(const Context& /*context*/, const Objective& objective, const Run& run,
                                      std::span<const Complex> weights) const {
  const auto [solved, column] = source_of(run);
  const auto [orders, place] = find_order(objective, run);
  const bool reflected = objective.quantity == Objective::Quantity::reflected;
  const std::size_t region = reflected ? background : solved.system->layout().period().value().lowest_region;
  Bloch bloch = solved.bloch(column);
  const Complex across = bloch.across(objective.order, solved.system->medium(region).k);
  const Excitation::Order order{
      {-static_cast<double>(bloch.of_order(objective.order)), reflected ? -across : across},
      Complex(0, weights[0].real()) * std::conj(orders.amplitude.at(place)) /
          (solved.excitations[column].waves.at(0).amplitude * bloch.period * bloch.across(0, run.wavenumber)),
      region};
  bloch.along = -bloch.along;
  return {.order = order, .bloch = bloch};
}

}  // namespace littoral::detail
