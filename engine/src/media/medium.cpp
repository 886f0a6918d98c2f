#include "media/medium.hpp"

#include "media/layers.hpp"

namespace littoral::detail {

GreenFunction::GreenFunction(Loaded<sdk::Kernel> plugin)
    : kernel(std::move(plugin)),
      terms(kernel.guard([&] { return kernel->terms(); })),
      fast_summation(kernel.guard([&] { return sdk::ability_of<sdk::FastSummation>(*kernel.object); })) {
  if (terms < 1 || terms > 64) kernel.guard.fail("it must have from 1 to 64 terms");
  kernel.guard([&] {
    if (const auto* ability = sdk::ability_of<sdk::Ground>(*kernel.object)) ground = ability->admittance();
    substrate = sdk::ability_of<sdk::Substrate>(*kernel.object);
  });
  if (ground && !(ground->real() >= 0))
    kernel.guard.fail("its ground's admittance has a negative real part, or is NaN");
}

namespace {

GreenFunction part_of(const GreenFunction& above, bool targets_below, bool sources_below) {
  Loaded<sdk::Kernel> part = above.kernel;
  part.object = {part.object, part.guard([&] { return &above.substrate->between(targets_below, sources_below); })};
  GreenFunction green(std::move(part));
  if (targets_below == sources_below) return green;
  if (green.terms != 1) green.kernel.guard.fail("between its two sides it must have one term");
  green.mirrors.emplace_back();
  return green;
}

}  // namespace

Underground::Underground(GreenFunction& above)
    : index(above.kernel.guard([&] { return above.substrate->index(); })),
      flux_ratio(above.kernel.guard([&] { return above.substrate->flux_ratio(); })),
      below(part_of(above, true, true)),
      upwards(part_of(above, false, true)),
      downwards(part_of(above, true, false)) {
  if (!has_finite_sum(std::array{index, 1.0 / index, flux_ratio, 1.0 / flux_ratio, 1.0 / (1.0 + flux_ratio)}))
    above.kernel.guard.fail("its substrate's index or flux ratio is not valid");
  above.other = &below;
  above.across = &upwards;
  below.other = &above;
  below.across = &downwards;
}

Position GreenFunction::singular_point(int term, const Position& target) const {
  if (term == 0) return target;
  return {to_vec(kernel.guard([&] { return kernel->singular_point(term, to_point(target.high)); })),
          std::ssize(maps) > term ? maps[static_cast<std::size_t>(term)](target.low) : Vec()};
}

double GreenFunction::clearance(Vec point) const {
  const double value = kernel.guard([&] { return kernel->clearance(to_point(point)); });
  if (std::isnan(value)) kernel.guard.fail("it returned NaN");
  return value;
}

void GreenFunction::find_mirrors(Vec near, double scale) {
  const Medium medium{0, this, 1 / scale};
  KernelEvaluator evaluator;
  const double step = std::max(length(near), scale);
  const Vec n_x = std::polar(1.0, 0.4);  // any directions will do that have no symmetry
  const Vec n_y = std::polar(1.0, 1.9);
  const Vec gap = std::polar(std::min(scale, clearance(near) / 2), 0.9);
  for (int term = 0; term < terms; ++term) {
    const auto image = [&](Vec shift) {
      const Vec moved = singular_point(term, {near + step * shift}) - singular_point(term, {near});
      return moved / length(moved);
    };
    const Mirror mirror{image(1), image({0, 1})};
    const auto layers = [&](Vec at_target, Vec at_source, const Functional& functional) {
      const Samples pair{{gap.real()}, {gap.imag()}, {at_source.real()}, {at_source.imag()}, {1}, {}};
      const Response response = evaluator.respond(medium, term, {near}, at_target, functional, pair);
      return std::array{response.charge[0], response.dipole[0]};
    };
    const Complex normal = layers(n_x, n_y, {0, 1})[1];
    const Complex along = layers(tangent_of(n_x), tangent_of(n_y), {0, 1})[1];
    const Complex rest = medium.k * medium.k * layers(n_x, n_y, {1, 0})[0] * dot(mirror(n_x), n_y);
    const bool holds =
        std::abs(normal + mirror.determinant() * along - rest) <= 1e-12 * (std::abs(normal) + std::abs(along));
    mirrors.push_back(holds ? std::optional(mirror) : std::nullopt);
    maps.push_back(mirror);
    const Complex value = layers(n_x, n_y, {1, 0})[0];
    const Vec to_image = near - singular_point(term, {near - gap}).high;
    const Samples direct{{to_image.real()}, {to_image.imag()}, {1}, {0}, {1}, {}};
    const Complex ratio = value / evaluator.respond(medium, 0, {near}, n_x, {1, 0}, direct).charge[0];
    only_images =
        only_images && substrate == nullptr && std::abs(ratio * ratio - 1.0) < 1e-12 * (1 + length(near) / scale);
  }
}

}  // namespace littoral::detail
