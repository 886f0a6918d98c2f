#include "media/kernel_adapter.hpp"

#include <fmt/format.h>
#include "littoral/sdk/ground.hpp"
#include "media/layers.hpp"

namespace littoral::detail {
namespace {

GreenFunction green_of(Loaded<sdk::Kernel> kernel) {
  GreenFunction green{std::move(kernel)};
  green.name = name_in(green.kernel.description);
  green.terms = green.kernel.guard([&] { return green.kernel->terms(); });
  green.fast_summation = green.kernel.ability<sdk::FastSummation>();
  if (green.terms < 1 || green.terms > 64) green.kernel.guard.fail("it must have from 1 to 64 terms");
  return green;
}

void add_green(Loaded<sdk::Kernel> kernel, bool across, Surroundings& surroundings) {
  GreenFunction& green = surroundings.greens.emplace_back(green_of(std::move(kernel)));
  green.only_images = false;
  if (across && green.terms != 1) green.kernel.guard.fail("between two strata it must have one term");
  if (across) green.mirrors.emplace_back();
}

void add_stack(const sdk::Layering& layering, std::span<const sdk::FlatLayer> layers, Surroundings& surroundings) {
  const Loaded<sdk::Kernel>& kernel = surroundings.kernel;
  const std::shared_ptr<const sdk::Stack> made = kernel.guard([&] { return layering.under(layers); });
  if (!made) kernel.guard.fail("it made no stack");
  // The first keeps its library loaded.
  const auto both = std::make_shared<const std::pair<decltype(kernel.object), decltype(made)>>(kernel.object, made);
  surroundings.stack = {{both, made.get()}, kernel.guard, kernel.description, {}, kernel.provenance};
  const std::size_t count = surroundings.strata.size();
  for (std::size_t pair = 0; pair < count * count; ++pair) {
    Loaded<sdk::Kernel> part = kernel;
    part.object = {both, kernel.guard([&] { return &made->between(pair / count, pair % count); })};
    add_green(std::move(part), pair / count != pair % count, surroundings);
    GreenFunction& green = surroundings.greens.back();
    green.exact = green.kernel.ability<sdk::ExactHeight>();
    if (green.exact == nullptr)
      kernel.guard.fail(fmt::format("the kernels of its stack lack the ability {}", sdk::ExactHeight::id));
  }
}

Surroundings surroundings_of(const Loaded<sdk::Kernel>& kernel, std::span<const sdk::FlatLayer> layers, bool periodic) {
  Surroundings surroundings{.kernel = kernel};
  if (const auto* ground = kernel.ability<sdk::Ground>())
    surroundings.wall = kernel.guard([&] { return ground->admittance(); });
  const auto* substrate = kernel.ability<sdk::Substrate>();
  const auto add_stratum = [&](Complex index, Complex flux_ratio) {
    surroundings.strata.push_back({Condition::Type::penetrable, 0, index, flux_ratio});
    if (!has_finite_sum(std::array{index, 1.0 / index, flux_ratio, 1.0 / flux_ratio,
                                   1.0 / (surroundings.strata.end()[-2].flux_ratio + flux_ratio)}))
      kernel.guard.fail("its substrate's index or flux ratio is not valid");
  };
  Stratification& flat = surroundings.stratification;
  if (surroundings.wall || substrate != nullptr || !layers.empty()) flat.faces = {0};
  for (const auto& [bottom, index, flux_ratio] : layers) {
    add_stratum(index, flux_ratio);
    flat.faces.push_back(bottom);
  }
  if (substrate != nullptr) {
    add_stratum(kernel.guard([&] { return substrate->index(); }),
                kernel.guard([&] { return substrate->flux_ratio(); }));
  } else if (!surroundings.wall && !layers.empty()) {
    add_stratum(1, 1);
  }
  flat.strata = surroundings.strata.size();
  const auto* layering = kernel.ability<sdk::Layering>();
  if (layering != nullptr && (surroundings.stratified() ||
                              (surroundings.wall && (periodic || wall_of(*surroundings.wall).has_admittance())))) {
    add_stack(*layering, layers, surroundings);
  } else if (substrate != nullptr) {
    for (const auto& sides :
         {std::pair(false, false), std::pair(false, true), std::pair(true, false), std::pair(true, true)})
      add_green(kernel.part(kernel.guard([&] { return &substrate->between(sides.first, sides.second); })),
                sides.first != sides.second, surroundings);
  } else {
    surroundings.greens = {green_of(kernel)};
  }
  return surroundings;
}

/// A pair of points that has no symmetry, and what a term makes of it.
class TrialPair {
 public:
  TrialPair(const Medium& medium, int term, Vec near, double scale)
      : gap(std::polar(std::min(scale, medium.green->clearance(near) / 2), 0.9)),
        medium_(medium),
        term_(term),
        near_(near) {}

  /// For a charge and for a dipole.
  std::array<Complex, 2> respond(Vec at_target, Vec at_source, const Functional& functional) {
    const Samples pair{{gap.real()}, {gap.imag()}, {at_source.real()}, {at_source.imag()}, {1}, {}};
    const Response response = evaluator_.respond(medium_, term_, {near_}, at_target, functional, pair);
    return {response.charge[0], response.dipole[0]};
  }

  Vec gap;

 private:
  const Medium& medium_;
  int term_;
  Vec near_;
  KernelEvaluator evaluator_;
};

// A term can be integrated by parts if it obeys Maue's identity, and is a mirror image if it is plus or minus the
// first.
void sample_symmetries(GreenFunction& green, Vec near, double scale, Complex k, bool tested = true) {
  const Medium medium{0, &green, k};
  green.mirrors.clear();
  green.faces.clear();
  green.maps.clear();
  const double step = std::max(length(near), scale);
  for (int term = 0; term < green.terms; ++term) {
    const auto image = [&](Vec shift) {
      const Vec moved = green.singular_point(term, {near + step * shift}) - green.singular_point(term, {near});
      return moved / length(moved);
    };
    const Mirror mirror{image(1), image({0, 1})};
    const bool level = term > 0 && green.exact != nullptr && mirror.determinant() < 0;
    green.mirrors.push_back(tested && obeys_maue(medium, term, mirror, near, scale) ? std::optional(mirror)
                                                                                    : std::nullopt);
    green.faces.push_back(level ? std::optional(green.singular_point(term, {}).high.imag() / 2) : std::nullopt);
    green.maps.push_back(mirror);
    if (!green.only_images) continue;
    TrialPair further(medium, term, near, scale);
    TrialPair direct(medium, 0, near, scale);
    direct.gap = green.singular_point(term, {near}).high - (near - further.gap);
    const Complex ratio = further.respond(1, 1, {1, 0})[0] / direct.respond(1, 1, {1, 0})[0];
    green.only_images = std::abs(ratio * ratio - 1.0) < 1e-12 * (1 + length(near) / scale);
  }
}

/// A kernel that has none throws. If that is a fault instead, it shows once a far field is asked for.
bool gives_far_field(const GreenFunction& green, Vec near, double scale) {
  Nodes source;
  source.add({near});
  const std::array strength{Complex(1)};
  std::array<Complex, 1> pattern;
  try {
    green.kernel.guard(
        [&] { green.kernel->far_field(1 / scale, source.points(), strength, strength, std::array{pi / 2}, pattern); });
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

bool obeys_maue(const Medium& medium, int term, const Mirror& mirror, Vec near, double scale) {
  const Vec n_x = std::polar(1.0, 0.4);  // any directions will do that have no symmetry
  const Vec n_y = std::polar(1.0, 1.9);
  TrialPair pair(medium, term, near, scale);
  const Complex normal = pair.respond(n_x, n_y, {0, 1})[1];
  const Complex along = pair.respond(tangent_of(n_x), tangent_of(n_y), {0, 1})[1];
  const Complex rest = medium.k * medium.k * pair.respond(n_x, n_y, {1, 0})[0] * dot(mirror(n_x), n_y);
  return std::abs(normal + mirror.determinant() * along - rest) <= 1e-12 * (std::abs(normal) + std::abs(along));
}

Surroundings adapt_kernel(const Loaded<sdk::Kernel>& kernel, std::span<const Coat> layers, bool periodic) {
  double bottom = 0;
  std::vector<sdk::FlatLayer> flat;
  for (const auto& [thickness, material] : layers)
    flat.push_back({bottom -= thickness, material.index, material.flux_ratio});
  Surroundings surroundings = surroundings_of(kernel, flat, periodic);
  if (!(surroundings.wall.value_or(0).real() >= 0))
    kernel.guard.fail("its ground's admittance has a negative real part, or is NaN");
  return surroundings;
}

std::optional<Surroundings> in_plane(const Surroundings& upright, const Axial& axial, const Key& key) {
  const GreenFunction& green = upright.green();
  Loaded<sdk::Kernel> kernel = upright.kernel;
  const auto* oblique = axial.upright() ? nullptr : kernel.ability<sdk::Oblique>();
  if (axial.upright() || (oblique == nullptr && green.only_images && green.mirrors[0])) return std::nullopt;
  // Free space and a mirror serve as they are, under layers too.
  const bool is_plain = upright.stack && kernel.ability<sdk::Substrate>() == nullptr &&
                        !wall_of(upright.wall.value_or(0)).has_admittance();
  if (oblique == nullptr && !is_plain)
    key.fail("{} cannot serve fields that vary along z: it is more than mirror images, and lacks the ability {}",
             kernel.description, sdk::Oblique::id);
  if (oblique != nullptr) {
    const std::shared_ptr<const sdk::Kernel> made = kernel.guard([&] { return oblique->in_plane(axial.cosine); });
    if (!made) kernel.guard.fail("it made no kernel for a field that varies along z");
    // The first keeps its library loaded.
    kernel.object = {std::make_shared<const std::pair<decltype(made), decltype(made)>>(upright.kernel.object, made),
                     made.get()};
  }
  std::vector<sdk::FlatLayer> layers;
  for (std::size_t j = 1; j < upright.stratification.faces.size(); ++j)
    layers.push_back({upright.stratification.faces[j], axial.in_plane(upright.strata[j].index) / axial.cosine,
                      upright.strata[j].flux_ratio});
  Surroundings tilted = surroundings_of(kernel, layers, static_cast<bool>(upright.stack));
  if (tilted.strata.size() != upright.strata.size()) kernel.guard.fail("its kernel for the plane has other abilities");
  tilted.indices_in_plane = mapped(tilted.strata, &Condition::index);
  tilted.strata = upright.strata;
  tilted.wall = upright.wall;
  return tilted;
}

// Each side is tried at a wavenumber with the phase that it will have, as a ground may refuse others.
void find_symmetries(Surroundings& surroundings, std::span<const Vec> points, double scale, Complex cosine) {
  const auto trial = [&](Complex index) { return outgoing(index * cosine) / (length(index * cosine) * scale); };
  const auto clearance = [&](Vec point) { return surroundings.green().clearance(point); };
  const Vec near =
      points.empty() || surroundings.has_ground() ? Vec(0, scale) : std::ranges::max(points, {}, clearance);
  sample_symmetries(surroundings.greens.front(), near, scale, trial(1));
  surroundings.greens.front().has_far_field = gives_far_field(surroundings.green(), near, scale);
  if (!surroundings.stratified()) return;
  const std::vector<Complex>& in_plane = surroundings.indices_in_plane;
  sample_symmetries(surroundings.greens.back(), std::conj(near), scale,
                    trial(in_plane.empty() ? surroundings.strata.back().index : in_plane.back()));
}

void find_symmetries(Surroundings& surroundings, const Layout& layout, Complex k) {
  const Stratification& flat = surroundings.stratification;
  for (std::size_t j = 0; j < flat.strata; ++j) {
    const Complex own = outgoing(
        (surroundings.indices_in_plane.empty() ? surroundings.strata[j].index : surroundings.indices_in_plane[j]) * k);
    const double scale = std::min(1 / length(own), 0.4 * (flat.top_of(j) - flat.bottom_of(j)));
    sample_symmetries(surroundings.greens[j * (flat.strata + 1)], {0, j == background ? scale : flat.top_of(j) - scale},
                      scale, own, !layout.regions()[j].chains.empty());
  }
}

// Three points fix each image.
std::vector<double> domain_signature(const Surroundings& surroundings) {
  const GreenFunction& green = surroundings.green();
  std::vector<double> numbers{static_cast<double>(surroundings.strata.size()), surroundings.wall ? 1.0 : 0.0,
                              green.fast_summation != nullptr ? 1.0 : 0.0};
  std::ranges::copy(surroundings.stratification.faces, std::back_inserter(numbers));
  for (const Vec point : {Vec(0, 0), Vec(1, 0), Vec(0, 1)}) {
    numbers.push_back(green.clearance(point));
    for (const Vec image : green.images(point)) numbers.insert(numbers.end(), {image.real(), image.imag()});
  }
  return numbers;
}

}  // namespace littoral::detail
