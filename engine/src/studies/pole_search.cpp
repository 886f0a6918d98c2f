// The box is cut into tiles. In each, a coarse mesh finds and counts the eigenvalues of the equations; those that have
// a field are then followed on finer meshes until two agree.
#include "studies/pole_search.hpp"

#include <fmt/format.h>

#include "algebra/contour_search.hpp"
#include "problem/limits.hpp"
#include "studies/continued_operator.hpp"
#include "studies/resolution.hpp"

namespace littoral::detail {

namespace {

constexpr double search_digits = 6;       // enough to count by, and to start Newton's method
constexpr std::size_t usual_probes = 12;  // the greatest multiplicity that a first search can see
constexpr double fullest_tile = 0.4 * usual_probes * contour_moments;  // eigenvalues that its moments tell apart
constexpr int most_failures = 4;                        // each has more digits and probes, and another contour
constexpr std::size_t most_tiles = 10 * limits::poles;  // a bound on the loop; a tile holds up to 28 poles
constexpr double uneven_half = 0.4871;                  // so that cuts miss the real axis and round numbers
// The contour lies this share of the tile's longer edge outside it.
constexpr double contour_margin = 0.04;
// These are divided by the rate.
constexpr double least_margin = 0.02;
constexpr double estimate_error = 1e-4;  // the moments' rule gives about four digits
constexpr double unlit_radiance = 30;    // times the mesh's error

struct Tile {
  Box box;
  int failures = 0;
};

double area(const Box& box) { return box.width() * box.height(); }

class PoleSearch {
 public:
  PoleSearch(const Context& context, const Family& family, const Box& box)
      : context_(context), family_(family), box_(box) {}

  FoundPoles run(const Box& whole, double tolerance) {
    double done = 0;
    pending_ = {{whole}};
    for (std::size_t tiles = 0; !pending_.empty(); ++tiles) {
      if (tiles == most_tiles) {
        found_.shortfall = fmt::format(
            "poles may be missing: the search stopped after {} tiles, with {:.0f}% of the box "
            "done; search it in parts",
            tiles, 100 * done / area(whole));
        break;
      }
      context_.report_progress("searching", done / area(whole));
      const Tile tile = pending_.back();
      pending_.pop_back();
      done += search(tile) ? area(tile.box) : 0;
    }
    std::erase_if(found_.poles, [&](Resonance& pole) {
      const double uncertainty = 2 * pole.error_estimate * family_.size(pole.wavenumber);
      const double vertical =
          pole.quality_error ? 2 * *pole.quality_error * std::abs(pole.wavenumber.imag()) : uncertainty;
      const auto [re, im] = std::pair(pole.wavenumber.real(), pole.wavenumber.imag());
      const double inside = std::min(std::min(re - box_.left, box_.right - re) / uncertainty,
                                     std::min(im - box_.bottom, box_.top - im) / vertical);
      pole.on_edge = inside <= 1;
      return inside < -1;
    });
    std::ranges::sort(found_.poles, {}, [](const Resonance& pole) { return pole.wavenumber.real(); });
    const auto worst = std::ranges::max_element(found_.poles, {}, &Resonance::error_estimate);
    if (found_.shortfall.empty() && worst != found_.poles.end())
      found_.shortfall = pole_shortfall(family_.value(worst->wavenumber), worst->error_estimate, tolerance);
    return std::move(found_);
  }

 private:
  [[nodiscard]] std::string describe(Complex z) const {
    return fmt::format("{:.6g}{:+.3g}i", family_.value(z).real(), family_.value(z).imag());
  }

  bool divide(const Tile& tile) {
    std::array halves{tile, tile};
    const Box& box = tile.box;
    if (box.width() == box.longer_edge()) {
      halves[0].box.left = halves[1].box.right = std::lerp(box.left, box.right, uneven_half);
    } else {
      halves[0].box.bottom = halves[1].box.top = std::lerp(box.bottom, box.top, uneven_half);
    }
    pending_.insert(pending_.end(), halves.begin(), halves.end());
    return false;
  }

  [[nodiscard]] Box contour_of(const Tile& tile) const {
    const double stretch = 1 + 0.37 * tile.failures;  // so that a second try has other edges
    const double least = least_margin / family_.scales(tile.box).rate;
    return family_.kept_clear(tile.box,
                              tile.box.grown(stretch * std::max(contour_margin * tile.box.longer_edge(), least)));
  }

  /// Returns whether it is done with, or else has been divided.
  bool search(const Tile& tile) {
    const Box contour = contour_of(tile);
    const KernelScales scales = family_.scales(contour);
    const double least_edge = least_margin / scales.rate;
    if (tile.box.longer_edge() > least_edge &&
        (contour.longer_edge() * scales.rate > longest_contour_edge || family_.is_too_wide(contour)))
      return divide(tile);

    const std::shared_ptr<const Patch> patch = family_.patch(context_, contour);
    const double lost = std::max(scales.lost_digits - 1, 0.0);
    const double digits = search_digits + tile.failures;
    const Resolution coarse{.digits = std::min(digits + lost + scales.contrast_digits, most_digits - 2),
                            .spectral = patch->spectral};
    const double error = std::pow(10, -digits);
    const ContinuedOperator system(context_, *patch, coarse);
    const ContourFindings findings = search_contour(context_, system.matrix(), contour,
                                                    usual_probes << static_cast<unsigned>(std::min(tile.failures, 3)));
    if (static_cast<double>(findings.count.value_or(0)) > fullest_tile && tile.box.longer_edge() > least_edge &&
        tile.failures == 0)
      return divide(tile);

    std::vector<Eigenpair> pairs =
        polish(context_, system.matrix(), findings.estimates, estimate_error / scales.rate, error / scales.rate);
    std::erase_if(pairs,
                  [&](const Eigenpair& pair) { return pair.vector.empty() || contour.distance(pair.value) > 0; });
    const std::size_t inside = pairs.size();
    const bool last_try = tile.failures == most_failures;
    if (findings.count != inside && !last_try) return divide({tile.box, tile.failures + 1});

    std::erase_if(pairs,
                  [&](const Eigenpair& pair) { return tile.box.distance(pair.value) * scales.rate > coarse_reach; });
    const std::vector<double> radiance = system.radiance(pairs);
    std::vector<Complex> candidates;
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      if (!(radiance[i] < unlit_radiance * error)) candidates.push_back(pairs[i].value);
    }
    RefinedPoles refined = refine_poles(context_, family_, *patch, coarse, candidates);
    if (refined.strayed && !last_try) return divide({tile.box, tile.failures + 1});
    if (findings.count != inside || refined.strayed) {
      found_.shortfall = fmt::format(
          "poles may be missing between {} and {}: {}", describe({tile.box.left, tile.box.bottom}),
          describe({tile.box.right, tile.box.top}),
          !findings.count ? "they could not be counted"
          : refined.strayed
              ? "they move too far from mesh to mesh"
              : fmt::format("the equations have {} near there, and {} were found", *findings.count, inside));
    }
    keep(std::move(refined.poles), patch);
    return true;
  }

  /// Tiles overlap a little.
  void keep(std::vector<Resonance> poles, const std::shared_ptr<const Patch>& patch) {
    std::erase_if(poles, [&](const Resonance& pole) {
      return std::ranges::any_of(found_.poles, [&](const Resonance& known) {
        const double uncertainty =
            std::max(family_.setup->problem.tolerance, 2 * (known.error_estimate + pole.error_estimate));
        return std::abs(known.wavenumber - pole.wavenumber) <= uncertainty * family_.size(pole.wavenumber);
      });
    });
    for (Resonance& pole : poles) found_.poles.push_back({std::move(pole), patch});
  }

  const Context& context_;
  const Family& family_;
  Box box_;
  std::vector<Tile> pending_;
  FoundPoles found_;
};

}  // namespace

std::string pole_shortfall(Complex pole, double error, double tolerance) {
  if (!(error > tolerance)) return "";
  return fmt::format(
      "the tolerance {:g} was missed: the error of the pole at {:.6g}{:+.3g}i is about {:.2g}, and finer meshes do "
      "not lower it",
      tolerance, pole.real(), pole.imag(), error);
}

FoundPoles search_poles(const Context& context, const Family& family, const Box& box, const Box& possible,
                        double tolerance) {
  return PoleSearch(context, family, box).run(possible, tolerance);
}

}  // namespace littoral::detail
