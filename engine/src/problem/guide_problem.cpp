#include "problem/guide_problem.hpp"

#include "problem/terms.hpp"
#include "problem/tilt.hpp"
#include "problem/validate.hpp"
#include "support/suggestion.hpp"

namespace littoral::detail {

namespace {

constexpr double loosest_index_tolerance = 1e-6;  // modes that agree to it count as one

bool has_parameter(const Choice& choice, std::string_view name) {
  return std::ranges::any_of(choice.parameters, [&](const auto& given) { return lowered(given.first) == name; });
}

/// Calls visit(choice, key) for the ground and for each condition and coat.
template <class Visit>
void for_each_material(const Problem& problem, Visit visit) {
  visit(problem.background, Key(problem.origin));
  visit(problem.method.kernel, Key(problem.origin) / "method" / "kernel");
  for_each_condition(problem, visit);
}

}  // namespace

Problem guide_problem(Problem problem) {
  const Key root(problem.origin);
  if (problem.pulse) (root / "pulse").fail("it cannot go with modes");
  if (problem.wavenumbers.empty()) root.fail(R"(modes need a "wavenumber", "wavelength" or "frequency")");
  if (std::ranges::any_of(problem.wavenumbers, [](Complex k) { return k.imag() != 0; }))
    variable_key(problem).fail("for modes it must be real; give the loss to a material");
  if (problem.period || problem.lattice)
    (root / (problem.period ? "period" : "lattice")).fail("modes along z are not built for a scene that repeats");
  if (problem.terms.depth) (root / "depth").fail("modes are those of light, and water waves have none");
  if (problem.obstacles.empty()) (root / "obstacle").fail("at least one is needed to guide light");
  check_light(problem);
  for_each_material(problem, [](const Choice& choice, const Key& key) {
    if (has_parameter(choice, "flux_ratio"))
      (key / "flux_ratio").fail("it has no meaning for the modes of light; give the permittivity and permeability");
  });
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i) {
    if (problem.obstacles[i].nodes) root.obstacle(i, "nodes").fail("modes are found to a tolerance, so leave it out");
  }
  if (problem.terms.polarization.empty()) problem.terms.polarization = "E";
  problem.terms.bands.clear();
  problem.tolerance = std::min(problem.tolerance, loosest_index_tolerance);
  problem.incident.clear();
  problem.field = {};
  problem.guided.reset();
  problem.resonances.reset();
  problem.coherent = true;
  problem.output = {};
  std::erase_if(problem.expressions, [](const auto& entry) {
    return entry.first.starts_with("incident") || entry.first.starts_with("output");
  });
  return problem;
}

void complete_guide(Problem& problem) {
  if (has_sources(problem) || problem.resonances || !problem.terms.polarization.empty()) return;
  for_each_material(problem, [&](const Choice& choice, const Key& /*key*/) {
    const auto is_conductor = [](const auto& given) {
      return std::holds_alternative<std::string>(given.second) &&
             lowered(std::get<std::string>(given.second)) == "conductor";
    };
    if (lowered(choice.name) == "conductor" || has_parameter(choice, "permittivity") ||
        has_parameter(choice, "permeability") || std::ranges::any_of(choice.parameters, is_conductor))
      problem.terms.polarization = "E";
  });
}

}  // namespace littoral::detail
