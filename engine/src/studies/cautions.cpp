#include "studies/cautions.hpp"

#include "problem/terms.hpp"
#include "problem/validate.hpp"
#include "studies/outputs.hpp"
#include "support/suggestion.hpp"

namespace littoral::detail {

namespace {

/// Of the first wall that is magnetic for the polarisation, as most who write it mean a metal.
void check_metals(const Setup& setup, std::vector<std::string>& found) {
  const std::string& polarization = setup.problem.terms.polarization;
  if (polarization.empty()) return;
  const std::string magnetic = polarization == "H" ? "dirichlet" : "neumann";
  const auto warn = [&](const Key& key, std::string_view parameter) {
    found.push_back(key.message(
        R"(with polarization = "{}", {} is a magnetic wall and no metal; for a metal write {} = "conductor")",
        polarization, magnetic, parameter));
  };
  const auto is_magnetic = [&](const Choice& choice) { return lowered(choice.name) == magnetic; };
  const std::vector<Obstacle>& obstacles = setup.problem.obstacles;
  const auto first = std::ranges::find_if(obstacles, [&](const Obstacle& obstacle) {
    return obstacle.edges.empty() ? is_magnetic(obstacle.boundary) : std::ranges::any_of(obstacle.edges, is_magnetic);
  });
  if (first != obstacles.end())
    warn(setup.root().obstacle(static_cast<std::size_t>(first - obstacles.begin()), "boundary"), "boundary");
  if (setup.outside().wall == Complex(polarization == "H" ? HUGE_VAL : 0))
    warn(setup.root() / "method" / "kernel", "ground");
}

void check_beam(const Setup& setup, const PlaneWave& beam, Complex k, const Key& key, std::vector<std::string>& found) {
  if ((k * setup.dispersion.scale()).imag() != 0)
    found.push_back(key.message(
        "the spread of a beam's waves follows from the real part of k, so with loss its width is not quite the waist; "
        "for another profile, give the field as a function"));
  if (!setup.outside().has_ground()) return;
  const auto media = setup.media(k);
  const double at_horizon = greatest_of(beam.angles, [&](double angle) {
    const double tightness = media->towards(-std::sin(angle)).k.real() * beam.waist / 2;
    return std::exp(-std::pow(tightness * std::sin(angle), 2));
  });
  if (at_horizon > setup.problem.tolerance)
    found.push_back(key.message(
        "the waves of the beam that would travel away from the ground are left out, and they are not negligible, so it "
        "is not the beam of free space; use a wider waist or a steeper angle, or else point sources"));
}

void check_far_field(const Setup& setup, std::vector<std::string>& found) {
  const Problem& problem = setup.problem;
  if (problem.output.far_field == 0 || problem.output.far_field_sources) return;
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    const auto* source = std::get_if<PointSource>(&problem.incident[i]);
    if (source == nullptr || source->amplitude == 0.0 || setup.source_regions[i] == solid) continue;
    found.push_back((setup.root() / "output" / "far_field")
                        .message("it is that of the scattered field, and leaves out the sources' own; for the whole "
                                 "pattern set output.far_field_sources = true, or false to keep it so"));
    return;
  }
}

}  // namespace

std::vector<std::string> scene_cautions(const Setup& setup) {
  std::vector<std::string> found(setup.dispersion.warnings().begin(), setup.dispersion.warnings().end());
  check_metals(setup, found);
  return found;
}

std::vector<std::string> cautions(const Setup& setup, Complex k) {
  std::vector<std::string> found = doubtful_angles(setup.problem);
  std::ranges::copy(scene_cautions(setup), std::back_inserter(found));
  if (setup.dispersion.scale().imag() != 0 && has_cross_sections(setup.problem, k))
    found.push_back(
        background_key(setup.problem)
            .message("the background absorbs, so there are no cross sections; abs(...) leaves out a small loss"));
  for (std::size_t i = 0; i < setup.problem.incident.size(); ++i) {
    const auto* wave = std::get_if<PlaneWave>(&setup.problem.incident[i]);
    if (wave != nullptr && wave->waist > 0) check_beam(setup, *wave, k, (setup.root() / "incident")[i], found);
  }
  check_far_field(setup, found);
  return found;
}

}  // namespace littoral::detail
