#include "curves/drawing/clipping.hpp"

#include <algorithm>
#include <list>

#include "curves/drawing/locator.hpp"

namespace littoral::curves {

namespace {

constexpr double clip_sag = 1e-6;  // of a clip's size; a line that is this near its edge is still seen
constexpr double sags_of_speck = 200;

/// The parameter at which the piece of one facet crosses that of another, by Newton's method from where the facets do.
std::optional<double> crossing_of(const Facet& own, const Facet& other) {
  const double area = cross(own.to - own.from, other.to - other.from);
  const double share = cross(other.from - own.from, other.to - other.from) / area;
  const double others_share = cross(other.from - own.from, own.to - own.from) / area;
  if (!(share >= 0 && share <= 1 && others_share >= 0 && others_share <= 1)) return std::nullopt;
  const double guess = std::lerp(own.begin, own.end, share);
  double u = guess;
  double v = std::lerp(other.begin, other.end, others_share);
  for (int step = 0; step < 5; ++step) {
    const Jet a = own.piece->at(u);
    const Jet b = other.piece->at(v);
    u += cross(b[0] - a[0], b[1]) / cross(a[1], b[1]);
    v += cross(b[0] - a[0], a[1]) / cross(a[1], b[1]);
    if (!(std::abs(u - guess) < own.end - own.begin && std::abs(v - 0.5) < 1)) return guess;
  }
  return u;
}

class Window {
 public:
  explicit Window(const Clip& clip) {
    Bounds bounds;
    for (Area area : *clip.areas) {
      for (Contour& contour : area.contours) {
        if (contour.ends == Ends::open) contour.pieces.push_back(line(contour.last(), contour.first()));
        contour.transform(clip.map);
        bounds.include(contour);
      }
      areas_.push_back(std::move(area));
    }
    sag_ = clip_sag * bounds.size();
    for (const Area& area : areas_) {
      locators_.emplace_back(Locator(area.contours, clip_sag), area.even_odd);
      for (const Contour& contour : area.contours)
        std::ranges::copy(facets_of(contour, sag_), std::back_inserter(edges_));
    }
    index_ = index_of(edges_);
  }

  /// Appends what is seen of a contour. Returns whether that is all of it.
  bool show(const Contour& contour, Contours& seen) {
    Contours parts;
    bool joined = false;
    bool whole = true;
    for (const Piece& piece : contour.pieces) {
      const std::vector<double> cuts = cuts_of(piece);
      for (std::size_t i = 1; i < cuts.size(); ++i) {
        // At two points, as one may be where it only touches the edge.
        const bool shown = holds(piece.at(std::lerp(cuts[i - 1], cuts[i], 0.38))[0]) &&
                           holds(piece.at(std::lerp(cuts[i - 1], cuts[i], 0.59))[0]);
        if (shown && !joined) parts.push_back({{}, Ends::open});
        if (shown) parts.back().pieces.push_back(piece.part(cuts[i - 1], cuts[i]));
        if (shown) parts.back().pieces.back().starts_at_corner = !joined || (i == 1 && piece.starts_at_corner);
        joined = shown;
        whole &= shown;
      }
    }
    std::erase_if(parts, [&](const Contour& part) { return bounds_of(part).size() < sags_of_speck * sag_; });
    whole ? seen.push_back(contour) : void(std::ranges::move(parts, std::back_inserter(seen)));
    return whole;
  }

 private:
  bool holds(Complex point) {
    return std::ranges::any_of(locators_, [&](std::pair<Locator, bool>& area) {
      const Locator::Place place = area.first.place_of(point);
      return place.edge != nullptr || (area.second ? place.winding % 2 : place.winding) != 0;
    });
  }

  /// In order, from 0 to 1.
  std::vector<double> cuts_of(const Piece& piece) {
    constexpr double least_part = 1e-7;
    const Contour alone{{piece}};
    std::vector<double> cuts{0, 1};
    for (const Facet& facet : facets_of(alone, sag_)) {
      for (const std::size_t e : index_.meeting(facet.bounds())) {
        if (const auto u = crossing_of(facet, edges_[e]); u && *u > least_part && *u < 1 - least_part)
          cuts.push_back(*u);
      }
    }
    std::ranges::sort(cuts);
    cuts.erase(std::unique(cuts.begin(), cuts.end(), [](double a, double b) { return b - a < least_part; }),
               cuts.end());
    return cuts;
  }

  std::list<Area> areas_;
  std::vector<std::pair<Locator, bool>> locators_;  // and whether each area is filled by parity
  std::vector<Facet> edges_;
  BoxIndex index_{{}};
  double sag_ = 0;
};

}  // namespace

void clip_lines(std::span<Mark> marks, Notes& notes) {
  std::map<Clip::Key, Window> windows;
  std::size_t pieces = 0;
  for (Mark& mark : marks) {
    if (mark.kind != Mark::Kind::lines) continue;
    for (const Clip& clip : mark.clips) {
      const auto [place, added] = windows.try_emplace(clip.key(), clip);
      Contours seen;
      for (const Contour& contour : mark.area.contours) {
        if (!place->second.show(contour, seen)) notes.add("lines and unfilled outlines are cut where they are clipped");
      }
      for (const Area& area : std::span(*clip.areas).first(added ? clip.areas->size() : 0)) {
        for (const Contour& contour : area.contours) pieces += contour.pieces.size();
      }
      for (const Contour& contour : seen) pieces += contour.pieces.size();
      if (pieces > most_elements)
        throw std::invalid_argument("clipping its lines takes more than the limit of " + std::to_string(most_elements) +
                                    " pieces");
      mark.area.contours = std::move(seen);
    }
  }
}

}  // namespace littoral::curves
