#include "problem/bloch.hpp"

#include "problem/limits.hpp"
#include "problem/text.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

namespace {

constexpr double same_shape = 1e-4;     // within which a lattice is hexagonal, as its height may be typed to few digits
constexpr double thinnest_cell = 50;    // its length over its width; the near copies grow with it
constexpr double farthest_zone = 1000;  // of a Bloch vector

std::map<std::string, Vec> named_points(const Lattice& lattice) {
  const Lattice zone = lattice.reciprocal();
  const auto forwards = [](Vec v) { return v.real() + same_shape * v.imag() < 0 ? -v : v; };
  const bool hexagonal = std::abs(length(zone.b) / length(zone.a) - 1) < same_shape &&
                         std::abs(std::abs(dot(zone.a, zone.b)) / std::norm(zone.a) - 0.5) < same_shape;
  if (hexagonal) {
    const Vec beside = dot(zone.a, zone.b) > 0 ? zone.b : -zone.b;
    const double sign = forwards(zone.a) == zone.a ? 1 : -1;
    return {{"G", 0}, {"M", sign * zone.a / 2.0}, {"K", sign * (zone.a + beside) / 3.0}};
  }
  const bool first_is_x = std::abs(zone.a.real()) / length(zone.a) >= std::abs(zone.b.real()) / length(zone.b);
  const Vec x = forwards(first_is_x ? zone.a : zone.b) / 2.0;
  Vec y = (first_is_x ? zone.b : zone.a) / 2.0;
  if (y.imag() < 0) y = -y;
  return {{"G", 0}, {"X", x}, {"Y", y}, {"M", length(x - y) < length(x + y) * (1 - same_shape) ? x - y : x + y}};
}

std::vector<BlochStep> path_of(const Problem& problem) {
  const Key key = Key(problem.origin) / "bloch";
  const std::map<std::string, Vec> points = named_points(lattice_of(problem).value());
  const std::vector<std::string> names = mapped(points, [](const auto& point) { return point.first; });
  std::vector<BlochStep> corners;
  double whole = 0;
  for (const std::string& given : problem.bloch.path) {
    const std::string& name =
        names[(key / "path")
                  .choose_any_case("point of this lattice",
                                   given == "\u0393" || lowered(given) == "gamma" ? "G" : given, names)];
    if (!corners.empty() && corners.back().name == name) (key / "path").fail("{} follows itself", name);
    whole += corners.empty() ? 0 : length(points.at(name) - corners.back().vector);
    corners.push_back({points.at(name), name});
  }
  const std::size_t count = corners.size() == 1 ? 1 : problem.bloch.count;
  if (count < corners.size()) (key / "count").fail("it must be at least the {} points of the path", corners.size());
  std::vector<BlochStep> steps{corners[0]};
  double done = 0;
  for (std::size_t c = 1; c < corners.size(); ++c) {
    const Vec from = corners[c - 1].vector;
    done += length(corners[c].vector - from);
    const auto spare =
        static_cast<std::size_t>(std::lround(static_cast<double>(count - corners.size()) * done / whole));
    const std::size_t between = spare + c - steps.size();
    for (std::size_t j = 1; j <= between; ++j)
      steps.push_back(
          {from + (corners[c].vector - from) * (static_cast<double>(j) / static_cast<double>(between + 1))});
    steps.push_back(corners[c]);
  }
  return steps;
}

void check_lattice(const Problem& problem, const Key& key) {
  const Vec a = to_vec(problem.lattice.value()[0]);
  const Vec b = to_vec(problem.lattice.value()[1]);
  if (!(length(a) + length(b) < limits::magnitude)) key.fail("must be finite");
  if (!(std::abs(cross(a, b)) > 1e-9 * length(a) * length(b)) || std::min(length(a), length(b)) < 1 / limits::magnitude)
    key.fail("it is degenerate: its two vectors must be neither zero nor parallel");
  if (const Lattice lattice(a, b); length(lattice.b) > thinnest_cell * length(lattice.a))
    key.fail("its cell is {:.3g} times as long as it is wide, and the limit is {:g}",
             length(lattice.b) / length(lattice.a), thinnest_cell);
  if (problem.period) key.fail("period is given too; a grating has a period, and a crystal a lattice");
  if (!problem.resonances) key.fail(R"(a crystal has only bands; give a box, such as resonances = { re = [0, 8] })");
  if (has_sources(problem))
    key.fail("a crystal fills the plane, so that no wave can come to it; leave out its sources");
  if (is_enclosed(problem)) key.fail("an enclosure cannot repeat");
}

}  // namespace

std::optional<Lattice> lattice_of(const Problem& problem) {
  if (problem.lattice) return Lattice(to_vec((*problem.lattice)[0]), to_vec((*problem.lattice)[1]));
  return problem.period ? std::optional(Lattice(*problem.period)) : std::nullopt;
}

std::vector<BlochStep> bloch_steps(const Problem& problem) {
  if (!problem.bloch.path.empty()) return path_of(problem);
  return mapped(problem.bloch.vectors, [](Point vector) { return BlochStep{to_vec(vector)}; });
}

void check_bloch(const Problem& problem) {
  const Key key = Key(problem.origin) / "bloch";
  const auto& [vectors, path, count] = problem.bloch;
  if (problem.lattice) check_lattice(problem, Key(problem.origin) / "lattice");
  const bool needed = problem.resonances && (problem.period || problem.lattice);
  if (vectors.empty() && path.empty()) {
    if (needed)
      key.fail(problem.period
                   ? "it is missing: the poles of a grating need the wavenumber along it, such as bloch = 0"
                   : R"(it is missing; give a vector, a list, or { path = ["G", "X", "M", "G"], count = 40 })");
    return;
  }
  if (!needed) key.fail("it is for the resonances of a grating or a crystal; a plane wave sets its own phase");
  if (!path.empty() && (!vectors.empty() || problem.period))
    key.fail("a path is for a crystal, in place of any vectors");
  if (std::max(count, vectors.size()) > limits::runs) key.fail("there are more than the limit of {}", limits::runs);
  const Lattice lattice = lattice_of(problem).value();
  for (const BlochStep& step : bloch_steps(problem)) {
    if (!(length(step.vector) * length(lattice.a) < two_pi * farthest_zone))
      key.fail("it must lie within {:g} zones of 0", farthest_zone);
    if (lattice.is_row() && step.vector.imag() != 0) key.fail("that of a grating lies along x");
  }
}

}  // namespace littoral::detail
