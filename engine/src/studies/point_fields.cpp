#include "studies/point_fields.hpp"

#include "fields/near_outputs.hpp"
#include "problem/source_spectrum.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

namespace {

/// Of the incident field. A total field that is fainter has only an absolute error, of the tolerance times this.
constexpr double deepest_shadow = 1e-4;
constexpr double integral_rounding = 1e-13;
constexpr double spare_folds = 2;

Judge judge_of(double tolerance) { return {tolerance, std::max(deepest_shadow * tolerance, integral_rounding)}; }

Complex spherical_wave(Complex k, double distance, double z) {
  const double r = std::hypot(distance, z);
  return r > 0 ? std::exp(Complex(0, r) * k) / (4 * pi * r) : Complex(missing, missing);
}

/// Those of the strata, of the obstacles that hold a source or a point, and of a wave along the ground.
std::vector<Complex> carriers_of(const PlaneSampler& sampler, Complex k) {
  const auto media = sampler.media(k);
  std::set<std::size_t> regions;
  for (const Medium& stratum : media->strata()) regions.insert(stratum.region);
  for (const Location& location : sampler.locations()) regions.insert(location.region);
  for (const Emitter& emitter : sampler.emitters()) regions.insert(emitter.region);
  std::vector<Complex> carriers;
  for (const std::size_t region : regions) {
    if (is_wet(region)) carriers.push_back(media->of(region).k);
  }
  if (const Complex ground = media->outside().wall.value_or(0); (ground * k).imag() < 0 && is_finite(ground))
    carriers.push_back(k * std::sqrt(1.0 - ground * ground));
  return carriers;
}

}  // namespace

/// For each emitter and point, what needs no integral.
struct PointFields::Known {
  std::vector<Complex> amplitudes;  // of each emitter
  arma::cx_vec incident, given;     // the second is all of the field in its region that is no integral
  arma::vec errors;
};

PointFields::PointFields(const Context& context, const Problem& problem, const PlaneSampler& sampler,
                         std::vector<double> z, bool levels, const Extent& wavenumbers, bool many)
    : context_(context), problem_(problem), sampler_(sampler), z_(std::move(z)), levels_(levels) {
  z_.resize(sampler.locations().size());
  for (std::size_t e = 0; e < sampler.emitters().size(); ++e) {
    const Extent along = sampler.emitters()[e].along;
    if (is_integrated(e))
      farthest_ = greatest_of(
          z_, [&](double own) { return std::max(own - along.low, along.high - own); }, farthest_);
  }
  // In a room, waves run along z at real wavenumbers.
  if (many && sampler.is_free_of_k() && !sampler.setup().layout().has_room() && std::isfinite(sampler.shortest_path()))
    shared_.emplace(context, sampler, wavenumbers.high,
                    real_path(wavenumbers, reach(wavenumbers.high, problem.tolerance)),
                    plane_share * problem.tolerance);
}

bool PointFields::is_integrated(std::size_t emitter) const {
  const Emitter::Kind kind = sampler_.emitters()[emitter].kind;
  return kind == Emitter::Kind::point || kind == Emitter::Kind::wall;
}

AxialReach PointFields::reach(Complex k, double tolerance) const {
  return {sampler_.shortest_path(), sampler_.longest_path(), std::max(sampler_.spread(), 1 / length(k)), farthest_,
          spare_folds + std::log((1 + std::sqrt(length(k) * farthest_)) / tolerance)};
}

PointFields::Known PointFields::known_at(Complex k, Complex centre, double tolerance, Run& report) const {
  const std::size_t count = z_.size();
  const std::size_t rows = sampler_.hearings().size();
  const auto media = sampler_.media(k);
  if (std::ranges::any_of(media->all(), [](const Medium& one) { return one.flux_ratio.real() <= 0; }))
    sampler_.setup().root().fail(
        "sources in space are not built for a negative flux ratio, whose waves may run backwards along z");
  Known known{{}, arma::cx_vec(rows), arma::cx_vec(rows), arma::vec(rows)};
  std::optional<PlaneSample> upright;
  for (std::size_t e = 0; e < sampler_.emitters().size(); ++e) {
    const Emitter& emitter = sampler_.emitters()[e];
    known.amplitudes.push_back(emitter.kind == Emitter::Kind::line ? 0
                               : e < problem_.incident.size()      ? amplitude_at(problem_, e, centre)
                                                                   : 1);
    if (emitter.kind == Emitter::Kind::uniform_wall && !upright) {
      upright = sampler_.sample(k, k, std::max(plane_share * plane_share * tolerance, integral_rounding));
      if (report.unknowns == 0)
        std::tie(report.unknowns, report.method) = std::tie(upright->report.unknowns, upright->report.method);
      ++report.solves;
    }
    const Complex home = media->at_height(background, emitter.position.imag()).k;
    for (std::size_t i = 0, row = e * count; i < count && known.amplitudes[e] != 0.0; ++i, ++row) {
      const Hearing& hearing = sampler_.hearings()[row];
      const std::size_t region = sampler_.locations()[i].region;
      const double z = z_[i] - emitter.along.low;
      for (const Ray& ray : hearing.incident) {
        const Complex wave = ray.strength * spherical_wave(home, ray.distance, z);
        known.incident[row] += wave;
        known.errors[row] +=
            is_finite(wave) ? epsilon * (2 + length(home) * std::hypot(ray.distance, z)) * length(wave) : 0;
      }
      if (is_wet(region) && media->is_outside(region)) known.given[row] = known.incident[row];
      if (hearing.inside) known.given[row] = spherical_wave(media->of(region).k, *hearing.inside, z);
      if (emitter.kind != Emitter::Kind::uniform_wall) continue;
      known.given[row] = upright->parts(row, 0);
      known.errors[row] = upright->errors[e];
    }
  }
  return known;
}

// A source in a solid is not heard at all, which its integral would show only to its error.
HeardFields PointFields::combine(const Known& known, const AxialIntegrals& integrals) const {
  const std::size_t count = z_.size();
  const std::size_t runs = run_count(problem_);
  HeardFields fields{arma::cx_mat(count, runs), arma::cx_mat(count, runs), arma::mat(count, runs), integrals.reason};
  for (std::size_t row = 0; row < sampler_.hearings().size(); ++row) {
    const std::size_t e = row / count;
    const std::size_t i = row % count;
    const Emitter& emitter = sampler_.emitters()[e];
    const std::size_t region = sampler_.locations()[i].region;
    const bool outside = sampler_.setup().layout().is_outside(region);
    const bool hidden = emitter.kind == Emitter::Kind::point && !is_wet(emitter.region);
    const Complex amplitude = region == solid ? Complex(missing, missing) : known.amplitudes[e];
    if (amplitude == 0.0) continue;
    const Complex potential = integrals.values(row, 0);
    const Complex incident = known.incident[row] + integrals.values(row, 1);
    const Complex total = hidden ? 0 : potential + known.given[row] + (outside ? integrals.values(row, 1) : 0);
    fields.total(i, run_of(e)) += amplitude * total;
    fields.scattered(i, run_of(e)) +=
        amplitude * (outside && emitter.kind == Emitter::Kind::point && !hidden ? potential : total - incident);
    fields.errors(i, run_of(e)) +=
        length(known.amplitudes[e]) *
        (known.errors[row] + (hidden ? 0 : integrals.errors(row, 0)) + integrals.errors(row, 1));
  }
  return fields;
}

OutputErrors PointFields::outputs_of(const HeardFields& fields, std::size_t column) const {
  const auto all = [&](const arma::cx_mat& values) { return std::span(values.colptr(column), values.n_rows); };
  const double error = fields.errors.col(column).max();
  const double total = largest(all(fields.total));
  const double scattered = largest(all(fields.scattered));
  OutputErrors outputs{{{Site::points, Part::total}, total, error, std::max(total, scattered), 0, true}};
  if (scattered > 0)
    outputs.push_back({{Site::points, Part::scattered}, scattered, error, std::max(total, scattered), 0, true});
  return outputs;
}

// Each point's allowance is shared among its emitters, and their two parts.
arma::mat PointFields::allowances(const Known& known, const arma::cx_mat& integrals, double tolerance) const {
  const HeardFields fields = combine(known, {integrals, arma::mat(arma::size(integrals))});
  const Judge judge = judge_of(tolerance);
  const std::size_t count = z_.size();
  arma::mat allowed(arma::size(integrals), arma::fill::value(HUGE_VAL));
  const double sharing =
      static_cast<double>((problem_.coherent ? sampler_.emitters().size() : 1) * sampler_.parts()) * 1.05;
  for (std::size_t e = 0; e < sampler_.emitters().size(); ++e) {
    const std::size_t run = run_of(e);
    const Emitter& emitter = sampler_.emitters()[e];
    const bool hidden = emitter.kind == Emitter::Kind::point && !is_wet(emitter.region);
    const double common = -greatest_of(
        outputs_of(fields, run),
        [&](const OutputError& one) { return one.size > 0 ? -judge.allowance(one) : -HUGE_VAL; }, -HUGE_VAL);
    for (std::size_t i = 0; i < count && is_integrated(e) && known.amplitudes[e] != 0.0; ++i) {
      const double total = length(fields.total(i, run));
      const double incident = length(fields.total(i, run) - fields.scattered(i, run));
      double own = common;
      for (const double size : {total, incident}) {
        if (levels_ && size > 0)
          own = std::min(own, std::max(tolerance * size, judge.rounding * std::max(total, incident)));
      }
      allowed.row(e * count + i).fill(own / (sharing * length(known.amplitudes[e])));
      if (hidden) allowed(e * count + i, 0) = HUGE_VAL;
    }
  }
  return allowed;
}

// A wall is a row of points along z, whose cosines add up to a sinc.
void PointFields::add(std::span<const PathPoint> points, std::size_t first, const std::array<arma::cx_mat, 2>& parts,
                      const std::array<arma::mat, 2>& sizes, arma::cx_mat& sums, arma::mat& gains) const {
  arma::cx_vec weights(points.size());
  arma::vec magnitudes;
  std::array<double, 2> last{missing, missing};
  for (std::size_t j = 0; j < sums.n_rows; ++j) {
    const std::size_t e = (first + j) / z_.size();
    if (!is_integrated(e)) continue;
    const Extent along = sampler_.emitters()[e].along;
    if (const std::array own{z_[(first + j) % z_.size()] - along.middle(), along.spread()};
        own != std::exchange(last, own)) {
      for (std::size_t p = 0; p < points.size(); ++p) {
        const Complex h = points[p].axial;
        weights[p] =
            points[p].weight / pi * std::cos(h * own[0]) * (own[1] > 0 ? 2.0 * std::sin(h * own[1] / 2.0) / h : 1);
      }
      magnitudes = arma::abs(weights);
    }
    for (std::size_t part = 0; part < sampler_.parts(); ++part) {
      sums(j, part) += arma::dot(weights, parts[part].col(j));
      gains(j, 2 * part) += arma::dot(magnitudes, sizes[part].col(j));
    }
  }
}

HeardFields PointFields::at(Complex k, Complex centre, double tolerance, Run& report) {
  const Known known = known_at(k, centre, tolerance, report);
  const std::size_t rows = sampler_.hearings().size();
  if (!std::isfinite(sampler_.shortest_path()) ||
      std::ranges::none_of(tabulated(sampler_.emitters().size()), std::bind_front(&PointFields::is_integrated, this)))
    return combine(known, {arma::cx_mat(rows, 2), arma::mat(rows, 2)});
  std::optional<AxialTable> own;
  AxialTable& table =
      shared_ ? *shared_
              : own.emplace(context_, sampler_, k, deformed_path(carriers_of(sampler_, k), reach(k, tolerance)),
                            plane_share * tolerance);
  const AxialRule rule{.k = k, .in_plane_rate = sampler_.longest_path(), .axial_rate = farthest_};
  const AxialIntegrals integrals =
      table.integrate({rule, std::bind_front(&PointFields::add, this),
                       [&](const arma::cx_mat& values) { return allowances(known, values, tolerance); }});
  table.report_to(report);
  return combine(known, integrals);
}

void PointFields::write(const HeardFields& fields, std::size_t column, double tolerance, Run& run) const {
  run.field.total = arma::conv_to<std::vector<Complex>>::from(fields.total.col(column));
  run.field.scattered = arma::conv_to<std::vector<Complex>>::from(fields.scattered.col(column));
  OutputErrors outputs = outputs_of(fields, column);
  if (levels_) {
    OutputError level{
        .id = {Site::points, Part::level}, .size = decibels_per_neper, .terms = decibels_per_neper, .difference = true};
    std::vector<double> powers;
    for (std::size_t i = 0; i < z_.size(); ++i) {
      const double total = length(run.field.total[i]);
      const double incident = length(run.field.total[i] - run.field.scattered[i]);
      powers.insert(powers.end(), {total * total, incident * incident});
      if (!(total > 0)) continue;
      level.count(decibels_per_neper * fields.errors(i, column) / total);
      level.terms = std::max(level.terms, decibels_per_neper * incident / total);
    }
    set_levels(run, powers);
    outputs.push_back(level);
  }
  if (outputs[0].size == 0) outputs.erase(outputs.begin());
  const Judge judge = judge_of(tolerance);
  judge.report(outputs, 4 * epsilon, run);
  run.shortfall =
      judge.shortfall(outputs, run.error_estimate.value(),
                      fields.reason.empty() ? "that is the rounding of the sources' own waves" : fields.reason);
}

Extent PointFields::paths(std::size_t run, std::size_t point) const {
  Extent range;
  for (std::size_t e = 0; e < sampler_.emitters().size(); ++e) {
    if (run_of(e) != run) continue;
    const Hearing& hearing = sampler_.hearings()[e * z_.size() + point];
    const Extent along = sampler_.emitters()[e].along;
    std::vector<double> across = mapped(hearing.incident, &Ray::distance);
    for (const Extent& part : hearing.paths) {
      if (part.high > 0) across.insert(across.end(), {part.low, part.high});
    }
    for (const double distance : across) {
      for (const double z : {along.low, along.high, std::clamp(z_[point], along.low, along.high)})
        range.include(std::hypot(distance, z - z_[point]));
    }
  }
  return range;
}

}  // namespace littoral::detail
