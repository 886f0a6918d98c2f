#include "operators/vertex_recursion.hpp"

#include "media/exponent.hpp"
#include "operators/level_matrices.hpp"

namespace littoral::detail {

namespace {

using arma::cx_mat;

// Stopping at a share h of the zone leaves these errors, which tests/components/vertex_test.cpp calibrates:
//   10^-spared h^min(2 lambda, 1) outside the zone, where spared = min(6 lambda - 0.5, 3.5);
//   10^-leak_digits h^lambda there too, as the last level does not quite conserve the flux;
//   10^-tip_digits h^lambda at the vertex itself.
constexpr double leak_digits = 4.6;
constexpr double interface_leak_digits = 3.7;  // through an interface with a combined layer on each side
constexpr double tip_digits = 1.5;
double spared_digits(double lambda) { return std::min(6 * lambda - 0.5, 3.5); }
double bits_of(double digits) { return digits * std::numbers::ln10 / std::numbers::ln2; }

/// So many levels beyond those that the digits take, the operator is the same on each but for its scale.
constexpr double similar_beyond = 14;
constexpr double doubling_cost = 24;       // in levels, of starting to double
constexpr double least_exponent = 1e-7;    // the zeros are found to this accuracy, so less may be 0
constexpr double prediction_margin = 2.5;  // digits, as the large entries of a hypersingular row cancel
constexpr double rounding_floor = 4e-15;   // of an assembled level, which no prediction can beat

/// An operator's exponents are not known, so its levels are doubled until R changes no more, or only by the rounding
/// that doubling magnifies. So many serve exponents down to 1e-4.
constexpr int until_settled = std::numeric_limits<int>::max();
constexpr int most_doublings = 20;
constexpr double settled_change = 1e-8;
constexpr double settled_digits = 3;    // that the mesh has to spare, if that allows more
constexpr double settled_share = 1e-3;  // of the greatest change; a slow mode makes the first ones rise

/// Appends a sector that begins at a heading, cut where an interface passes through it.
void add_across_ground(const Media& media, std::size_t face, double heading, Sector sector,
                       std::vector<Sector>& sectors) {
  const double end = heading + sector.angle;
  while (heading < end - sharpest_angle / 2) {
    const double turns = std::floor((heading + sharpest_angle / 2) / pi);
    const double next = std::min((turns + 1) * pi, end);
    sectors.push_back({next - std::exchange(heading, next),
                       media.material(std::fmod(turns, 2) == 0 ? face : face + 1).flux_ratio,
                       std::exchange(sector.first_arm, Condition::Type::penetrable)});
  }
}

/// At a foot on an interface the density also has the exponents of the two media in what each outer sector leaves.
double complement_exponent(const Layout& layout, const Media& media, const Vertex& vertex) {
  constexpr double least = 1e-3;  // at which the depth is capped, for a density that makes no field
  double lambda = 1;
  for (std::size_t a = 0; a < vertex.arms.size() && vertex.arms.size() > 1; ++a) {
    const Arm& arm = vertex.arms[a];
    if (!layout.is_outside(layout.chains()[arm.curve].regions[arm.left()])) continue;
    std::vector<Sector> sectors{{vertex.angle(a), {}, Condition::Type::neumann}};
    add_across_ground(media, layout.interface_of(vertex).value(), arm.heading + vertex.angle(a),
                      {two_pi - vertex.angle(a), {}, Condition::Type::neumann}, sectors);
    lambda = std::min(lambda, leading_exponent(sectors));
  }
  return std::max(lambda, least);
}

std::vector<Sector> sectors_of(const Layout& layout, const Media& media, const Vertex& vertex) {
  std::vector<Sector> sectors;
  const std::optional<std::size_t> interface = layout.interface_of(vertex);
  for (std::size_t a = 0; a < vertex.arms.size(); ++a) {
    const Arm& arm = vertex.arms[a];
    const Chain& chain = layout.chains()[arm.curve];
    const std::size_t region = chain.regions[arm.left()];
    Sector sector{vertex.angle(a)};
    if (is_wet(region)) sector.flux_ratio = media.material(region).flux_ratio;
    if (chain.condition != none) sector.first_arm = media.wall(chain)->type;
    // Close enough to a vertex, the terms of a sheet that have no derivative vanish beside the others.
    if (const std::optional<Sheet> sheet = media.sheet(chain))
      sector.first_arm = sheet->continuous ? Condition::Type::penetrable : Condition::Type::neumann;
    if (interface && layout.is_outside(region)) {
      add_across_ground(media, *interface, arm.heading, sector, sectors);
    } else {
      sectors.push_back(sector);
    }
  }
  if (interface || !layout.is_foot(vertex)) return sectors;
  // The arms run from heading 0 to pi. The ground is a wall on any side where no arm lies along it.
  const Condition::Type ground = wall_of(media.outside().wall.value()).type;
  const auto elevation = [](const Arm& arm) { return std::abs(arm.heading); };
  const auto [first, last] = std::ranges::minmax_element(vertex.arms, {}, elevation);
  const auto end = static_cast<std::size_t>(last - vertex.arms.begin());
  std::rotate(sectors.begin(), sectors.begin() + static_cast<std::ptrdiff_t>(end) + 1, sectors.end());
  sectors.back().angle = pi - elevation(*last);
  if (sectors.back().angle < sharpest_angle / 2) sectors.back().flux_ratio.reset();
  sectors.push_back({pi, {}, ground});
  const std::size_t before = layout.chains()[first->curve].regions[first->right()];
  if (is_wet(before)) sectors.push_back({elevation(*first), media.material(before).flux_ratio, ground});
  return sectors;
}

/// The map R -> a + b (1 + R c)^-1 R d. Such maps compose by Redheffer's star product.
struct Fraction {
  cx_mat a, b, c, d;

  [[nodiscard]] cx_mat of(const cx_mat& r) const { return a + b * solved(r, r * d); }

  [[nodiscard]] Fraction squared() const {
    const cx_mat both = solved(a, arma::join_rows(a * d, b));
    const cx_mat wad = both.head_cols(d.n_cols);
    const cx_mat wb = both.tail_cols(b.n_cols);
    return {a + b * wad, b * wb, c + d * (c * wb), d * (d - c * wad)};
  }

 private:
  [[nodiscard]] cx_mat solved(const cx_mat& r, const cx_mat& sides) const {
    cx_mat x;
    if (!arma::solve(x, arma::eye<cx_mat>(arma::size(r)) + r * c, sides,
                     arma::solve_opts::fast + arma::solve_opts::no_approx))
      x = sides * missing;
    return x;
  }
};

/// R after ever more steps, once the integrals over the outer panels of what it makes of constants have settled. R as a
/// whole need not: in an equation of the first kind, data that jump at the vertex have infinite energy.
std::optional<cx_mat> settled(Fraction step, const cx_mat& start, const VertexZone& zone, double digits) {
  const cx_mat constants = zone.constants();
  const arma::vec weights = zone.outer_weights();
  const auto weighted = [&](const cx_mat& r) {
    return scaled(r.tail_rows(zone.annulus()) * arma::join_cols(constants, constants), weights, {1});
  };
  const double enough = std::max(settled_change, std::pow(10, settled_digits - digits));
  cx_mat r = step.of(start);
  cx_mat best;
  Extent changes;
  for (int i = 0; i < most_doublings; ++i) {
    step = step.squared();
    const cx_mat next = step.of(start);
    const double change = arma::abs(constants.st() * weighted(next - r)).max() / arma::norm(weighted(next), 1);
    if (change < changes.low) best = r;
    const bool rounding = change > changes.low && changes.low < settled_share * changes.high;
    changes.include(change);
    if (change < std::pow(10, -digits) || (rounding && changes.low < enough)) break;
    r = next;
  }
  return changes.low < enough ? std::optional(best) : std::nullopt;
}

}  // namespace

double field_exponent(const Layout& layout, const Media& media, const Vertex& vertex) {
  double lambda = 1;
  for (std::size_t field = 0; field < media.fields(); ++field)
    lambda = std::min(lambda, leading_exponent(sectors_of(layout, media.part(field), vertex)));
  return lambda;
}

// The density has the field's exponents, and those of each region's complement, pi / (2 pi - angle).
double VertexRecursion::depth_for(const Layout& layout, const Equations& equations, const Vertex& vertex,
                                  NearNeeds wanted) const {
  const Media& media = equations.media();
  const std::vector<Sector> sectors = sectors_of(layout, media, vertex);
  double lambda = field_exponent(layout, media, vertex);
  if (lambda < least_exponent) {
    key_.fail(
        "no field of finite energy exists at its corner {}: the ratio of the flux ratios there is negative, real and "
        "in the critical range for that angle. Give the material some loss, or round the corner",
        place_);
  }
  for (const Sector& sector : sectors) {
    if (sector.flux_ratio) lambda = std::min(lambda, pi / std::max(sector.angle, two_pi - sector.angle));
  }
  if (layout.is_foot(vertex)) lambda = std::min(lambda, 0.5);  // whatever the angles are with the image
  if (layout.interface_of(vertex)) lambda = std::min(lambda, complement_exponent(layout, media, vertex));
  const bool corner = !layout.is_foot(vertex) && vertex.arms.size() == 2 &&
                      vertex.arms[0].forward != vertex.arms[1].forward &&
                      layout.original(vertex.arms[0].curve) == layout.original(vertex.arms[1].curve);
  const double sharpness = corner ? std::min(pi * (1 / lambda - 1), 1.0) : 1;
  const bool leaks = std::ranges::any_of(zone_.arms(), [&](const VertexZone::ZoneArm& arm) {
    const Chain& chain = *arm.mesh->chain;
    return (chain.condition == none || media.sheet(chain)) && equations.formulation(*arm.mesh).hypersingular;
  });
  const double blunt = std::log2(sharpness + 1e-300);
  const double bits = bits_of(digits_ - spared_digits(lambda));
  // Where only the curvature jumps, the error falls as h^2.
  const double for_mode = std::max({(bits + blunt) / std::min(2 * lambda, 1.0), bits / 2, 1.0});
  const double for_flux = (bits_of(digits_ - (leaks ? interface_leak_digits : leak_digits)) + blunt) / lambda;
  const double at_tip = std::max((bits_of(digits_ - tip_digits) + blunt) / lambda, bits_of(digits_ - tip_digits) / 2);
  // The field is smaller there by the power lambda of that share, and its gradient is not. That of a net flux grows
  // only as a logarithm, and on a hard wall each level that is not needed adds its rounding to that flux.
  const double closer = -std::log2(wanted.closest);
  const double more = wanted.gradient ? closer : closer / 2;
  const double more_for_flux =
      wanted.gradient ? more : std::min(more, std::log2(1 + closer * std::numbers::ln2) / lambda);
  const double at_target = std::max({for_mode + more, for_flux + more_for_flux, closer + 2});
  return std::max({for_mode, for_flux, std::min(at_tip, at_target), static_cast<double>(wanted.levels)});
}

VertexRecursion::VertexRecursion(const Context& context, const Scene& scene, const Equations& equations,
                                 const Vertex& vertex, NearNeeds wanted)
    : zone_(context, equations, vertex),
      key_(scene.layout.outlines().key(scene.layout.chains()[vertex.arms[0].curve].outline)),
      place_(describe_point(vertex.position, zone_.length())),
      digits_(equations.discretisation().precision().digits) {
  const Media& media = equations.media();
  const double depth = media.of_operators() ? HUGE_VAL : depth_for(scene.layout, equations, vertex, wanted);
  const double closer = -std::log2(wanted.closest);
  double phase = 0;  // across the zone, which only a skin makes large
  for (const VertexZone::ZoneArm& arm : zone_.arms()) {
    for (const Side& side : equations.formulation(*arm.mesh).sides) {
      for (const Medium& source : media.is_outside(side.medium.region) && media.outside().stratified()
                                      ? media.strata()
                                      : media.reaching(side.medium.region))
        phase = std::max(phase, length(media.of(source.region).k) * zone_.length());
    }
  }
  const std::vector<double>& faces = scene.layout.stratification().faces;
  for (std::size_t j = 1; j < faces.size(); ++j) phase = std::max(phase, zone_.length() / (faces[j - 1] - faces[j]));
  // Levels that are doubled cannot be expanded, so they begin below any target that is not the vertex itself.
  constexpr double deepest_target = 64;  // halvings, beyond which a target rounds to the vertex
  const double similar =
      std::max(bits_of(std::max(digits_ - tip_digits, 0.0)) + similar_beyond + std::log2(std::max(phase, 1.0)),
               closer < deepest_target ? closer + 3 : 0);
  levels_ = static_cast<std::size_t>(depth > similar + doubling_cost ? similar : depth);
  if (depth > similar + doubling_cost)
    doublings_ = std::isinf(depth) ? until_settled : static_cast<int>(std::ceil(std::log2(depth - similar)));
}

cx_mat VertexRecursion::inverse(const cx_mat& matrix) const {
  const arma::vec rows = row_equilibration(matrix);
  cx_mat result;
  if (!arma::inv(result, scaled(matrix, rows, {1})) || !result.is_finite())
    key_.fail("the equation at its corner {} is singular", place_);
  return scaled(std::move(result), {1}, rows);
}

// All levels below this one have the same matrices, except for a constant that the logarithm of the kernel adds
// from one to the next. Their steps are one map, which is squared again and again.
cx_mat VertexRecursion::deepest() const {
  const cx_mat plain = zone_.matrix(levels_);
  if (doublings_ < 0) return inverse(plain);
  const arma::uword m = zone_.annulus();
  const arma::span inner(0, 2 * m - 1);
  const arma::span outer(2 * m, 3 * m - 1);
  const cx_mat split = zone_.split_matrix(levels_);
  const cx_mat d_inverse = inverse(split(outer, outer));
  const cx_mat ud = split(inner, outer) * d_inverse;
  const cx_mat identity = arma::eye<cx_mat>(2 * m, 2 * m);
  Fraction step{arma::zeros<cx_mat>(2 * m, 2 * m),
                arma::join_cols(zone_.restricted(identity), -d_inverse * split(outer, inner)),
                zone_.matrix(levels_ + 1) - plain - ud * split(outer, inner),
                arma::join_rows(zone_.times_interpolation(identity), -ud)};
  step.a.submat(m, m, 2 * m - 1, 2 * m - 1) = d_inverse;
  const cx_mat start = inverse(plain);
  if (doublings_ != until_settled) {
    for (int i = 0; i < doublings_; ++i) step = step.squared();
    return step.of(start);
  }
  if (const auto r = settled(step, start, zone_, digits_)) return *r;
  key_.fail("the operator has no limit at its corner {}: no density there has finite energy, or it is singular",
            place_);
}

// With the split matrix [R^-1 U; V D] in the order inner, outer, the outer annulus is eliminated last.
cx_mat VertexRecursion::run(std::span<Step> steps) const {
  const arma::uword m = zone_.annulus();
  const arma::span inner(0, 2 * m - 1);
  const arma::span outer(2 * m, 3 * m - 1);

  const LevelMatrices matrices(zone_, levels_, std::max(std::pow(10, -digits_ - prediction_margin), rounding_floor));
  cx_mat r = deepest();
  for (std::size_t level = levels_; level-- > 0;) {
    const cx_mat split = matrices[level];
    const cx_mat u = split(inner, outer);
    const cx_mat v = split(outer, inner);
    const cx_mat ru = r * u;
    const cx_mat rp = zone_.times_interpolation(r);
    const cx_mat schur = inverse(split(outer, outer) - v * ru);
    const cx_mat on_outer = arma::join_rows(-schur * (v * rp), schur);
    cx_mat on_inner = -zone_.restricted(ru) * on_outer;
    on_inner.head_cols(m) += zone_.restricted(rp);
    if (level < steps.size()) {
      steps[level] = {on_outer, -u * on_outer, level + 1 == steps.size() ? r : cx_mat()};
      steps[level].inner_data.head_cols(m) += zone_.times_interpolation(arma::eye<cx_mat>(2 * m, 2 * m));
    }
    r = arma::join_cols(on_inner, on_outer);
  }
  return r;
}

cx_mat VertexRecursion::block() const { return inverse(run({})); }

std::vector<cx_mat> VertexRecursion::expand(const cx_mat& compressed, std::size_t depth) const {
  std::vector<Step> steps(depth);
  const arma::vec one{1};
  cx_mat data = inverse(run(steps)) * scaled(compressed, 1 / zone_.column_scales(0), one);
  std::vector<cx_mat> annuli;
  for (const Step& step : steps) {
    annuli.push_back(scaled(step.outer * data, zone_.column_scales(annuli.size()), one));
    data = step.inner_data * data;
  }
  const cx_mat last = scaled(steps.back().inner_r * data, zone_.column_scales(depth), one);
  annuli.emplace_back(last.tail_rows(zone_.annulus()));
  annuli.emplace_back(last.head_rows(zone_.annulus()));
  return annuli;
}

}  // namespace littoral::detail
