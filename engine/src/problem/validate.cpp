#include "problem/validate.hpp"

#include <algorithm>

#include "problem/bloch.hpp"
#include "problem/key.hpp"
#include "problem/limits.hpp"
#include "problem/source_spectrum.hpp"
#include "problem/space.hpp"
#include "problem/terms.hpp"
#include "problem/tilt.hpp"
#include "problem/user_variables.hpp"

namespace littoral::detail {

namespace {

bool moderate(Complex value) { return std::abs(value) <= limits::magnitude; }

void check_finite(Complex value, const Key& key) {
  if (!moderate(value)) key.fail("must be finite, and at most {:g} in size", limits::magnitude);
}

void check_between(double value, double lowest, double highest, const Key& key) {
  if (!(value >= lowest && value <= highest))
    key.fail("must be between {:g} and {:g}, not {:g}", lowest, highest, value);
}

void check_positive(double value, const Key& key) {
  check_finite(value, key);
  if (value <= 0) key.fail("must be positive, not {:g}", value);
  check_between(value, 1 / limits::magnitude, limits::magnitude, key);
}

void check_count(double count, std::size_t limit, std::string_view what, const Key& key) {
  if (count > static_cast<double>(limit)) key.fail("{:.0f} {} are beyond the limit of {}", count, what, limit);
}

std::size_t angle_count(const Problem& problem) {
  std::size_t count = 1;
  for (const Incident& incident : problem.incident) {
    if (const auto* wave = std::get_if<PlaneWave>(&incident)) count = std::max(count, wave->angles.size());
  }
  return count;
}

void check_incident(const Problem& problem, const Key& list) {
  const std::size_t angles = angle_count(problem);
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    const Incident& incident = problem.incident[i];
    check_finite(std::visit([](const auto& one) { return one.amplitude; }, incident), list[i] / "amplitude");
    check_spectrum(problem, i, list[i] / "spectrum");
    if (const auto* source = std::get_if<PointSource>(&incident)) {
      check_finite({source->position.x, source->position.y}, list[i] / "position");
      check_between(source->axis, -1e6, 1e6, list[i] / "axis");
      check_between(static_cast<double>(source->order), 0, limits::multipole_order, list[i] / "order");
      continue;
    }
    if (is_enclosed(problem)) list[i].fail("a plane wave cannot enter an enclosure; use a point source inside it");
    const auto& wave = std::get<PlaneWave>(incident);
    if (wave.waist != 0) check_positive(wave.waist, list[i] / "waist");
    check_finite({wave.focus.x, wave.focus.y}, list[i] / "focus");
    if (wave.waist > 0 && std::ranges::any_of(problem.wavenumbers, [](Complex k) { return k.real() == 0; }))
      list[i].fail("a beam needs a wavenumber with a real part");
    const std::vector<double>& own = wave.angles;
    const Key key = list[i] / "angle";
    if (own.empty()) key.fail("the list is empty");
    if (own.size() != 1 && own.size() != angles) {
      key.fail("swept waves advance together, but this has {} angles and another has {}", own.size(), angles);
    }
    for (const double angle : own) check_between(angle, -1e6, 1e6, key);
  }
}

void check_style(const Output& output, const std::string& name, const PictureStyle& style, const Key& key) {
  const bool of_map = name == "level" || name == "insertion_loss";
  key.choose("picture with a style", name,
             {"field", "magnitude", "db", "phase", "intensity", "level", "insertion_loss"});
  if (!(of_map ? output.map : output.grid)) key.fail("{} needs output.{}", name, of_map ? "map" : "grid");
  if (style.logarithmic && name != "magnitude" && name != "intensity")
    key.fail("only magnitude and intensity can have a log scale, and not {}", name);
  if (name == "phase" && (style.contour_count > 0 || !style.contours.empty()))
    key.fail("phase has no contours, as it jumps; those of field follow the wave fronts");
  check_count(static_cast<double>(style.contours.size() + style.contour_count), limits::contours, "contours", key);
  for (const double value : style.contours) check_finite(value, key);
  if (!style.range) return;
  const auto [low, high] = *style.range;
  check_finite({low, high}, key);
  if (!(low < high) || (style.logarithmic && low <= 0))
    key.fail("the range of {} must rise{}", name, style.logarithmic ? ", and be positive on a log scale" : "");
}

void check_pictures(const Problem& problem, const Key& key) {
  for (const auto& [name, style] : problem.output.styles) check_style(problem.output, name, style, key);
  for (const std::string& name : problem.output.pictures) {
    key.choose("picture", name, {"magnitude", "db", "phase", "intensity", "polar"});
    if (std::ranges::count(problem.output.pictures, name) > 1) key.fail("{} is listed twice", name);
    if (name == "polar" ? problem.output.far_field == 0 : !problem.output.grid)
      key.fail("{} needs output.{}", name, name == "polar" ? "far_field" : "grid");
  }
}

void check_grid(const Grid& grid, std::size_t limit, const Key& key) {
  check_count(static_cast<double>(grid.size[0]) * static_cast<double>(grid.size[1]), limit, "points", key / "size");
  if (grid.size[0] < 2 || grid.size[1] < 2) (key / "size").fail("at least 2 points are needed each way");
  for (const auto& [name, range] : {std::pair("x", grid.x), std::pair("y", grid.y)}) {
    check_finite({range[0], range[1]}, key / name);
    if (!(range[0] < range[1])) (key / name).fail("the first number must be less than the second");
  }
}

void check_levels(const Problem& problem, const Key& root) {
  const Output& output = problem.output;
  const Key key = root / "output";
  if (output.map) check_grid(*output.map, limits::map_points, key / "map");
  if (!output.weighting.empty()) {
    (key / "weighting").choose("weighting", output.weighting, {"A", "Z"});
    if (!output.levels && !output.map)
      (key / "weighting").fail("it is levels that are weighted, so set output.levels = true, or give a map");
    if (problem.terms.variable != Terms::Variable::frequency)
      (key / "weighting").fail("it needs the problem's frequency");
  }
  if (has_totals(problem) && problem.wavenumbers.size() > 1 && problem.terms.variable != Terms::Variable::frequency)
    (root / "coherent").fail("levels are added up over a sweep only if it is of the frequency");
  if (!problem.coherent && (angle_count(problem) > 1 || problem.field || has_ports(problem)))
    (root / "coherent")
        .fail("sources cannot add in power with {}", problem.field        ? "a field that is a function"
                                                     : has_ports(problem) ? "ports"
                                                                          : "a sweep of angles");
}

bool is_wave(const Incident& incident) { return std::holds_alternative<PlaneWave>(incident); }

void check_derived_outputs(const Problem& problem, const Key& key) {
  const Output& output = problem.output;
  const Terms& terms = problem.terms;
  if (output.power && std::ranges::any_of(problem.wavenumbers, [](Complex k) { return k.imag() != 0; }))
    (key / "power").fail("it needs a real wavenumber");
  if (output.power && !has_supplied_power(problem) &&
      (problem.layers.empty() || problem.period || is_enclosed(problem)) && !problem.guided)
    (key / "power")
        .fail(
            "it is that of point sources and driven walls alone; a plane wave has cross sections, and a port its own "
            "amplitudes");
  if (output.forces && !terms.polarization.empty())
    (key / "forces").fail("they are those of a pressure, and with a polarization u is none");
  if (output.forces && terms.depth && !terms.density)
    (key / "forces").fail("they need the water's density, such as density = 1025");
  if (output.electromagnetic && terms.polarization.empty())
    (key / "electromagnetic").fail(R"(it needs the field that lies along the axis: polarization = "E" or "H")");
  if (output.electromagnetic && output.points.empty() && !output.grid)
    (key / "electromagnetic").fail("E and H are found at output.points or on output.grid, and there is neither");
  if (!output.span) return;
  check_positive(*output.span, key / "span");
  if (terms.length_unit.empty())
    (key / "span").fail(R"(an area in square metres needs the problem's unit, such as length_unit = "m")");
  if (problem.incident.size() != 1 || !is_wave(problem.incident[0]) || problem.period)
    (key / "span").fail("a radar cross section needs one plane wave, and no period");
}

void check_output(const Problem& problem, const Key& key) {
  const Output& output = problem.output;
  check_count(static_cast<double>(output.far_field), limits::points, "angles", key / "far_field");
  check_count(static_cast<double>(output.points.size()), limits::points, "points", key / "points");
  check_count(static_cast<double>(output.boundary) * static_cast<double>(problem.obstacles.size()), limits::points,
              "points", key / "boundary");
  for (std::size_t i = 0; i < output.points.size(); ++i) {
    if (const Complex z(output.points[i].x, output.points[i].y); !moderate(z)) check_finite(z, (key / "points")[i]);
  }
  if (!output.z.empty() && output.z.size() != output.points.size())
    (key / "points").fail("places in two and three dimensions are mixed; give every point a z, or none");
  for (const double z : output.z) check_finite(z, key / "points");
  if (output.far_field > 0 && is_enclosed(problem)) (key / "far_field").fail("an enclosure has no far field");
  if (output.gradient && output.points.empty())
    (key / "gradient").fail("it is found at output.points, and there are none");
  if (output.levels && output.points.empty())
    (key / "levels").fail("they are found at output.points, and there are none");
  if (!problem.terms.bands.empty() && !output.levels && !output.map)
    (Key(problem.origin) / "bands").fail("it is levels that are averaged over them, so set output.levels = true");
  if (output.absorbed && std::ranges::any_of(problem.wavenumbers, [](Complex k) { return k.imag() != 0; }))
    (key / "absorbed").fail("it needs a real wavenumber");
  check_pictures(problem, key / "pictures");
  check_derived_outputs(problem, key);
  if (!output.grid) return;
  const Grid& grid = *output.grid;
  if (!problem.wavenumbers.empty() &&
      std::ranges::none_of(problem.wavenumbers, std::bind_front(has_grid, std::cref(problem)))) {
    const auto gap = [&](Complex k) { return std::abs(value_at(problem.terms, k) - grid.at.value_or(0)); };
    (key / "grid" / "at")
        .fail("it must be a {} of the sweep, and the nearest is {:.6g}", variable_name(problem.terms),
              value_at(problem.terms, std::ranges::min(problem.wavenumbers, {}, gap)));
  }
  check_grid(grid, limits::grid_points, key / "grid");
}

void check_ranges(const ResonanceBox& box, const Key& key) {
  for (const auto& [name, range] : {std::pair("re", box.re), std::pair("im", box.im)}) {
    check_finite({range[0], range[1]}, key / name);
    if (!(range[0] < range[1]))
      (key / name)
          .fail("the box is {}: the first number must be less than the second",
                range[0] == range[1] ? "empty" : "reversed");
  }
}

void check_box(const Problem& problem, const Key& key) {
  if (problem.resonances.value().quality) check_between(*problem.resonances->quality, 0.5, 1e30, key / "quality");
  const ResonanceBox box = box_of(problem);
  check_ranges(box, key);
  if (box.re[0] < (problem.lattice ? 0 : 1 / limits::magnitude))
    (key / "re")
        .fail(
            "the box reaches the branch cut, which runs down the imaginary axis from 0; its real parts must be "
            "positive");
  if (has_ports(problem)) key.fail("they cannot be found with a port, which has a branch point for each mode");
  if (problem.obstacles.empty()) key.fail("there is no obstacle to resonate");
}

void check_background(const Problem& problem) {
  const auto has_spectrum = [](const Incident& incident) {
    return std::visit([](const auto& one) { return !one.spectrum.empty(); }, incident);
  };
  const Terms& terms = problem.terms;
  for (const auto& [given, what] :
       {std::pair(terms.density.has_value(), "a density"), std::pair(terms.depth.has_value(), "a depth"),
        std::pair(!terms.bands.empty(), "bands"), std::pair(is_spatial(problem), "sources in space"),
        std::pair(std::ranges::any_of(problem.incident, has_spectrum), "a source's spectrum")}) {
    if (given)
      background_key(problem).fail(
          "it is for light, and cannot go with {}; sound has the background's speed and density instead", what);
  }
}

void check_guided(const Problem& problem, const Key& key) {
  check_finite(problem.guided.value().amplitude, key / "amplitude");
  if (!problem.incident.empty() || problem.field) key.fail("a mode must be the only incident field");
  for (const auto& [given, what] :
       {std::pair(problem.period.has_value(), "a period"), std::pair(problem.pulse.has_value(), "a pulse"),
        std::pair(!problem.terms.bands.empty(), "bands"), std::pair(!problem.coherent, "coherent = false"),
        std::pair(is_spatial(problem), "sources in space"), std::pair(is_enclosed(problem), "an enclosure"),
        std::pair(std::ranges::any_of(problem.wavenumbers, [](Complex k) { return k.imag() != 0; }),
                  "a complex wavenumber")}) {
    if (given) key.fail("a mode cannot go with {}", what);
  }
}

void check_grating(const Problem& problem, const Key& root) {
  check_positive(*problem.period, root / "period");
  if (problem.obstacles.empty()) (root / "period").fail("there is no obstacle to repeat");
  if (is_enclosed(problem)) (root / "period").fail("an enclosure cannot repeat");
  if (std::ranges::any_of(problem.wavenumbers, [](Complex k) { return k.imag() != 0; }))
    variable_key(problem).fail("above a grating it must be real, or the orders would have no efficiencies");
  if (const auto driven = std::ranges::find_if(problem.obstacles, is_driven); driven != problem.obstacles.end())
    root.obstacle(static_cast<std::size_t>(driven - problem.obstacles.begin()), "boundary")
        .fail("a wall of a grating cannot be driven");
  if (problem.resonances && !has_sources(problem)) return;
  if (problem.field || problem.incident.size() > 1)
    (root / "incident").fail("a grating takes one plane wave, as its field repeats with that wave's phase");
  if (problem.incident.empty())
    (root / "incident").fail("it is missing: a grating takes one plane wave, or else a box of resonances");
  const Key key = (root / "incident")[0];
  const auto* wave = std::get_if<PlaneWave>(problem.incident.data());
  if (wave == nullptr || wave->waist > 0)
    key.fail("a grating takes a plane wave, and not a {}, whose field would not repeat",
             wave == nullptr ? "point source" : "beam");
  if (wave->amplitude == 0.0) (key / "amplitude").fail("the orders are relative to it, so it must not be zero");
  for (const double angle : wave->angles) {
    if (!(std::abs(std::sin(angle)) > 1e-9))
      (key / "angle")
          .fail(
              "the wave on a grating must travel downwards or upwards, and at {:g} it runs along it; "
              "\"-90 deg\" is normal incidence from above",
              angle);
  }
  if (problem.output.far_field > 0)
    (root / "output" / "far_field").fail("a grating has no far field; its diffraction orders are always given");
  if (problem.output.forces) (root / "output" / "forces").fail("they are not found for a grating");
}

}  // namespace

std::vector<std::string> doubtful_angles(const Problem& problem) {
  std::vector<std::string> warnings;
  const auto check = [&](double angle, const Key& key) {
    if (std::abs(angle) < 10 || std::fmod(angle, 5) != 0 || !warnings.empty()) return;
    warnings.push_back(key.message("{0:g} is taken as radians; for degrees, write \"{0:g} deg\"", angle));
  };
  const Key root(problem.origin);
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    if (const auto* wave = std::get_if<PlaneWave>(&problem.incident[i])) {
      for (const double angle : {wave->angles.back(), wave->angles.front()})
        check(angle, (root / "incident")[i] / "angle");
    } else {
      check(std::get<PointSource>(problem.incident[i]).axis, (root / "incident")[i] / "axis");
    }
  }
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i)
    check(problem.obstacles[i].rotate, root.obstacle(i, "rotate"));
  return warnings;
}

void require_runs(const Problem& problem) {
  if (problem.wavenumbers.empty())
    Key(problem.origin).fail(R"(it has no wavenumber to solve for; its box is for "littoral resonances")");
  if (!has_sources(problem))
    (Key(problem.origin) / "incident")
        .fail(
            R"(it is missing: at least one is needed, or else a driven wall or a port; a guide needs none for "littoral modes")");
}

ResonanceBox box_of(const Problem& problem) {
  constexpr double above_axis = 0.05;  // of its depth, so that real poles are well inside
  ResonanceBox box = problem.resonances.value();
  if (const double depth = box.re[1] / (2 * box.quality.value_or(1)); box.quality)
    box.im = {-depth, above_axis * depth};
  return box;
}

bool is_enclosed(const Problem& problem) { return std::ranges::any_of(problem.obstacles, &Obstacle::enclosure); }

bool has_given_nodes(const Problem& problem) {
  return std::ranges::any_of(problem.obstacles, [](const Obstacle& obstacle) { return obstacle.nodes.has_value(); });
}

bool is_driven(const Obstacle& obstacle) {
  const auto has_data = [](const Choice& choice) {
    const std::array walls{"dirichlet", "neumann", "impedance", "sound-soft", "sound-hard", "rigid", "conductor"};
    return std::ranges::count(walls, lowered(choice.name)) > 0 &&
           std::ranges::any_of(choice.parameters, [](const auto& given) {
             return lowered(given.first) == "value" || lowered(given.first) == "velocity";
           });
  };
  return obstacle.edges.empty() ? has_data(obstacle.boundary) : std::ranges::any_of(obstacle.edges, has_data);
}

bool has_driven_wall(const Problem& problem) { return std::ranges::any_of(problem.obstacles, is_driven); }

bool has_supplied_power(const Problem& problem) {
  return problem.output.power && !problem.field && !problem.guided && std::ranges::none_of(problem.incident, is_wave) &&
         (!problem.incident.empty() || has_driven_wall(problem));
}

bool has_sources(const Problem& problem) {
  return !problem.incident.empty() || problem.field || problem.guided || has_driven_wall(problem) || has_ports(problem);
}

void for_each_condition(const Problem& problem, const std::function<void(const Choice&, const Key&)>& visit) {
  const Key root(problem.origin);
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i) {
    const Obstacle& obstacle = problem.obstacles[i];
    const Key key = root.obstacle(i, "boundary");
    if (obstacle.edges.empty()) visit(obstacle.boundary, key);
    for (std::size_t e = 0; e < obstacle.edges.size(); ++e) visit(obstacle.edges[e], key[e]);
    for (std::size_t c = 0; c < obstacle.coating.size(); ++c)
      visit(obstacle.coating[c], root.obstacle(i, "coating")[c]);
  }
}

bool has_ports(const Problem& problem) {
  const auto is_port = [](const Choice& choice) { return lowered(choice.name) == "port"; };
  return std::ranges::any_of(problem.obstacles, [&](const Obstacle& obstacle) {
    return obstacle.edges.empty() ? is_port(obstacle.boundary) : std::ranges::any_of(obstacle.edges, is_port);
  });
}

bool has_grid(const Problem& problem, Complex k) {
  constexpr double as_printed = 1e-4;  // titles show five digits, and messages six
  const std::optional<Grid>& grid = problem.output.grid;
  return grid && (!grid->at || std::abs(value_at(problem.terms, k) - *grid->at) <= as_printed * *grid->at);
}

Output output_at(const Problem& problem, Complex k) {
  Output output = problem.output;
  if (!has_grid(problem, k)) output.grid.reset();
  return output;
}

bool draws_vectors(const Problem& problem) {
  return (problem.terms.polarization == "H" || has_light_waves(problem)) &&
         std::ranges::count(problem.output.pictures, "intensity") > 0;
}

double grid_bytes(const Output& output) {
  if (!output.grid) return 0;
  return static_cast<double>(output.grid->size[0] * output.grid->size[1] *
                             (output.electromagnetic  ? 12
                              : output.grid->gradient ? 6
                                                      : 2) *
                             sizeof(Complex));
}

std::size_t run_count(const Problem& problem) {
  if (problem.coherent) return angle_count(problem);
  return std::max<std::size_t>(
      problem.incident.size() + static_cast<std::size_t>(std::ranges::count_if(problem.obstacles, is_driven)), 1);
}

bool has_insertion_loss(const Problem& problem) {
  return !problem.incident.empty() || problem.field || problem.guided ||
         std::ranges::any_of(problem.obstacles, &Obstacle::reference);
}

bool has_totals(const Problem& problem) {
  return (problem.output.levels || problem.output.map) && (!problem.coherent || !problem.output.weighting.empty());
}

void validate(const Problem& problem) {
  const Key root(problem.origin);
  check_terms(problem.terms, root);
  const Key wavenumber = variable_key(problem);
  if (has_background(problem)) check_background(problem);
  if (problem.guided) check_guided(problem, (root / "incident")[0]);
  if (problem.resonances) check_box(problem, root / "resonances");
  if (problem.modes) check_ranges(*problem.modes, root / "modes");
  if (problem.modes && !(problem.modes->re[0] > 0 && problem.modes->re[1] < 1e9))
    (root / "modes" / "re")
        .fail("it must lie between 0 and 1e9; each mode that runs one way has a twin that runs back");
  if (problem.wavenumbers.empty() && !problem.resonances) wavenumber.fail("at least one is needed");
  for (const Complex k : problem.wavenumbers) {
    check_finite(k, wavenumber);
    check_positive(k.real() == 0 && k.imag() > 0 ? k.imag() : k.real(), wavenumber);
    if (k.imag() != 0 && problem.terms.variable != Terms::Variable::wavenumber) wavenumber.fail("must be real");
    if (k.imag() < 0)
      wavenumber.fail("its imaginary part must not be negative: with time as exp(-i omega t), loss is positive");
  }
  check_count(static_cast<double>(solve_count(problem) * run_count(problem)), limits::runs, "runs", wavenumber);
  check_between(problem.tolerance, limits::least_tolerance, limits::greatest_tolerance, root / "tolerance");
  check_count(static_cast<double>(problem.layers.size()), limits::layers, "layers", root / "layer");
  check_incident(problem, root / "incident");
  const Key obstacles = root / "obstacle";
  if (problem.obstacles.empty() && problem.output.points.empty() && !problem.output.grid && !problem.output.map)
    obstacles.fail("at least one is needed, or else output.points or output.grid, to show the field without any");
  check_count(static_cast<double>(problem.obstacles.size()), limits::obstacles, "obstacles", obstacles);
  for (std::size_t i = 0; i < problem.obstacles.size(); ++i) {
    const Obstacle& obstacle = problem.obstacles[i];
    check_positive(obstacle.scale, obstacles[i] / "scale");
    check_between(obstacle.rotate, -1e6, 1e6, obstacles[i] / "rotate");
    check_finite({obstacle.center.x, obstacle.center.y}, obstacles[i] / "center");
    check_count(static_cast<double>(obstacle.nodes.value_or(0)), limits::nodes, "nodes", obstacles[i] / "nodes");
    if (!obstacle.nodes && !problem.method.estimate) {
      (root / "method" / "estimate").fail("it can be off only if nodes are given, and obstacle {} has none", i + 1);
    }
  }
  if (problem.method.eta) check_positive(*problem.method.eta, root / "method" / "eta");
  check_space(problem);
  check_output(problem, root / "output");
  check_levels(problem, root);
  check_tilt(problem);
  if (problem.period) check_grating(problem, root);
  check_bloch(problem);
}

}  // namespace littoral::detail
