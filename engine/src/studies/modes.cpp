// The modes of a guide are the poles of its effective index. docs/mathematics.md has it under "Modes".
#include "littoral/modes.hpp"

#include "fields/mode_shape.hpp"
#include "fields/near_outputs.hpp"
#include "operators/dense.hpp"
#include "problem/guide_problem.hpp"
#include "problem/limits.hpp"
#include "problem/terms.hpp"
#include "studies/continued_operator.hpp"
#include "studies/guide.hpp"
#include "studies/pole_search.hpp"
#include "studies/sweep.hpp"
#include "support/access.hpp"

namespace littoral::detail {

namespace {

/// Of a guided mode's index over the cladding's. With less, its field reaches out for over 350 wavelengths.
constexpr double least_guidance = 1e-7;
constexpr double least_hollow_index = 1e-4;  // of a mode in an enclosure, which is then 5e-9 above its cut-off
constexpr double above_densest = 1e-3;       // so that a mode at that very index, as of a cable, is inside the box
constexpr double loss_margin = 3;            // on a material's, as a slow mode absorbs more for its length
constexpr double least_overlap = 0.5;        // of two modes on one branch

struct Search {
  Guide guide;
  Box box;
};

void check_mode_box(const Guide& guide, const Box& box) {
  const Setup& setup = *guide.setup;
  const Key key = setup.root() / "modes";
  if (const auto point = guide.cladding();
      point && box.left <= point->real() && point->real() <= box.right && box.top >= point->imag())
    (key / "re")
        .fail(
            "the box holds the branch point at the cladding's index, {}, or the cut above it; guided modes lie to its "
            "right, and leaky ones to its left",
            describe_number(*point * guide.host(), 10));
  if (const double lost = guide.scales({box.left, box.left, box.top, box.top}).lost_digits,
      more = guide.scales({box.right, box.right, box.top, box.top}).lost_digits;
      std::max(lost, more) > most_lost_digits)
    (key / "im")
        .fail(
            "at {:g} a leaky wave grows by {:.0f} digits across the scene, so that modes are lost in rounding; lower "
            "it",
            box.top * guide.host(), std::max(lost, more));
}

/// By Weyl's law, for both polarizations.
void check_mode_count(const Guide& guide, double from, double to) {
  double count = 0;
  const Layout& layout = guide.setup->layout();
  for (std::size_t r = 0; r < guide.indices().size(); ++r) {
    const Box& box = layout.regions()[r].box;
    const double square = (guide.indices()[r] * guide.indices()[r]).real();
    if (!layout.regions()[r].chains.empty() && r != layout.outermost())
      count += box.width() * box.height() * std::pow(guide.k(), 2) *
               std::max(std::min(square, to * to) - from * from, 0.0) / two_pi;
  }
  if (count > limits::poles)
    (guide.setup->root() / "modes")
        .fail("up to {:.0f} modes are expected, and the limit is {}; give a smaller box", count, limits::poles);
}

/// Without metals and impedances, no guided mode is slower than the densest material. Empty if none can be guided.
std::optional<Search> guided_search(const Guide& plain) {
  const Setup& setup = *plain.setup;
  double loss = 0;  // the most that a material adds to the imaginary part of the square of an index
  for (const Condition& c : setup.materials->conditions) {
    const Complex square = c.index * c.index;
    if (c.has_admittance() || (c.penetrable() && (c.flux_ratio.real() <= 0 || (square * c.flux_ratio).real() <= 0)))
      (setup.root() / "modes")
          .fail(
              "a metal or an impedance may guide waves that are slower than any material's, so it needs "
              "a box, such as modes = {{ re = [1.01, 2], im = [-0.01, 0.1] }}");
  }
  std::array<double, 2> constants{};  // the greatest permeability and permittivity, which may be of two materials
  const auto media = setup.media(plain.nominal());
  for (std::size_t r = 0; r < plain.indices().size(); ++r) {
    for (std::size_t f = 0; f < 2; ++f)
      constants[f] = std::max(constants[f], length(1.0 / media->part(f).of(r).flux_ratio));
    loss = std::max(loss, (plain.indices()[r] * plain.indices()[r]).imag());
  }
  const double densest = std::sqrt(constants[0] * constants[1]);
  const double outer = plain.cladding().value_or(0).real();
  if (densest <= outer * (1 + least_guidance)) return std::nullopt;
  const double lowest = plain.cladding() ? outer * (1 + least_guidance) : least_hollow_index;
  const double highest = densest + above_densest * (densest - outer);
  check_mode_count(plain, lowest, highest);
  const double knee = std::min(1 / (plain.k() * setup.layout().curves().box().longer_edge()),
                               std::sqrt(densest * densest - outer * outer) / 2);
  if (plain.cladding() && plain.cladding()->imag() == 0 && loss_margin * loss < knee * knee) {
    const Guide guide(plain.setup, plain.nominal(), knee);
    constexpr double height = 1;  // of z: modes that die out faster than they turn in the cladding
    return Search{guide,
                  {guide.variable_at(lowest), guide.variable_at(highest), -height / 2, loss > 0 ? height : height / 2}};
  }
  Box box{std::max(lowest, outer + loss / 100), highest, 0,
          loss > 0 ? loss_margin * loss / (2 * std::max(outer, std::sqrt(loss))) : 0};
  if (box.left >= box.right) return std::nullopt;
  const double thin = 0.5 / plain.scales({box.right, box.right, 0, 0}).rate;
  box.bottom = -std::min(thin, plain.cladding() ? box.left - outer : thin);
  box.top = std::max(box.top, -box.bottom);
  return Search{plain, box};
}

// With V for the mode's densities and a shift close to its pole, A^-1 B V is V times W B V / (W A' V) over the shift,
// for the left vectors W and any matrix B. So the ratio of that for two derivatives of A is the pole's rate of change.
double group_index_of(const Context& context, const SolveAt& at, const Guide& guide, const Pole& pole) {
  const Solved& solved = *Access::parts(pole.modes[0]).first;
  const Patch& patch = *pole.patch;
  const Complex z = pole.wavenumber;
  const std::shared_ptr<const Discretisation> mesh(solved.system, &solved.system->discretisation());
  const auto transpose = [&](const MediaFunction& media, Complex there) {
    const auto own = media(there);
    return assemble_transpose(
        context, BoundarySystem(context, at.setup->scene, {mesh, own, patch.planner.formulations(*own)}).equations());
  };
  const arma::cx_mat densities(solved.densities.data(), solved.system->size(), solved.runs);
  const auto applied = [&](const MediaFunction& media, Complex there) {
    return arma::cx_mat((densities.st() * transpose(media, there)).st());
  };
  const double share =
      std::cbrt(std::pow(10, -std::min(solved.resolution.digits + 2, 14.0)));  // of the scales of change
  const double step = share / patch.scales.rate;
  const double k = guide.nominal();
  const double phase = greatest_of(solved.system->media().all(), [](const Medium& one) { return length(one.k); }) *
                       at.setup->layout().curves().box().diagonal();
  // A table of a material may end at this very wavenumber.
  const auto moved = [&](double way) -> Guide {
    const double other = k * (1 + way * share / std::max(phase, 1.0));
    try {
      if (const auto setup = setup_at(context, at.setup, other); setup->scene == at.setup->scene)
        return {setup, other, guide.knee()};
    } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the difference is then one-sided
    }
    return guide;
  };
  const Guide above = moved(1);
  const Guide below = moved(-1);
  const LuFactors factors(context, transpose(patch.media, z + Complex(0.6, 0.8) * (1e-9 / patch.scales.rate)));
  const auto part = [&](const arma::cx_mat& change) { return arma::cx_mat(densities.t() * factors.solution(change)); };
  arma::cx_mat rates;
  if (!arma::solve(rates, part((applied(patch.media, z + step) - applied(patch.media, z - step)) / (2 * step)),
                   part(applied(guide.media_in(patch.box, above), z) - applied(guide.media_in(patch.box, below), z)),
                   arma::solve_opts::no_approx))
    return missing;
  const Complex change =
      above.value(z) - below.value(z) - guide.slope(z) * arma::trace(rates) / static_cast<double>(solved.runs);
  const double host_change = above.host() - below.host();
  return (guide.host() * guide.value(z) +
          k * (guide.host() * change + guide.value(z) * host_change) / (above.nominal() - below.nominal()))
      .real();
}

Mode mode_of(const Context& context, const SolveAt& at, const Guide& guide, const Pole& pole) {
  const Complex z = pole.wavenumber;
  const Complex index = guide.value(z);
  Mode mode{index, pole.error_estimate * guide.size(z) * length(guide.slope(z)) / length(index)};
  mode.error_estimate = std::max(mode.error_estimate, 2 * epsilon);
  if (z.imag() == 0 && guide.is_lossless()) {
    mode.index = index.real();
    mode.loss = mode.loss_error = 0;
  } else if (pole.quality_error) {
    mode.loss = decibels_per_neper * guide.k() * index.imag();
    mode.loss_error = pole.quality_error;
  }
  mode.group_index = group_index_of(context, at, guide, pole);
  mode.index *= guide.host();
  const auto solved =
      std::make_shared<Solved>(moved_to_panels(context, *Access::parts(pole.modes[0]).first, pole.patch->planner));
  const auto [area, error] = normalise_mode(context, *solved);
  mode.effective_area = area;
  mode.area_error = error;
  mode.on_edge = pole.on_edge && at.setup->problem.modes;
  mode.fields = tabulated(solved->runs, [&](std::size_t c) { return Access::solution(solved, c); });
  return mode;
}

Modes modes_at(const Context& context, const SolveAt& at, double tolerance) {
  const Problem& problem = at.setup->problem;
  Modes found{at.k.real()};
  found.variables = variable_values(problem);
  if (at.setup->layout().chains().empty()) return found;
  if (at.setup->dispersion.host().index.imag() != 0)
    background_key(problem).fail("the modes of a guide need a background that absorbs nothing");
  const Guide plain(at.setup, at.k.real());
  const auto search = [&]() -> std::optional<Search> {
    if (!problem.modes) return guided_search(plain);
    const auto [re, im] = std::pair(problem.modes->re, problem.modes->im);
    const Box box{re[0] / plain.host(), re[1] / plain.host(), im[0] / plain.host(), im[1] / plain.host()};
    check_mode_box(plain, box);
    check_mode_count(plain, box.left, box.right);
    return Search{plain, box};
  }();
  if (!search) return found;
  const FoundPoles poles = search_poles(context, search->guide, search->box, search->box, tolerance);
  found.shortfall = poles.shortfall;
  found.modes.resize(poles.poles.size());
  for (std::size_t p = 0; p < poles.poles.size(); ++p)
    found.modes[p] = mode_of(context, at, search->guide, poles.poles[p]);
  std::ranges::stable_sort(found.modes, std::greater(), [](const Mode& mode) { return mode.index.real(); });
  return found;
}

/// A mode continues the branch of the one before it whose field it has most of, so that branches may cross.
void follow_branches(const Context& context, std::size_t each, std::span<Modes> runs) {
  const auto before = [&](std::size_t r) { return r - (r % each > 0 ? 1 : each); };
  const auto solutions = [](const Modes& run) {
    return mapped(run.modes, [](const Mode& mode) { return Access::parts(mode.fields[0]).first; });
  };
  std::vector<arma::mat> overlaps(runs.size());
  context.parallel_for(runs.size() - 1, [&](std::size_t i) {
    overlaps[i + 1] = mode_overlaps(context, solutions(runs[before(i + 1)]), solutions(runs[i + 1]));
  });
  for (std::size_t r = 0, branches = 0; r < runs.size(); ++r) {
    for (arma::mat& left = overlaps[r]; !left.empty() && left.max() > least_overlap;) {
      const arma::uvec best = arma::ind2sub(arma::size(left), left.index_max());
      runs[r].modes[best[1]].branch = runs[before(r)].modes[best[0]].branch;
      left.row(best[0]).zeros();
      left.col(best[1]).zeros();
    }
    for (Mode& mode : runs[r].modes) mode.branch = mode.branch == 0 ? ++branches : mode.branch;
  }
}

}  // namespace

}  // namespace littoral::detail

namespace littoral {

using namespace detail;

std::vector<Modes> find_modes(const Solver& solver) {
  const Context context(Access::options(solver));
  const auto setup = std::make_shared<const Setup>(context, guide_problem(solver.problem()),
                                                   Access::setup(solver)->registry, Setup::Purpose::modes);
  refuse_close_rule(*setup, "modes");
  if (setup->solver.name != SolverChoice::Name::automatic && setup->solver.name != SolverChoice::Name::lu)
    (setup->root() / "method" / "solver").fail("modes are counted by a determinant, which only lu gives");
  if (std::log10(contrast_of(*setup)) > most_contrast_digits)
    setup->root().fail(
        "permittivities differ by over 1e8 across an interface, so that modes are lost in rounding; use a conductor");
  const std::size_t each = setup->problem.wavenumbers.size();
  std::vector<Modes> runs(solve_count(setup->problem));
  const double unknowns =
      setup->planner(context, setup->dispersion.k()).unknowns({-std::log10(setup->problem.tolerance)});
  const bool apart = runs.size() >= 2 * context.threads();
  sweep(context, {runs.size(), apart ? unknowns : HUGE_VAL, 3 * sizeof(Complex) * unknowns * unknowns},
        [&](std::size_t index) {
          runs[index] = naming_variant(setup->problem, index / each, [&] {
            return modes_at(context, solve_at(context, setup, index), solver.problem().tolerance);
          });
        });
  follow_branches(context, each, runs);
  return runs;
}

}  // namespace littoral
