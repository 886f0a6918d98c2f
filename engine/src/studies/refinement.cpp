#include "studies/refinement.hpp"

#include <fmt/format.h>

namespace littoral::detail {
namespace {

constexpr int most_meshes = 10;  // which take even the least steps through eleven digits
/// With fewer, the panels at a vertex have the lowest order on both meshes, and so the same error.
constexpr double least_checking_digits = 4.7;
/// The least step should gain a digit. One that leaves this much of the error has stalled, and two in a row end it.
constexpr double stalled_share = 0.7;
/// An equispaced rule that stalls above this error has met its order, and not rounding.
constexpr double greatest_rounding = 1e-8;
/// A mesh may grow so many times, and to so many unknowns in any case.  Beyond that a rule of low order would take
/// minutes.
constexpr double most_growth = 16;
constexpr double affordable_local = 2e5;
constexpr double affordable_dense = 1e4;

/// Empty if the next mesh can be tried.
std::string obstacle_to(const Planner& planner, const Resolution& first, const Resolution& last,
                        const Resolution& next) {
  const double unknowns = planner.unknowns(next);
  if (!planner.is_finer(next, last) && unknowns > 0)
    return "the quadrature makes no finer mesh when it is asked for more digits";
  if (unknowns > std::max(most_growth * planner.unknowns(first), planner.local() ? affordable_local : affordable_dense))
    return fmt::format("the method converges too slowly: the next mesh would have {:.0f} unknowns", unknowns);
  return "";
}

/// The excess that the next step aims to remove. After a stall on panels, the next mesh has only to confirm it.
double aim_after(const Planner& planner, const Verdict& verdict, double step, bool stalled) {
  const double left = stalled && !planner.equispaced()   ? 1
                      : verdict.own > verdict.difference ? verdict.own
                                                         : excess_after(planner, verdict.difference, step);
  return std::max(left, verdict.resonance_risk);
}

}  // namespace

Refined refine(const Planner& planner, Resolution resolution, double tolerance, const Refinable& study) {
  const Resolution first = resolution;
  Verdict last = study.solve(resolution);
  Verdict best = last;
  if (study.keep) study.keep();
  double step = 0;
  for (int meshes = 1, stalls = 0; best.resonance_risk > 1 || best.excess > 1; ++meshes) {
    if (!last.dead_end.empty()) return {last.dead_end};
    if (meshes == most_meshes || stalls == 2 || (resolution.digits > most_digits && !planner.equispaced())) {
      const bool at_rounding = resolution.digits >= rounding_digits;
      const bool dominates =
          stalls > 0 && at_rounding && (!planner.equispaced() || best.excess * tolerance < greatest_rounding);
      return {
          dominates ? "finer meshes do not lower it, so rounding errors dominate" : "finer meshes lower it too slowly",
          at_rounding, stalls > 0};
    }
    Resolution next = finer(planner, resolution, aim_after(planner, last, step, stalls > 0));
    if (!planner.scene()->layout.vertices().empty()) next.digits = std::max(next.digits, least_checking_digits);
    std::string obstacle = obstacle_to(planner, first, resolution, next);
    if (obstacle.empty() && study.shortage) obstacle = study.shortage(next);
    if (!obstacle.empty()) return {obstacle};
    step = next.digits - resolution.digits;
    resolution = next;

    last = study.solve(resolution);
    const bool safe = last.resonance_risk <= 1;
    const bool may_be_rounding = planner.equispaced() || resolution.digits >= rounding_digits;
    stalls = may_be_rounding && safe && best.resonance_risk <= 1 && last.excess > stalled_share * best.excess &&
                     !last.gaining
                 ? stalls + 1
                 : 0;
    if (safe && best.resonance_risk <= 1 && !(last.excess < best.excess)) continue;
    best = last;
    if (study.keep) study.keep();
  }
  return {};
}

}  // namespace littoral::detail
