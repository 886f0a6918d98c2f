// Contours that lie near each other are painted together as fine polygons, and the exact curves are then recovered.
#include <fmt/format.h>

#include <list>
#include <numeric>

#include "curves/drawing/chains.hpp"
#include "curves/drawing/cusps.hpp"
#include "curves/drawing/drawing.hpp"
#include "curves/drawing/recovery.hpp"
#include "curves/drawing/regions.hpp"
#include "curves/drawing/screens.hpp"

namespace littoral::curves {

namespace {

// Relative to the size of a group of contours:
constexpr double facet_sag = 5e-6;
constexpr double sliver_width = 1e-4;
constexpr double straight_contact = 1e-9;

constexpr double contacts_of_sliver = 6;  // at the least
constexpr double most_mended = 0.05;      // of the area
constexpr std::size_t most_facets = 20'000'000;

/// A contour, with the mark that it is part of.
struct Part {
  const Contour* contour;
  const Mark* mark;  // null for an outline
  std::size_t order;
};

/// What tells a polygon that painting has left as it was.
struct Likeness {
  std::pair<ClipperLib::cInt, ClipperLib::cInt> least{std::numeric_limits<ClipperLib::cInt>::max(), 0};
  double area, perimeter = 0;

  explicit Likeness(const Polygon& polygon) : area(std::abs(ClipperLib::Area(polygon))) {
    ClipperLib::IntPoint before = polygon.back();
    for (const ClipperLib::IntPoint p : polygon) {
      least = std::min(least, {p.X, p.Y});
      perimeter += std::hypot(static_cast<double>(p.X - before.X), static_cast<double>(p.Y - before.Y));
      before = p;
    }
  }
  [[nodiscard]] bool matches(const Likeness& other) const {
    return std::abs(area - other.area) <= 1e-11 * perimeter * perimeter &&
           std::abs(perimeter - other.perimeter) <= 1e-10 * perimeter;
  }
};

Bounds bounds_of_facets(std::span<const Facet> facets) {
  Bounds bounds{facets[0].from, facets[0].from};
  for (const Facet& facet : facets) bounds.include(facet.to);
  return bounds;
}

void blunt(Contour& contour, double width, Notes& notes) {
  if (blunt_cusps(contour, width)) notes.add("cusps were cut off where they are up to 1e-4 of the shape's size wide");
}

class Group {
 public:
  Group(std::vector<Part> parts, const Bounds& bounds, std::size_t& facets_left, Notes& notes)
      : parts_(std::move(parts)), size_(bounds.size()), lattice_(bounds), facets_left_(facets_left), notes_(notes) {
    for (const Part& part : parts_) {
      const Polygon& polygon = polygons_.emplace_back(polygon_of(*part.contour));
      const Likeness likeness(polygon);
      if (part.contour->ends == Ends::closed) originals_.emplace(likeness.least, std::pair(likeness, &part));
    }
  }

  /// Each boundary and its holes, with the order of the contour that it is, or else of the group's first.
  using Shapes = std::vector<std::pair<std::size_t, Contours>>;

  Shapes paint() {
    const Polygons solid = fills();
    const Polygons enclosed = outlines();
    if (!solid.empty() && !enclosed.empty())
      notes_.add(
          "an unfilled outline, such as a frame, is solid and hides what lies in it; pick elements to leave it out");
    Polygons region = combined(ClipperLib::ctUnion, solid, enclosed);
    const bool straight = std::ranges::all_of(facets_, [](const Facet& facet) { return facet.piece->straight(); });
    const double contact = size_ * (straight ? straight_contact : 3 * facet_sag);
    if (parts_[0].mark != nullptr)
      sliver_ = std::min(sliver_, std::max(2 * parts_[0].mark->grid, contacts_of_sliver * contact));
    if (!contacts(region, lattice_, contact).empty()) region = mend(region);
    return recovered(boundaries_of(region), straight);
  }

 private:
  /// The polygons are simple, but the exact curves may not be where they nearly touch. There the polygon is kept.
  Shapes recovered(const std::vector<Boundary>& boundaries, bool straight) {
    constexpr int most_attempts = 5;
    constexpr std::size_t most_flaws = 2000;
    Recovery recovery(std::move(facets_), size_ * facet_sag);
    for (int attempt = 1;; ++attempt) {
      Shapes shapes;
      std::vector<const Contour*> all;
      shapes.reserve(boundaries.size());
      for (const Boundary& boundary : boundaries) {
        const Part* part = original(boundary.polygon);
        Contours contours{contour_of(boundary.polygon, recovery)};
        if (contours[0].pieces.empty()) continue;
        for (const Polygon& hole : boundary.holes) contours.emplace_back(contour_of(hole, recovery)).hole = true;
        std::erase_if(contours, [](const Contour& contour) { return contour.pieces.empty(); });
        shapes.emplace_back((part != nullptr ? *part : parts_[0]).order, std::move(contours));
        for (const Contour& contour : shapes.back().second) all.push_back(&contour);
      }
      const std::vector<Complex> flaws = straight ? std::vector<Complex>() : flaws_of(all, size_);
      if (flaws.empty() || flaws.size() > most_flaws || attempt == most_attempts) return shapes;
      notes_.add(
          "where its curves loop, stop or graze each other, they are followed by short lines, within 5e-6 of its size");
      for (const Complex flaw : flaws) recovery.avoid(flaw, sliver_ * std::pow(3, attempt - 1));
    }
  }

  Polygon polygon_of(const Contour& contour) {
    const std::vector<Facet> facets = facets_of(contour, size_ * facet_sag);
    if (facets.size() > facets_left_)
      throw std::invalid_argument(
          fmt::format("its curves take more than the limit of {} straight lines to follow", most_facets));
    facets_left_ -= facets.size();
    facets_.insert(facets_.end(), facets.begin(), facets.end());
    return lattice_.snap(facets);
  }

  const Polygons& inside(const Clip& clip) {
    const auto [place, added] = clips_.try_emplace(clip.key());
    for (const Area& area : std::span(*clip.areas).first(added ? clip.areas->size() : 0)) {
      Polygons polygons;
      for (const Contour& contour : area.contours) {
        clip_contours_.emplace_back(contour).transform(clip.map);
        polygons.push_back(polygon_of(clip_contours_.back()));
      }
      std::ranges::move(filled(polygons, area.even_odd), std::back_inserter(place->second));
    }
    return place->second;
  }

  Polygons fills() {
    Canvas canvas;
    for (std::size_t i = 0; i < parts_.size() && parts_[i].mark != nullptr;) {
      const Mark& mark = *parts_[i].mark;
      Polygons layer;
      for (; i < parts_.size() && parts_[i].mark == &mark; ++i) layer.push_back(polygons_[i]);
      layer = filled(layer, mark.area.even_odd);
      for (const Clip& clip : mark.clips) layer = combined(ClipperLib::ctIntersection, layer, inside(clip));
      canvas.lay(std::move(layer), mark.kind == Mark::Kind::erasure);
    }
    return canvas.finish();
  }

  /// An outline that lies within an odd number of others is a hole.
  Polygons outlines() {
    std::vector<const Polygon*> loops;
    std::vector<double> areas;
    std::vector<Bounds> boxes;
    for (std::size_t i = 0; i < parts_.size(); ++i) {
      if (parts_[i].mark != nullptr) continue;
      loops.push_back(&polygons_[i]);
      areas.push_back(std::abs(ClipperLib::Area(polygons_[i])));
      boxes.emplace_back();
      for (const Complex point : lattice_.points(polygons_[i])) boxes.back().include(point);
    }
    BoxIndex index(boxes);
    std::multimap<std::size_t, const Polygon*> by_depth;
    for (std::size_t i = 0; i < loops.size(); ++i) {
      std::set<long> larger;  // by their areas, so that one that is drawn twice counts once
      for (const std::size_t j : index.meeting(boxes[i])) {
        if (areas[j] > 1.001 * areas[i] && boxes[j].grown(size_ * facet_sag).holds(boxes[i]) &&
            holds(*loops[j], *loops[i]))
          larger.insert(std::lround(1e4 * std::log(areas[j])));
      }
      by_depth.emplace(larger.size(), loops[i]);
    }
    if (by_depth.contains(1))
      notes_.add("an unfilled outline that lies within another is a hole; pick elements if the other is a frame");
    Canvas canvas;
    for (const auto& [depth, loop] : by_depth) canvas.lay(filled({*loop}, false), depth % 2 == 1);
    return canvas.finish();
  }

  static bool holds(const Polygon& outer, const Polygon& inner) {
    constexpr std::size_t samples = 16;
    for (std::size_t i = 0; i < inner.size(); i += inner.size() / samples + 1) {
      if (ClipperLib::PointInPolygon(inner[i], outer) == 0) return false;
    }
    return true;
  }

  Polygons mend(const Polygons& region) {
    const auto area_of = [](const Polygons& polygons) {
      return std::accumulate(polygons.begin(), polygons.end(), 0.0,
                             [](double sum, const Polygon& p) { return sum + ClipperLib::Area(p); });
    };
    Polygons result = mended(region, lattice_, sliver_);
    if (area_of(result) < (1 - most_mended) * area_of(region) &&
        area_of(region) > std::pow(lattice_.steps(size_), 2) * facet_sag / 10)
      throw std::invalid_argument(
          "much of it is a film under 1e-4 of its size; draw the two faces as separate obstacles");
    notes_.add("gaps, slivers and contacts narrower than 1e-4 of a shape's size were closed or removed");
    return result;
  }

  [[nodiscard]] const Part* original(const Polygon& polygon) const {
    const Likeness own(polygon);
    const auto [first, last] = originals_.equal_range(own.least);
    const auto found = std::find_if(first, last, [&](const auto& entry) { return own.matches(entry.second.first); });
    return found == last ? nullptr : found->second.second;
  }

  Contour contour_of(const Polygon& polygon, Recovery& recovery) const {
    const Part* part = original(polygon);
    const std::vector<Complex> points = lattice_.points(polygon);
    Contour contour = part != nullptr && !recovery.avoids(points) ? *part->contour : recovery.contour_of(points);
    blunt(contour, sliver_, notes_);
    return contour;
  }

  std::vector<Part> parts_;  // those of fills first, in order
  double size_;
  double sliver_ = size_ * sliver_width;
  Lattice lattice_;
  std::size_t& facets_left_;
  Notes& notes_;
  std::vector<Facet> facets_;
  Polygons polygons_;
  std::multimap<std::pair<ClipperLib::cInt, ClipperLib::cInt>, std::pair<Likeness, const Part*>> originals_;
  std::map<Clip::Key, Polygons> clips_;
  std::list<Contour> clip_contours_;
};

Contours paint(const std::vector<Part>& all, Notes& notes) {
  std::vector<Part> parts;
  std::vector<Bounds> boxes;
  for (const Part& part : all) {
    Bounds rough;
    rough.include(*part.contour);
    if (!(rough.size() > 1e-100)) continue;
    parts.push_back(part);
    boxes.push_back(
        bounds_of_facets(facets_of(*part.contour, sliver_width * rough.size())).grown(2 * sliver_width * rough.size()));
  }
  const std::vector<std::size_t> labels = clusters_of(boxes);
  std::map<std::size_t, std::pair<std::vector<Part>, Bounds>> groups;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    auto& [members, bounds] = groups[labels[i]];
    members.push_back(parts[i]);
    for (const Complex corner : {boxes[i].low, boxes[i].high}) bounds.include(corner);
  }
  std::size_t facets_left = most_facets;
  std::multimap<std::size_t, Contours> ordered;
  for (auto& [label, group] : groups) {
    for (auto& shape : Group(std::move(group.first), group.second, facets_left, notes).paint())
      ordered.insert(std::move(shape));
  }
  Contours contours;
  for (auto& shape : ordered) std::ranges::move(shape.second, std::back_inserter(contours));
  return contours;
}

}  // namespace

Contours compose(std::vector<Mark> marks, Notes& notes) {
  std::vector<Part> parts;
  std::vector<Part> outlines;
  Contours edges;
  for (Mark& mark : marks) {
    for (Contour& contour : mark.area.contours) {
      const std::size_t order = parts.size() + outlines.size();
      if (mark.kind != Mark::Kind::lines) {
        parts.push_back({&contour, &mark, order});
      } else if (contour.ends == Ends::closed) {
        outlines.push_back({&contour, nullptr, order});
      } else {
        edges.push_back(std::move(contour));
      }
    }
  }
  parts.insert(parts.end(), outlines.begin(), outlines.end());
  const Contours chains = chain(std::move(edges), notes);
  Contours screens;
  for (const Contour& whole : chains) {
    if (whole.ends == Ends::closed) {
      parts.push_back({&whole, nullptr, parts.size()});
      continue;
    }
    blunt(screens.emplace_back(whole), sliver_width * bounds_of(whole).size(), notes);
  }
  Contours contours = paint(parts, notes);
  screens = visible_screens(screens, contours, sliver_width, notes);
  if (!screens.empty()) notes.add(fmt::format("lines that do not close are screens: {} in all", screens.size()));
  std::ranges::move(screens, std::back_inserter(contours));
  if (contours.empty()) throw std::invalid_argument("it draws no outline or line");
  return contours;
}

}  // namespace littoral::curves
