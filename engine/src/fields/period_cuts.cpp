#include "fields/period_cuts.hpp"

namespace littoral::detail {

namespace {

constexpr int crossing_samples = 16;      // on a stretch; the line is far from vertical tangents
constexpr double phase_per_point = 0.35;  // of a product of two waves, on a line's Gauss panel
constexpr double dead_after_folds = 20;   // for each of the two fields

}  // namespace

double floor_depth(const BoundarySystem& system) {
  const Period& period = system.layout().period().value();
  return std::min(period.length() / 2, two_pi / length(system.medium(period.lowest_region).k));
}

PeriodCuts::PeriodCuts(const BoundarySystem& system) : system_(system), period_(system.layout().period().value()) {
  std::vector<double> marks;
  const auto mark = [&](Vec point) {
    marks.push_back(point.real() - period_.length() * std::floor(point.real() / period_.length()));
  };
  for (const Vertex& vertex : system.layout().vertices()) mark(vertex.position);
  for (const Chain& chain : system.layout().chains().first(period_.chains)) {
    const std::span<const Arc> arcs = chain.curve->arcs();
    for (std::size_t a = 0; a < arcs.size(); ++a) {
      const Arc& next = arcs[(a + 1) % arcs.size()];
      if ((arcs[a].to - arcs[a].from).real() * (next.to - next.from).real() <= 0) mark(next.from);
    }
  }
  std::ranges::sort(marks);
  marks.push_back(marks.at(0) + period_.length());
  double widest = 0;
  for (std::size_t m = 0; m + 1 < marks.size(); ++m) {
    if (marks[m + 1] - marks[m] <= widest) continue;
    widest = marks[m + 1] - marks[m];
    seam_ = marks[m] + 0.4871 * widest;
  }
  seam_ -= period_.length() * std::round((seam_ - period_.box.center().real()) / period_.length());
}

std::vector<long double> PeriodCuts::cut(const ChainMesh& mesh, Place from, long double width) {
  const auto at = [&](long double offset) { return mesh.path.position(from + offset).high; };
  const auto cell = [&](long double offset) { return std::floor((at(offset).real() - seam_) / period_.length()); };
  std::vector<long double> ends{0};
  for (int j = 0; j < crossing_samples; ++j) {
    long double low = width * j / crossing_samples;
    const long double end = width * (j + 1) / crossing_samples;
    while (cell(low) != cell(end)) {
      long double high = end;
      for (int halving = 0; halving < std::numeric_limits<double>::digits; ++halving) {
        const long double middle = (low + high) / 2;
        (cell(middle) == cell(low) ? low : high) = middle;
      }
      ends.push_back(low = high);
      crossings_.push_back(at(high).imag());
      shortest_ = std::min(shortest_, length(at(width) - at(0)));
    }
  }
  ends.push_back(width);
  return ends;
}

// Panels are no longer than their distance from the chains, down to a share of the elements that they meet.
void PeriodCuts::add_line(Vec from, Vec to, ContourPoint::Kind kind, Contour& contour) const {
  const Layout& layout = system_.layout();
  const std::size_t region = layout.locate((from + to) / 2.0).region;
  if (!is_wet(region) || layout.is_outside(region)) return;
  const Complex k = system_.medium(region).k;
  const GaussRule& gauss = gauss_rule(std::min(static_cast<std::size_t>(system_.digits()) + 4, most_gauss_points));
  const double longest = phase_per_point * static_cast<double>(gauss.nodes.size()) / length(k);
  for (std::vector<std::array<Vec, 2>> panels{{from, to}}; !panels.empty();) {
    const auto [begin, end] = panels.back();
    panels.pop_back();
    const double extent = length(end - begin);
    const double distance = layout.curves().nearest((begin + end) / 2.0, HUGE_VAL).distance;
    if (k.imag() * (distance - extent / 2) > dead_after_folds) continue;
    if (extent > longest || extent > std::max(distance, shortest_ / 8)) {
      panels.insert(panels.end(), {{begin, (begin + end) / 2.0}, {(begin + end) / 2.0, end}});
      continue;
    }
    for (std::size_t j = 0; j < gauss.nodes.size(); ++j) {
      const Location found = layout.locate(begin + (end - begin) * gauss.nodes[j]);
      contour.points.push_back(
          {kind, found.region, contour.locations.size(), none, normal_of(to - from), extent * gauss.weights[j]});
      contour.locations.push_back(found);
      contour.sites.emplace_back();
    }
  }
}

void PeriodCuts::add_lines(Contour& contour) const {
  contour.seam = seam_;
  std::vector<double> heights = crossings_;
  if (is_wet(period_.lowest_region) && !system_.layout().is_outside(period_.lowest_region)) {
    const double floor = period_.box.bottom - floor_depth(system_);
    heights.push_back(floor);
    add_line({seam_, floor}, {seam_ + period_.length(), floor}, ContourPoint::Kind::floor, contour);
  }
  std::ranges::sort(heights);
  for (std::size_t h = 0; h + 1 < heights.size(); ++h)
    add_line({seam_, heights[h]}, {seam_, heights[h + 1]}, ContourPoint::Kind::seam, contour);
}

}  // namespace littoral::detail
