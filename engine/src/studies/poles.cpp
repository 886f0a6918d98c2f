#include "studies/poles.hpp"

#include "algebra/contour_search.hpp"
#include "problem/limits.hpp"
#include "problem/terms.hpp"
#include "problem/validate.hpp"
#include "studies/continuation.hpp"
#include "studies/pole_search.hpp"
#include "support/access.hpp"

namespace littoral::detail {

namespace {

constexpr double tallest_box = 2;  // in tiles, if that is more than Re k

constexpr double knee_phase = 2;  // across the scene, below which k is better taken by its logarithm

Resonances taken(const Context& context, FoundPoles found) {
  const std::optional<double> least =
      found.poles.empty() ? std::nullopt : found.poles[0].patch->setup->problem.resonances.value().quality;
  std::erase_if(found.poles, [&](const Pole& pole) { return pole.quality > 0 && pole.quality < least; });
  for (Pole& pole : found.poles) {
    const auto modes = std::make_shared<const Solved>(
        moved_to_panels(context, *Access::parts(pole.modes[0]).first, pole.patch->planner));
    pole.modes = tabulated(modes->runs, [&](std::size_t c) { return Access::solution(modes, c); });
  }
  return {{found.poles.begin(), found.poles.end()}, found.shortfall};
}

void check_resonance_box(const ResonanceFamily& family, const Box& box) {
  const Setup& setup = *family.setup;
  const Key key = setup.root() / "resonances";
  if (const double expected = expected_poles(setup, box.left, box.right); expected > limits::poles)
    (key / "re")
        .fail("about {:.0f} poles are expected in this range, and the limit is {}; search it in parts", expected,
              limits::poles);
  const KernelScales scales = family.scales(box);
  if (scales.contrast_digits > most_contrast_digits)
    key.fail("flux ratios differ by over 1e8 across an interface, so that modes are lost in rounding; use a wall");
  if (const double lost = scales.lost_digits; lost > most_lost_digits) {
    if (box.bottom >= 0)
      (key / "re").fail("the cell is too many wavelengths across for its lattice sums; lower the box");
    (key / "im")
        .fail(
            "at {:g} a wave grows by {:.0f} digits across the scene, so that poles are lost in "
            "rounding; stay above {:.2g}",
            box.bottom, lost, 0.95 * box.bottom * most_lost_digits / lost);
  }
}

/// Every tile above the axis needs a mesh for its |k|, and holds no pole to show for it.
void check_height(const ResonanceFamily& family, const Box& box) {
  const double reach = std::max(box.right, tallest_box * longest_contour_edge / family.scales(box).rate);
  if (box.top > reach) {
    (family.setup->root() / "resonances" / "im")
        .fail(
            "a mode at {:g} would grow far faster than it oscillates, and a search up to there would "
            "take very long; stay below {:.2g}",
            box.top, 0.95 * reach);
  }
}

void check_clear(const Setup& setup, const Box& box, std::span<const SingularPoint> points) {
  constexpr double too_close = 1e-9;  // relative
  const Terms& terms = setup.problem.terms;
  for (const SingularPoint& point : points) {
    if (point.distance(box) > too_close * box.right) continue;
    const bool plain = terms.variable == Terms::Variable::wavenumber;
    (setup.root() / "resonances")
        .fail("the box holds {}, at {} {}; search on either side of it", point.description,
              plain ? "k =" : variable_name(terms),
              describe_number(plain && std::abs(point.place.imag()) > too_close * box.right
                                  ? point.place
                                  : value_at(terms, point.place),
                              8));
  }
}

// By the min-max principle, the materials lower a band of the empty lattice by at most the root of their contrast, and
// a Dirichlet wall only raises it, to no less than it has at the zone's centre. Other walls have no such bound.
double lowest_band(const Setup& setup, Vec bloch) {
  constexpr double behind_walls = 1e-3;   // as of a cavity whose neck is a millionth as wide as it is long
  constexpr double thinnest_wire = 0.02;  // of the next band: the cut-off of a wire falls only as a logarithm
  const double next_band = length(setup.layout().period().value().lattice.reciprocal().a);
  const double empty = !has_long_wave(setup) ? std::max(length(bloch), thinnest_wire * next_band)
                       : bloch == Vec()      ? next_band
                                             : length(bloch);
  double stiffness = 1;
  double mass = 1;
  double margin = has_real_poles(setup) ? 0.8 : behind_walls;
  for (const Condition& c : setup.materials->conditions) {
    stiffness = std::min(stiffness, length(c.flux_ratio));
    mass = std::max(mass, length(c.flux_ratio * c.index * c.index));
    if (!c.penetrable() && c.type != Condition::Type::dirichlet) margin = behind_walls;
  }
  return margin * empty * std::sqrt(stiffness / mass) / length(setup.dispersion.scale());
}

/// All its poles are real, and those near 0 are reached by a knee. Their errors are left for the caller to judge.
Resonances find_bands(const Context& context, const PoleProblem& problem, const Box& box, const Bloch& bloch) {
  constexpr double thin = 0.1;  // of the variable
  const double phase = ResonanceFamily(context, problem.setup).scales({box.right, box.right, 0, 0}).rate;
  const Knee knee{knee_phase / phase};
  const ResonanceFamily family(context, problem.setup, {}, bloch, knee);
  const Box own{knee.variable_at(box.left), knee.variable_at(box.right), -thin, thin / 4};
  FoundPoles found = search_poles(context, family, own, own, HUGE_VAL);
  for (Pole& pole : found.poles) {
    if (pole.group_velocity)
      pole.group_velocity = to_point(to_vec(*pole.group_velocity) * family.slope(pole.wavenumber).real());
    pole.wavenumber = family.value(pole.wavenumber).real();
  }
  return taken(context, std::move(found));
}

/// Rounding spoils the lowest band near the zone's centre. Its speed is analytic in the square of the Bloch vector's
/// length, so Neville's rule brings it in from longer vectors of the same direction.
void extrapolate_long_wave(const Context& context, const PoleProblem& problem, double tolerance, Vec bloch,
                           Resonance& pole) {
  constexpr double phase_step = 0.04;  // across the cell
  constexpr std::size_t most_vectors = 8;
  constexpr double amplification = 4;             // of their errors
  const double goal = std::min(tolerance, 1e-9);  // as the group velocity has its digits at any tolerance
  const double rough = pole.wavenumber.real();
  const double step = phase_step / length(problem.setup->layout().period().value().lattice.b) / length(bloch);
  if (step < 4 || pole.modes.size() > 1 ||
      long_wave_digits(*problem.setup, length(pole.wavenumber * problem.setup->dispersion.scale())) < 2)
    return;
  Problem finer = problem.setup->problem;
  finer.tolerance = std::max(goal / (2 * amplification), limits::least_tolerance);
  PoleProblem longer = problem;
  longer.setup = std::make_shared<const Setup>(
      context, *problem.setup, std::make_shared<const Problem>(std::move(finer)), problem.setup->dispersion.k());
  std::vector<double> squares;
  std::vector<arma::cx_vec2> speeds;  // of the phase and of the group; each is from its own vector and all later ones
  double noise = 0;
  for (std::size_t count = 1; count <= most_vectors; ++count) {
    const double factor = static_cast<double>(count) * step;
    const double k = factor * rough;
    const Resonances there = find_bands(context, longer, {0.8 * k, 1.1 * k, 0, 0}, {factor * bloch, 0});
    if (there.poles.size() != 1 || !there.poles[0].group_velocity) return;
    noise = std::max(noise, amplification * there.poles[0].error_estimate);
    squares.push_back(factor * factor);
    speeds.push_back({there.poles[0].wavenumber / factor, to_vec(there.poles[0].group_velocity.value())});
    const Complex before = speeds[0][0];
    for (std::size_t j = count - 1; j-- > 0;)
      speeds[j] += (speeds[j + 1] - speeds[j]) * ((1 - squares[j]) / (squares.back() - squares[j]));
    const double error = noise + length(before / speeds[0][0] - 1.0);
    if (count < 3 || !(error < std::max(pole.error_estimate, goal))) continue;
    pole.wavenumber = speeds[0][0];
    pole.group_velocity = to_point(speeds[0][1]);
    pole.error_estimate = error;
    if (error < goal) return;
  }
}

/// The least length of a Bloch vector at which the lowest band loses no more than these digits.
double shortest_bloch(const Setup& setup, double digits) {
  return std::pow(10, (long_wave_digits(setup, 1) - digits) / 2);
}

/// Whether the box may hold the lowest band, and the vector is shorter than that.
bool is_too_short(const Setup& setup, const Box& box, Vec bloch, double shortest) {
  return has_long_wave(setup) && std::max(length(bloch), box.left * length(setup.dispersion.scale())) < shortest;
}

/// If the vector is too short, the lowest band is sought at one that is not, and keeps its mode from there.
Resonances find_all_bands(const Context& context, const PoleProblem& problem, const Box& box, double tolerance,
                          Vec bloch) {
  constexpr double spare_digits = 6;  // that a search may lose, and still have the six that it works to
  constexpr double below_next = 0.2;  // so that the band stays under the next, though it be faster than the background
  const Setup& setup = *problem.setup;
  const double next = lowest_band(setup, 0);
  const double shortest =
      std::min(shortest_bloch(setup, spare_digits), below_next * next * length(setup.dispersion.scale()));
  const bool apart = bloch != Vec() && is_too_short(setup, box, bloch, shortest);
  const double left = apart ? next : box.left;
  Resonances found;
  if (left < box.right) found = find_bands(context, problem, {left, box.right, 0, 0}, {bloch, 0});
  if (apart) {
    const double factor = shortest / length(bloch);
    Resonances lowest =
        find_bands(context, problem, {lowest_band(setup, factor * bloch), left, 0, 0}, {factor * bloch, 0});
    if (lowest.poles.empty()) found.shortfall = "poles may be missing: the lowest band was not found";
    if (!lowest.shortfall.empty()) found.shortfall = lowest.shortfall;
    for (Resonance& pole : lowest.poles) {
      pole.wavenumber /= factor;
      if (pole.wavenumber.real() >= box.left && pole.wavenumber.real() <= box.right)
        found.poles.insert(found.poles.begin(), std::move(pole));
    }
  }
  if (found.poles.empty()) return found;
  if (bloch != Vec() && has_long_wave(setup)) extrapolate_long_wave(context, problem, tolerance, bloch, found.poles[0]);
  const Resonance& worst = *std::ranges::max_element(found.poles, {}, &Resonance::error_estimate);
  if (found.shortfall.empty()) found.shortfall = pole_shortfall(worst.wavenumber, worst.error_estimate, tolerance);
  return found;
}

}  // namespace

PoleProblem::PoleProblem(const Context& context, std::shared_ptr<const Setup> continued) : setup(std::move(continued)) {
  const ResonanceBox given = box_of(setup->problem);
  box = {given.re[0], given.re[1], given.im[0], given.im[1]};
  if (box.left == 0 && setup->dispersion.used())
    (setup->root() / "resonances").fail("with a material that varies, the box must begin above 0");
  if (setup->layout().chains().empty()) return;
  singular = material_singularities(context, setup, box);
  check_clear(*setup, box, singular);
}

Resonances find_poles(const Context& context, const PoleProblem& problem, double tolerance, std::optional<Vec> bloch) {
  const std::shared_ptr<const Setup>& setup = problem.setup;
  if (setup->layout().chains().empty()) return {};
  Box box = problem.box;
  std::vector<SingularPoint> singular = problem.singular;
  std::optional<Bloch> phase;
  if (setup->problem.lattice) {
    phase.emplace(in_first_zone(*setup, bloch.value()), 0);
    if (!setup->dispersion.used()) box.left = std::max(box.left, lowest_band(*setup, phase->vector()));
    if (box.left >= box.right) return {};
    if (is_too_short(*setup, box, phase->vector(), shortest_bloch(*setup, most_lost_digits)) && !has_real_poles(*setup))
      (setup->root() / "bloch")
          .fail(
              "it is so near the zone's centre that the lowest band is lost in rounding; give the centre itself, or "
              "begin the box above that band");
  } else if (bloch) {
    phase.emplace(*bloch, setup->problem.period.value());
    std::ranges::copy(grazing_points(context, setup, box, *phase), std::back_inserter(singular));
    check_clear(*setup, box, singular);
  }
  const ResonanceFamily family(context, setup, std::move(singular), phase);
  Box possible = box;
  const ResonanceFamily plain(context, setup);
  if (has_real_poles(*setup)) {
    check_resonance_box(plain, {box.left, box.right, 0, 0});
    if (box.bottom > 0 || box.top < 0) return {};
    if (setup->problem.lattice) return find_all_bands(context, problem, box, tolerance, phase.value().vector());
    const double thin = 1 / family.scales(box).rate;
    possible = {box.left, box.right, -thin, thin / 4};
  } else {
    check_resonance_box(plain, box);
  }
  if (has_no_growing_modes(*setup)) {
    if (possible.bottom > 0) return {};
    possible.top = std::min(possible.top, 1 / family.scales(possible).rate);
  }
  check_height(family, possible);
  return taken(context, search_poles(context, family, box, possible, tolerance));
}

bool has_long_wave(const Setup& setup) {
  return std::ranges::count(setup.materials->conditions, Condition::Type::dirichlet, &Condition::type) == 0;
}

Vec in_first_zone(const Setup& setup, Vec bloch) {
  const Lattice reciprocal = setup.layout().period().value().lattice.reciprocal();
  const Vec reduced = bloch - reciprocal.nearest_place(bloch);
  return length(reduced) < 16 * epsilon * length(bloch) ? 0 : reduced;
}

}  // namespace littoral::detail
