#include "studies/line_levels.hpp"

#include "fields/near_outputs.hpp"
#include "media/kernel_adapter.hpp"
#include "media/layers.hpp"
#include "problem/defaults.hpp"
#include "problem/source_spectrum.hpp"
#include "problem/terms.hpp"
#include "studies/estimate.hpp"
#include "studies/point_fields.hpp"

namespace littoral::detail {

namespace {

/// Of the incident mean square, below which a level has only an absolute error.
constexpr double faintest_square = 1e-12;
constexpr double guided_folds = 8;  // more of them, as a guided wave with little loss carries far
constexpr std::size_t most_material_degree = 64;
constexpr double same_edge = 1e-12;     // of two bands, relative
constexpr double material_share = 0.5;  // of a band's tolerance, for the change of its materials

/// Each source along the line would add as much again to the mean square, however far away it is.
void refuse_lossless_guides(const Setup& setup, const Media& media) {
  const Key key = setup.root() / "incident";
  constexpr std::string_view cause =
      "an incoherent line is infinitely loud where sound runs along z without loss, as {}; add some loss";
  if (!is_wet(setup.layout().outermost()) && media.is_lossless()) key.fail(fmt::format(cause, "in this enclosure"));
  const double slowest = greatest_of(std::array{media.towards(1).k, media.towards(-1).k},
                                     [](Complex k) { return k.imag() == 0 ? k.real() : HUGE_VAL; });
  const auto guides = [&](const Condition& c) {
    return c.penetrable()
               ? c.index.imag() == 0 && c.flux_ratio.imag() == 0 && c.index.real() * media.k().real() > slowest
               : c.admittance.real() == 0 && c.admittance.imag() < 0;
  };
  if (media.is_lossless() && (std::ranges::any_of(media.materials().conditions, guides) ||
                              std::ranges::any_of(media.outside().strata, guides)))
    key.fail(fmt::format(cause, "in a slow material or along a reactive wall"));
}

}  // namespace

LineLevels::LineLevels(const Context& context, const Problem& problem, const PlaneSampler& sampler,
                       const Extent& wavenumbers)
    : context_(context),
      problem_(problem),
      sampler_(sampler),
      free_(std::make_shared<const GreenFunction>(
          adapt_kernel(create<sdk::Kernel>(sampler.setup().registry, defaults::kernel(), sampler.setup().root()))
              .green())) {
  if (std::ranges::any_of(problem.wavenumbers, [](Complex k) { return k.imag() != 0; }))
    variable_key(problem).fail("for an incoherent line it must be real");
  if (sampler.is_free_of_k()) shared_.emplace(table_for(wavenumbers.high, wavenumbers));
}

bool LineLevels::is_line(std::size_t row) const {
  const std::size_t count = sampler_.locations().size();
  return sampler_.emitters()[row / count].kind == Emitter::Kind::line &&
         sampler_.locations()[row % count].region != solid;
}

AxialTable LineLevels::table_for(double k, const Extent& wavenumbers) const {
  refuse_lossless_guides(sampler_.setup(), *sampler_.media(k));
  const double shortest = std::isfinite(sampler_.shortest_path()) ? sampler_.shortest_path() : sampler_.longest_path();
  const AxialReach reach{shortest, sampler_.longest_path(), std::max(sampler_.spread(), 1 / k), 0,
                         -std::log(problem_.tolerance) + (sampler_.is_free_of_k() ? 0 : guided_folds)};
  return {context_, sampler_, k, real_path(wavenumbers, reach), plane_share * problem_.tolerance, true};
}

void LineLevels::add(const Media& media, std::span<const PathPoint> points, std::size_t first,
                     const std::array<arma::cx_mat, 2>& parts, const std::array<arma::mat, 2>& sizes,
                     arma::cx_mat& sums, arma::mat& gains) const {
  const std::size_t count = sampler_.locations().size();
  // The rays of these rows, by the region whose waves they are. Each adds to a row's incident field, or to its own.
  struct Rays {
    Samples samples;
    std::vector<std::pair<std::size_t, bool>> places;
  };
  std::map<std::size_t, Rays> groups;
  const auto add_ray = [&](std::size_t region, Ray ray, std::size_t j, bool incident) {
    auto& [samples, places] = groups[region];
    samples.resize(places.size() + 1);
    samples.dx.back() = ray.distance > 0 ? ray.distance : 1;
    samples.weight.back() = ray.strength;
    places.emplace_back(j, incident);
  };
  for (std::size_t j = 0; j < sums.n_rows; ++j) {
    if (!is_line(first + j)) continue;
    const Hearing& hearing = sampler_.hearings()[first + j];
    const Emitter& line = sampler_.emitters()[(first + j) / count];
    for (const Ray& ray : hearing.incident)
      add_ray(media.at_height(background, line.position.imag()).region, ray, j, true);
    if (hearing.inside) add_ray(line.region, {1, *hearing.inside}, j, false);
  }
  KernelEvaluator evaluator;
  arma::cx_mat fields(sums.n_rows, 2);  // own, and incident
  for (std::size_t p = 0; p < points.size(); ++p) {
    fields.zeros();
    for (const auto& [region, rays] : groups) {
      const Axial axial{1, points[p].in_plane / media.k()};
      const Medium medium{region, free_.get(),
                          region == background ? points[p].in_plane
                                               : outgoing(axial.in_plane(media.material(region).index) * media.k())};
      const sdk::SplitComplex waves = evaluator.respond(medium, 0, {}, 1, {1, 0}, rays.samples).charge;
      for (std::size_t r = 0; r < rays.places.size(); ++r)
        fields.at(rays.places[r].first, rays.places[r].second ? 1 : 0) += waves[r];
    }
    const double weight = points[p].weight.real() / pi;
    for (std::size_t j = 0; j < sums.n_rows; ++j) {
      if (!is_line(first + j)) continue;
      const bool outside = sampler_.setup().layout().is_outside(sampler_.locations()[(first + j) % count].region);
      const bool heard = is_wet(sampler_.emitters()[(first + j) / count].region);
      const Complex incident = fields.at(j, 1) + (parts[1].empty() ? 0 : parts[1].at(p, j));
      const Complex total =
          heard ? (parts[0].empty() ? 0 : parts[0].at(p, j)) + (outside ? incident : fields.at(j, 0)) : 0;
      sums.at(j, 0) += weight * std::norm(total);
      sums.at(j, 1) += weight * std::norm(incident);
      if (!sizes[0].empty()) gains.at(j, 0) += 2 * std::abs(weight) * length(total) * sizes[0].at(p, j);
      if (sizes[1].empty()) continue;
      gains.at(j, 1) += outside ? 2 * std::abs(weight) * length(total) * sizes[1].at(p, j) : 0;
      gains.at(j, 2) += 2 * std::abs(weight) * length(incident) * sizes[1].at(p, j);
    }
  }
}

// The rays of a point that is close to the line last beyond the table, and need no solve there or near 0.
AxialIntegrals LineLevels::integrate(AxialTable& table, double materials, const AxialRule& rule,
                                     double tolerance) const {
  const auto media = sampler_.media(materials);
  const auto add_points = std::bind_front(&LineLevels::add, this, std::cref(*media));
  AxialIntegrals found = table.integrate({rule, add_points, [&](const arma::cx_mat& values) {
                                            arma::mat squares = arma::abs(values);
                                            squares.col(0) =
                                                arma::max(squares.col(0), faintest_square * squares.col(1));
                                            return arma::mat(2 * tolerance * squares);
                                          }});
  double nearest = HUGE_VAL;
  for (const Hearing& hearing : sampler_.hearings()) {
    for (const double distance :
         {hearing.inside.value_or(0), hearing.incident.empty() ? 0 : hearing.incident[0].distance})
      nearest = distance > 0 ? std::min(nearest, distance) : nearest;
  }
  AxialRule smooth = rule;
  smooth.in_plane_rate = 0;
  arma::mat gains;
  const double slowest = greatest_of(media->all(), [](const Medium& one) { return length(one.k); });
  for (PathPiece piece = table.last_piece(); (length(piece.to) - slowest) * nearest < -std::log(tolerance);) {
    piece = piece.continued(length(piece.to));
    add(*media, smooth.points(piece, 0, 1, 8), 0, {}, {}, found.values, gains);
  }
  return found;
}

// At one wavenumber in the plane, a field changes with k only through the materials, and slowly. So it is a polynomial
// in k through a few tables, each of which serves the whole band.
AxialIntegrals LineLevels::over_band(double k, const Extent& band, Run& report) {
  const double tolerance = problem_.tolerance;
  std::map<double, AxialTable> tables;
  if (edge_ && std::abs(edge_.key() / band.high - 1) < same_edge) {
    edge_.key() = band.high;
    tables.insert(std::move(edge_));
  }
  std::optional<AxialIntegrals> last;
  for (std::size_t degree = 0;; degree = std::max<std::size_t>(2 * degree, 2)) {
    const std::vector<double> nodes = nested_nodes(band, degree);
    AxialIntegrals found{arma::cx_mat(sampler_.hearings().size(), 2), arma::mat(sampler_.hearings().size(), 2)};
    for (const double node : nodes) {
      if (!tables.contains(node)) tables.emplace(node, table_for(node, band));
      const auto lagrange = [&](double at) {
        double product = 1;
        for (const double other : nodes) product *= other == node ? 1 : (at - other) / (node - other);
        return product;
      };
      const AxialIntegrals part = integrate(tables.at(node), node, {k, band, lagrange, 2 * sampler_.longest_path()},
                                            (1 - material_share) * tolerance);
      found.values += part.values;
      found.errors += part.errors;
      if (found.reason.empty()) found.reason = part.reason;
      tables.at(node).report_to(report);
    }
    if (last) {
      const arma::mat change = arma::abs(found.values - last->values);
      arma::mat squares = arma::abs(found.values);
      squares.col(0) = arma::max(squares.col(0), faintest_square * squares.col(1));
      const bool settled = arma::all(arma::vectorise(change <= 2 * material_share * tolerance * squares));
      if (settled || degree == most_material_degree || !found.reason.empty()) {
        found.errors += change;
        if (!settled && found.reason.empty()) found.reason = "its materials change too much across the band";
        edge_ = tables.extract(band.low);
        return found;
      }
    }
    last = std::move(found);
  }
}

void LineLevels::write(double k, std::span<Run> runs, Run& report) {
  const double edge = half_band(problem_.terms);
  const Extent band{k / edge, k * edge};
  const AxialRule rule{k, edge > 1 ? band : Extent(), [](double /*k*/) { return 1.0; }, 2 * sampler_.longest_path()};
  AxialIntegrals found;
  if (shared_ || edge == 1) {
    std::optional<AxialTable> own;
    AxialTable& table = shared_ ? *shared_ : own.emplace(table_for(k, band));
    found = integrate(table, k, rule, problem_.tolerance);
    table.report_to(report);
  } else {
    found = over_band(k, band, report);
  }
  const std::size_t count = sampler_.locations().size();
  for (std::size_t e = 0; e < sampler_.emitters().size(); ++e) {
    if (sampler_.emitters()[e].kind != Emitter::Kind::line) continue;
    Run& run = runs[e];
    const double power = std::norm(amplitude_at(problem_, e, k));
    OutputError level{
        .id = {Site::points, Part::level}, .size = decibels_per_neper, .terms = decibels_per_neper, .difference = true};
    std::vector<double> powers;
    for (std::size_t row = e * count; row < (e + 1) * count; ++row) {
      const Hearing& hearing = sampler_.hearings()[row];
      const bool on_line = !hearing.incident.empty() && hearing.incident[0].distance == 0;
      const arma::rowvec squares = arma::real(found.values.row(row)) * (is_line(row) && !on_line ? 1 : missing);
      powers.insert(powers.end(), {power * squares[0], power * squares[1]});
      for (std::size_t out = 0; out < 2; ++out)
        level.count(squares[out] > 0 ? decibels_per_neper * found.errors(row, out) / (2 * squares[out]) : 0);
      if (squares[0] > 0) level.terms = std::max(level.terms, decibels_per_neper * squares[1] / squares[0]);
    }
    set_levels(run, powers);
    const bool silent = power == 0 || !is_wet(sampler_.emitters()[e].region);
    run.field.total.assign(count, silent ? 0 : Complex(missing, missing));
    run.field.scattered.assign(count, {missing, missing});
    const Judge judge{problem_.tolerance, faintest_square * problem_.tolerance};
    judge.report({level}, 50 * epsilon, run);
    run.shortfall = judge.shortfall({level}, run.error_estimate.value(), found.reason);
  }
}

}  // namespace littoral::detail
