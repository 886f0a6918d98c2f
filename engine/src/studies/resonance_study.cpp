#include "studies/resonance_study.hpp"

#include <fmt/format.h>

#include <mutex>

#include "problem/bloch.hpp"
#include "problem/terms.hpp"
#include "studies/band_gaps.hpp"
#include "studies/continuation.hpp"
#include "support/access.hpp"

namespace littoral::detail {

namespace {

std::size_t bands_at_zero(const Setup& setup, Vec bloch) {
  return in_first_zone(setup, bloch) == Vec() && has_long_wave(setup) ? 1 : 0;
}

/// From the problem's wavenumbers to the user's terms.
void label_pole(const std::shared_ptr<const Setup>& setup, Resonance& pole) {
  const Terms& terms = setup->problem.terms;
  if (terms.variable == Terms::Variable::wavelength) pole.wavelength = two_pi / pole.wavenumber.real();
  if (terms.variable == Terms::Variable::frequency) pole.frequency = frequency_at(terms, pole.wavenumber.real());
  const Dispersion there = dispersion_at(setup->problem, pole.wavenumber, setup->dispersion.tables());
  pole.wavenumber *= there.scale();
  if (pole.group_velocity)
    pole.group_velocity = to_point(to_vec(*pole.group_velocity) * (there.scale() / there.host().index).real());
}

}  // namespace

ResonanceStudy::ResonanceStudy(const Context& context, std::shared_ptr<const Setup> given) : given_(std::move(given)) {
  const Problem& problem = given_->problem;
  if (problem.pulse) (given_->root() / "pulse").fail("it cannot go with resonances");
  for (std::size_t v = 0; v < variant_count(problem); ++v) {
    variants_.push_back(naming_variant(
        problem, v, [&] { return PoleProblem(context, continued_setup(context, *given_, variant_of(problem, v))); }));
    vectors_.push_back(mapped(bloch_steps(variants_.back().setup->problem), &BlochStep::vector));
  }
  each_ = std::max<std::size_t>(vectors_[0].size(), 1);
}

void ResonanceStudy::search(const Context& context, std::span<const std::size_t> places, const Take& take) const {
  std::mutex handing;
  sweep(context, plan(context, places.size()), [&](std::size_t i) {
    Resonances found = search_at(context, places[i]);
    const std::lock_guard lock(handing);
    take(places[i], std::move(found));
  });
}

Resonances ResonanceStudy::collect(std::vector<Resonances> found) const {
  Resonances all;
  for (std::size_t v = 0; v < variants_.size(); ++v)
    collect_variant(v, std::span(found).subspan(v * each_, each_), all);
  return all;
}

Sweep ResonanceStudy::plan(const Context& context, std::size_t count) const {
  const Setup& setup = *variants_[0].setup;
  if (count < 2 * context.threads() || setup.layout().chains().empty()) return {count, HUGE_VAL};
  const auto copies = static_cast<double>(setup.layout().copies());
  const double unknowns =
      setup.planner(context, setup.dispersion.k()).unknowns({-std::log10(setup.problem.tolerance)}) / copies;
  return {count, unknowns, (copies + 2) * sizeof(Complex) * unknowns * unknowns};
}

std::string ResonanceStudy::describe(std::size_t place) const {
  std::string where = describe_variant(given_->problem, place / each_);
  if (each_ == 1) return where;
  const Vec vector = vectors_[place / each_][place % each_];
  return where + (where.empty() ? "" : ", ") +
         (given_->problem.lattice ? fmt::format("bloch = [{:.6g}, {:.6g}]", vector.real(), vector.imag())
                                  : fmt::format("bloch = {:.6g}", vector.real()));
}

Resonances ResonanceStudy::search_at(const Context& context, std::size_t place) const {
  const std::vector<Vec>& vectors = vectors_[place / each_];
  const std::string where = describe(place);
  const std::string suffix = where.empty() ? "" : " (with " + where + ")";
  try {
    Resonances found = find_poles(context, variants_[place / each_], given_->problem.tolerance,
                                  vectors.empty() ? std::nullopt : std::optional(vectors[place % each_]));
    if (!found.shortfall.empty()) found.shortfall += suffix;
    return found;
  } catch (const InputError& error) {
    if (where.empty()) throw;
    throw InputError(error.what() + suffix);
  }
}

void ResonanceStudy::collect_variant(std::size_t variant, std::span<Resonances> found, Resonances& all) const {
  const std::shared_ptr<const Setup>& setup = variants_[variant].setup;
  const Problem& problem = setup->problem;
  const std::map<std::string, double> values = variable_values(problem);
  std::vector<BandStep> steps;
  for (Resonances& one : found) {
    const Vec vector = vectors_[variant].empty() ? 0 : vectors_[variant][steps.size()];
    steps.push_back({vector, std::move(one.poles), problem.lattice ? bands_at_zero(*setup, vector) : 0});
    if (all.shortfall.empty()) all.shortfall = one.shortfall;
  }
  if (problem.lattice) {
    const Extent range{variants_[variant].box.left, variants_[variant].box.right};
    number_bands(steps, range);
    for (const BandGap& gap : find_gaps(steps, range)) {
      const auto [low, high] = std::minmax({value_at(problem.terms, gap.low), value_at(problem.terms, gap.high)});
      all.gaps.push_back({gap.below, low, high, values});
    }
  }
  for (std::size_t s = 0; s < steps.size(); ++s) {
    for (Resonance& pole : steps[s].poles) {
      label_pole(setup, pole);
      pole.variables = values;
      pole.step = s;
      if (!vectors_[variant].empty()) pole.bloch = to_point(steps[s].vector);
      all.poles.push_back(std::move(pole));
    }
  }
  for (const std::string& note : setup->dispersion.tables()->notes()) {
    if (std::ranges::count(all.notes, note) == 0) all.notes.push_back(note);
  }
}

}  // namespace littoral::detail

namespace littoral {

using namespace detail;

Resonances find_resonances(const Solver& solver) {
  const Context context(Access::options(solver));
  const ResonanceStudy study(context, Access::setup(solver));
  std::vector<Resonances> found(study.size());
  study.search(context, tabulated(study.size()),
               [&](std::size_t place, Resonances one) { found[place] = std::move(one); });
  return study.collect(std::move(found));
}

}  // namespace littoral
