#include "studies/plane_sampler.hpp"

#include "fields/near_field.hpp"
#include "media/layers.hpp"
#include "problem/validate.hpp"
#include "studies/paths.hpp"
#include "studies/scattering.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t most_listed_points = 2001;  // which tell the planner all that it needs of any more
constexpr std::size_t most_watched_points = 24;   // a mode shows at nearly all of them
/// Of a free wave over the shortest path. A potential that is fainter still is not refined for its own sake.
constexpr double faint_potential = 0.03;
/// Of the chains' length. The integral would reach waves so short that a mesh for them has a million nodes.
constexpr double least_path = 2e-4;

/// The potential of the chains at some points, which leaves out whatever is given in their regions.
class Potentials final : public Observable {
 public:
  Potentials(std::span<const Location> locations, double least) : locations_(locations), least_(least) {}

  void evaluate(const Context& context, const Solved& solved, std::span<Run> runs) const override {
    Solved bare = solved;
    for (Excitation& column : bare.excitations) {
      if (!column.series) column.sources.clear();
    }
    std::vector<Field> fields = near_fields(context, bare, 0, runs.size(), locations_, false);
    for (std::size_t c = 0; c < runs.size(); ++c) {
      for (std::size_t i = 0; i < locations_.size(); ++i) {
        const std::size_t region = locations_[i].region;
        runs[c].field.scattered.push_back(!is_wet(region)                              ? 0
                                          : solved.system->layout().is_outside(region) ? fields[c].scattered[i]
                                                                                       : fields[c].total[i]);
      }
    }
  }

  void compare(Comparison& comparison) const override {
    const double least = least_ * (comparison.excitation.drives_walls ? comparison.incident : 1);
    comparison.add_linear(
        {Site::points, Part::scattered}, [](const Run& run) { return std::span(run.field.scattered); },
        comparison.incident, false, least);
    sizes[source_of(comparison.run).second] = comparison.outputs.back().size;
    comparison.outputs.back().zero = false;
  }

  mutable std::map<std::size_t, double> sizes;  ///< that the estimate of each run is relative to

 private:
  std::span<const Location> locations_;
  double least_;
};

Problem in_the_plane(Problem problem, std::span<const Point> points) {
  problem.coherent = false;
  problem.terms.bands.clear();
  problem.output = {.points = {points.begin(), points.begin() + static_cast<std::ptrdiff_t>(
                                                                    std::min(points.size(), most_listed_points))}};
  for (Incident& incident : problem.incident) incident = PointSource{std::get<PointSource>(incident).position};
  for (Obstacle& obstacle : problem.obstacles) obstacle.along.reset();
  return problem;
}

/// Of each term of a kernel that has only mirror images.
std::vector<double> image_strengths(const Setup& setup, Vec near) {
  const GreenFunction& green = setup.outside().green();
  const Medium medium{background, &green, 1 / std::max(length(near), 1 / length(setup.dispersion.k()))};
  KernelEvaluator evaluator;
  const Vec gap(0, -1 / medium.k.real());
  return tabulated(green.only_images ? green.terms : 1, [&](int term) {
    const Vec to_image = green.singular_point(term, {near}).high - (near - gap);
    const auto value = [&](int own, Vec offset) {
      return evaluator.respond(medium, own, {near}, 1, {1, 0}, {{offset.real()}, {offset.imag()}, {1}, {0}, {1}, {}})
          .charge[0];
    };
    const Complex free = value(0, to_image);
    return std::copysign(1.0, (value(term, gap) / free).real());
  });
}

}  // namespace

PlaneSampler::PlaneSampler(const Context& context, const std::shared_ptr<const Setup>& setup, std::vector<Point> points)
    : context_(context),
      plane_(std::make_shared<const Setup>(context, *setup,
                                           std::make_shared<const Problem>(in_the_plane(setup->problem, points)),
                                           setup->dispersion.k(), Axial())),
      points_(std::move(points)),
      locations_(locate_points(context, setup->layout(), setup->outside(), points_)) {
  const Problem& problem = setup->problem;
  for (std::size_t i = 0; i < problem.incident.size(); ++i) {
    const auto& source = std::get<PointSource>(problem.incident[i]);
    emitters_.push_back({source.incoherent ? Emitter::Kind::line : Emitter::Kind::point,
                         {source.z.value_or(0), source.z.value_or(0)},
                         setup->source_regions[i],
                         to_vec(source.position)});
  }
  for (const Obstacle& obstacle : problem.obstacles) {
    if (!is_driven(obstacle)) continue;
    emitters_.push_back(obstacle.along ? Emitter{Emitter::Kind::wall, {(*obstacle.along)[0], (*obstacle.along)[1]}}
                                       : Emitter{Emitter::Kind::uniform_wall});
  }
  trace_paths();
}

std::vector<Ray> PlaneSampler::rays_between(const Emitter& source, const Location& point,
                                            std::span<const double> strengths) const {
  const Vec at = point.position.high;
  const Stratification& flat = setup().layout().stratification();
  if (flat.stratum_at(source.position.imag()) !=
      (setup().layout().is_outside(point.region) ? point.region : flat.stratum_at(at.imag())))
    return {};
  return tabulated(strengths.size(), [&](int term) {
    return Ray{strengths[static_cast<std::size_t>(term)],
               length(setup().outside().green().singular_point(term, point.position) - Position{source.position})};
  });
}

void PlaneSampler::trace_paths() {
  const Layout& layout = setup().layout();
  const Paths paths(setup(), setup().dispersion.k());
  const auto clearance = [&](Vec point, bool driven) {
    return layout.chains().empty()
               ? HUGE_VAL
               : layout.curves()
                     .nearest(point, HUGE_VAL,
                              [&](std::size_t c, const Arc& /*arc*/) {
                                const Chain& chain = layout.drawn_chains()[c];
                                return c < layout.chains().size() &&
                                       (!driven || (chain.condition != none &&
                                                    setup().materials->conditions[chain.condition].data));
                              })
                     .distance;
  };
  const double perimeter = sum_of(layout.chains(), [](const Chain& chain) { return chain.curve->perimeter(); });
  std::vector<double> clearances;
  for (std::size_t e = 0; e < emitters_.size(); ++e) {
    const Emitter& emitter = emitters_[e];
    const bool source = e < setup().problem.incident.size();
    const std::vector<double> strengths = source ? image_strengths(setup(), emitter.position) : std::vector<double>();
    const double own_clearance = source ? clearance(emitter.position, false) : 0;
    if (e == 0 || (!source && e == setup().problem.incident.size()))
      clearances = mapped(
          locations_, [&](const Location& at) { return is_wet(at.region) ? clearance(at.position.high, !source) : 0; });
    for (std::size_t i = 0; i < locations_.size(); ++i) {
      Hearing& hearing = hearings_.emplace_back();
      const Location& location = locations_[i];
      if (location.region == solid) continue;
      const Vec at = location.position.high;
      const double direct = source ? length(at - emitter.position) : 0;
      if (source) hearing.incident = rays_between(emitter, location, strengths);
      if (source && location.region == emitter.region && is_wet(location.region) && !layout.is_outside(location.region))
        hearing.inside = direct;
      if (emitter.kind == Emitter::Kind::uniform_wall) continue;
      double least = HUGE_VAL;
      if (!layout.chains().empty() && is_wet(location.region)) {
        hearing.paths[0] = paths.by_obstacles(e, at);
        least = std::max(own_clearance + clearances[i], direct);
      }
      if (source && parts() > 1) {
        const double path = hearing.incident.empty() ? direct : length(std::conj(at) - emitter.position);
        hearing.paths[1].include(path);
        least = std::min(least, path);
      }
      if (!(least > least_path * perimeter) || least * length(setup().dispersion.k()) < 1e-9)
        (setup().root() / "output")
            .fail(
                "in the plane, the point {} lies within {:.2g} of {}, so the integral along z would need waves that "
                "are too short; move it",
                describe_point(at, length(at)), least,
                source ? "a source and of a wall or the ground at once" : "a wall that is driven over a finite length");
      shortest_ = std::min(shortest_, least);
      for (const Extent& part : hearing.paths) {
        longest_ = std::max({longest_, part.high, direct});
        spread_ = std::max(spread_, part.spread());
      }
    }
  }
}

bool PlaneSampler::is_free_of_k() const {
  return parts() == 1 && !setup().dispersion.used() &&
         std::ranges::all_of(setup().materials->conditions, [](const Condition& c) {
           return (c.type == Condition::Type::dirichlet || c.type == Condition::Type::neumann) && !c.data;
         });
}

std::shared_ptr<const Media> PlaneSampler::media(Complex k) const { return setup_at(context_, plane_, k)->media(k); }

std::shared_ptr<const Setup> PlaneSampler::setup_for(Complex k, Complex in_plane, double tolerance) const {
  Problem problem = setup().problem;
  problem.tolerance = tolerance;
  const Complex cosine = in_plane / k;
  return std::make_shared<const Setup>(
      context_, setup(), std::make_shared<const Problem>(std::move(problem)), k,
      in_plane == k ? Axial() : Axial{std::sqrt((1.0 - cosine) * (1.0 + cosine)), cosine});
}

Sentinel PlaneSampler::sentinel(Complex k, Complex in_plane) const {
  constexpr double least_phase = 4;  // across an outline, so that a small one has modes of several orders driven
  const Layout& layout = setup().layout();
  Sentinel sentinel;
  for (const Outline& outline : layout.outlines().all())
    sentinel.wavenumbers.push_back(least_phase / outline.curve->box().diagonal());
  const auto own = setup_for(k, in_plane, setup().problem.tolerance);
  const auto media = own->media(k);
  for (const Chain& chain : own->layout().chains()) {
    for (const std::size_t region : chain.regions) {
      const Complex there = is_wet(region) ? media->of(region).k : 0;
      if (there.real() > 2 * there.imag())
        sentinel.wavenumbers[chain.outline] = std::max(sentinel.wavenumbers[chain.outline], there.real());
    }
  }
  const Box box = layout.curves().box().grown(layout.curves().box().diagonal());
  const auto watch = [&](Vec point) {
    sentinel.points.push_back(
        {std::clamp(point.real(), box.left, box.right), std::clamp(point.imag(), box.bottom, box.top)});
  };
  for (std::size_t i = 0; i < points_.size(); i += points_.size() / most_watched_points + 1) watch(to_vec(points_[i]));
  std::ranges::for_each(source_positions(setup().problem), watch);
  return sentinel;
}

arma::cx_vec PlaneSampler::reflected(const Media& media) const {
  const std::size_t count = locations_.size();
  arma::cx_vec values(hearings_.size());
  for (const Medium& stratum : media.strata()) {
    Nodes nodes;
    std::vector<std::size_t> members;
    for (std::size_t i = 0; i < count; ++i) {
      const Location& at = locations_[i];
      const std::size_t region = is_wet(at.region) && media.is_outside(at.region) ? at.region : background;
      if (at.region == solid || &media.at_height(region, at.position.high.imag()) != &stratum) continue;
      members.push_back(i);
      nodes.add(at.position);
    }
    for (std::size_t e = 0; e < setup().problem.incident.size() && !members.empty(); ++e) {
      CauchyData field(members.size());
      add_reflection({to_point(emitters_[e].position)}, {media, stratum, nodes, 0, field.value, field.derivative});
      for (std::size_t j = 0; j < members.size(); ++j) values[e * count + members[j]] = field.value[j];
    }
  }
  return values;
}

PlaneSample PlaneSampler::sample(Complex k, Complex in_plane, double tolerance, const Sentinel* sentinel) const {
  const std::shared_ptr<const Setup> own = setup_for(k, in_plane, tolerance);
  const double phase = std::min(shortest_, longest_);
  const auto potentials =
      std::make_shared<Potentials>(locations_, faint_potential * std::exp(-in_plane.imag() * phase) /
                                                   std::sqrt(8 * pi * (1 + length(in_plane) * phase)));
  PlaneSample found{arma::cx_mat(hearings_.size(), parts()), std::vector<double>(emitters_.size())};
  if (parts() > 1) found.parts.col(1) = reflected(*own->media(k));
  found.report.method = {own->outside().green().kernel.description, "none", {}};
  if (own->layout().chains().empty()) return found;
  std::vector<Complex> watched;
  std::vector<Run> runs = solve_observing(context_, own, k, {potentials}, sentinel, watched);
  found.sentinel = watched;
  for (std::size_t e = 0; e < runs.size(); ++e) {
    Run& run = runs[e];
    std::ranges::copy(run.field.scattered, found.parts.begin() + e * locations_.size());
    found.errors[e] = greatest_of(
        run.absolute_errors, [](const auto& lost) { return lost.second; },
        run.error_estimate ? *run.error_estimate * potentials->sizes[e] : HUGE_VAL);
    run.solution.reset();
    run.field = {};
    if (e == 0 || !run.shortfall.empty()) found.report = std::move(run);
  }
  return found;
}

}  // namespace littoral::detail
