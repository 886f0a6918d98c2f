#include "studies/guide.hpp"

#include "studies/continued_operator.hpp"

namespace littoral::detail {

namespace {

constexpr double reach_in_folds = 10;  // of an evanescent kernel
/// Of a branch point from a box's centre, in its radii. A root then turns by under 45 degrees within it.
constexpr double branch_clearance = 1.1;
constexpr double widest_cladding_view = 5;  // a contour's edge over its distance from the branch point
constexpr double most_entire_folds = 6;     // by which a kernel that has no branch point may grow across its region
constexpr double search_resolves = 1e-6;    // of an index; closer to the cladding's, a mesh needs more digits
constexpr double index_spared_by_loss = 3;  // as an index errs far less than the entries that cancel
constexpr double greatest_size = 1e4;       // of the z that a relative error of the index stands for

}  // namespace

Guide::Guide(std::shared_ptr<const Setup> given, double k, double knee)
    : Family(std::move(given)),
      nominal_(k),
      k_(k * setup->dispersion.scale().real()),
      knee_(knee),
      outer_(setup->layout().outermost()),
      contrast_digits_(std::log10(contrast_of(*setup))) {
  const auto media = setup->media(k);
  for (const Medium& medium : media->part(0).all()) {
    const Region& region = setup->layout().regions()[medium.region];
    indices_.push_back(media->material(medium.region).index);
    spans_.push_back(region.chains.empty() ? 0 : medium.green->with_images(region.box).longer_edge());
  }
  lossless_ = media->is_lossless();
}

std::optional<Complex> Guide::cladding() const {
  return is_wet(outer_) ? std::optional(indices_[outer_]) : std::nullopt;
}

Complex Guide::decay(Complex z) const { return Knee{knee_}.value(z); }

double Guide::variable_at(double index) const {
  const double outer = cladding().value().real();
  return Knee{knee_}.variable_at(std::sqrt((index - outer) * (index + outer)));
}

Complex Guide::value(Complex z) const {
  return knee_ == 0 ? z : std::sqrt(indices_[outer_] * indices_[outer_] + decay(z) * decay(z));
}

Complex Guide::slope(Complex z) const { return knee_ == 0 ? 1 : decay(z) / value(z) * Knee{knee_}.slope(z); }

double Guide::size(Complex z) const {
  return std::min(std::max(length(value(z)), 1.0) / length(slope(z)), knee_ == 0 ? HUGE_VAL : greatest_size);
}

bool Guide::is_real(Complex z, double uncertainty) const {
  return lossless_ && std::abs(z.imag()) <= uncertainty && (knee_ > 0 || z.real() > cladding().value_or(0).real());
}

Complex Guide::root(std::size_t region, Complex z, Complex near) const {
  const Complex n = indices_[region];
  Complex root;
  if (knee_ == 0) {
    root = root_cut_down(n - z) * std::sqrt(n + z);
  } else {
    root = n == indices_[outer_] ? Complex(0, 1) * decay(z)
                                 : std::sqrt((n - indices_[outer_]) * (n + indices_[outer_]) - decay(z) * decay(z));
  }
  if (n == cladding()) return root;
  constexpr double least = 1e-9;  // whose square is lost in rounding
  if (near == 0.0) return length(root) < least ? least : outgoing(root);
  return dot(root, near) < 0 ? 0.0 - root : root;
}

std::vector<Complex> Guide::samples_of(const Box& box) const {
  constexpr int steps = 4;
  std::vector<Complex> points;
  for (int i = 0; i <= steps; ++i) {
    for (const double y : {box.bottom, box.center().imag(), box.top})
      points.emplace_back(std::lerp(box.left, box.right, static_cast<double>(i) / steps), y);
  }
  for (const Complex n : knee_ == 0 ? std::span(indices_) : std::span<const Complex>())
    points.emplace_back(std::clamp(n.real(), box.left, box.right), std::clamp(n.imag(), box.bottom, box.top));
  return points;
}

Complex Guide::central_root(std::size_t region, const Box& box) const {
  const Complex centre = root(region, box.center(), 0);
  const double radius = greatest_of(samples_of(box), [&](Complex z) {
    const Complex there = root(region, z, 0);
    return length(there * there - centre * centre);
  });
  return indices_[region] == cladding() || std::norm(centre) > branch_clearance * radius ? centre : 0;
}

std::vector<double> Guide::lengths_in(const Box& box) const {
  return tabulated(indices_.size(),
                   [&](std::size_t r) { return central_root(r, box) == 0.0 ? std::max(spans_[r], 1e-30) : 0; });
}

// A kernel changes with the square of its wavenumber in the plane: by its phase across the region, and by its
// logarithm.
KernelScales Guide::scales(const Box& box) const {
  KernelScales scales{.rate = knee_ > 0 ? 1.0 : 1 / box.magnitude(), .contrast_digits = contrast_digits_};
  double nearest = HUGE_VAL;  // to the cladding's index
  for (std::size_t r = 0; r < indices_.size(); ++r) {
    const Complex centre = central_root(r, box);
    for (const Complex z : spans_[r] > 0 ? samples_of(box) : std::vector<Complex>()) {
      const Complex w = root(r, z, centre);
      const double half_change = length(value(z) * slope(z));  // of the square of w
      const double reach = std::min(k_ * spans_[r], reach_in_folds / std::max(w.imag(), 1e-300));
      scales.rate = std::max({scales.rate, half_change * reach / std::max(length(w), 1 / (k_ * spans_[r])),
                              centre == 0.0 ? 0 : half_change / std::norm(w)});
      scales.lost_digits = std::max(
          scales.lost_digits, (centre == 0.0 ? std::abs(w.imag()) : -w.imag()) * k_ * spans_[r] / std::numbers::ln10);
      if (r == outer_) nearest = std::min(nearest, std::norm(w) / 2);
    }
  }
  scales.contrast_digits += std::max(std::log10(search_resolves / nearest), 0.0);
  return scales;
}

// Without a knee the cut runs straight up from the cladding's index. With one, its singularities lie at pi from the
// axis.
Box Guide::kept_clear(const Box& tile, Box contour) const {
  contour.left = std::max(contour.left, tile.left / 2);
  if (knee_ > 0) {
    constexpr double highest = 1.4;  // at pi / 2 the cladding's field no longer dies out
    return {contour.left, contour.right, std::max(contour.bottom, -highest), std::min(contour.top, highest)};
  }
  if (!cladding()) return contour;
  const Complex point = indices_[outer_];
  const std::array gaps{tile.left - point.real(), point.real() - tile.right, point.imag() - tile.top};
  const auto widest = std::ranges::max_element(gaps) - gaps.begin();
  if (widest == 0) contour.left = std::max(contour.left, tile.left - gaps[0] / 2);
  if (widest == 1) contour.right = std::min(contour.right, tile.right + gaps[1] / 2);
  if (widest == 2) contour.top = std::min(contour.top, tile.top + gaps[2] / 2);
  return contour;
}

bool Guide::is_too_wide(const Box& contour) const {
  if (knee_ == 0 && cladding() && contour.longer_edge() > widest_cladding_view * contour.distance(indices_[outer_]))
    return true;
  for (std::size_t r = 0; r < indices_.size(); ++r) {
    const auto folds = [&](Complex z) { return std::abs(root(r, z, 0).imag()) * k_ * spans_[r]; };
    if (central_root(r, contour) == 0.0 && greatest_of(samples_of(contour), folds) > most_entire_folds) return true;
  }
  return false;
}

MediaFunction Guide::media_in(const Box& contour, const Guide& moved) const {
  const std::vector<Complex> centres =
      tabulated(indices_.size(), [&](std::size_t r) { return central_root(r, contour); });
  return [moved, centres, lengths = lengths_in(contour)](Complex z) {
    const Branches branches{moved.value(z),
                            tabulated(centres.size(), [&](std::size_t r) { return moved.root(r, z, centres[r]); }),
                            lengths};
    return std::make_shared<const Media>(moved.setup->materials, moved.setup->layout(), moved.nominal_, &branches);
  };
}

// The mesh is planned for the shortest wave that each region has anywhere in the box.
std::shared_ptr<const Patch> Guide::patch(const Context& context, const Box& contour) const {
  Branches shortest{value(contour.center()), {}, lengths_in(contour), true};
  for (std::size_t r = 0; r < indices_.size(); ++r) {
    const Complex centre = central_root(r, contour);
    shortest.in_plane.push_back(
        std::ranges::max(mapped(samples_of(contour), [&](Complex z) { return root(r, z, centre); }), {}, length));
  }
  MeshChoices choices = setup->mesh_choices();
  choices.targets.emplace();
  choices.spared_by_loss = index_spared_by_loss;
  Planner planner(context, setup->scene,
                  std::make_shared<const Media>(setup->materials, setup->layout(), nominal_, &shortest), choices);
  const bool spectral = is_all_spectral(planner);
  return std::make_shared<const Patch>(
      Patch{setup, contour, scales(contour), std::move(planner), media_in(contour, *this), spectral});
}

}  // namespace littoral::detail
