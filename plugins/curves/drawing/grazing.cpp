#include "curves/drawing/grazing.hpp"

#include <algorithm>

#include "curves/drawing/facets.hpp"

namespace littoral::curves {

namespace {

constexpr double grazing_angle = 1 * degree;
constexpr double sags_of_width = 40;  // so that facets tell the width to a few per cent
constexpr double sags_of_contact = 4;
constexpr double rounding_of_width = 1e-4;

using Range = std::pair<double, double>;

/// The curves that a screen must not graze.
class Others {
 public:
  Others(const Contours& screens, const Contours& solid, double width) : width_(width) {
    for (const Contour& contour : solid) add(contour);
    for (const Contour& contour : screens) {
      firsts_.push_back(facets_.size());
      add(contour);
    }
    firsts_.push_back(facets_.size());
    index_ = index_of(facets_);
  }

  /// Turns to a screen, for which those before it count. Returns its facets.
  std::span<const Facet> start(std::size_t screen) {
    counted_ = firsts_[screen];
    return std::span(facets_).subspan(counted_, firsts_[screen + 1] - counted_);
  }

  /// The nearest point of them, if it is within twice the width.
  std::optional<Complex> foot_of(Complex point) {
    std::optional<Complex> foot;
    for (const std::size_t f : index_.meeting(around(point, 2 * width_))) {
      if (f >= counted_) continue;
      const Complex own = facets_[f].piece->at(parameter_near(facets_[f], point))[0];
      if (!foot || std::abs(own - point) < std::abs(*foot - point)) foot = own;
    }
    return foot;
  }

  /// The corner of theirs that a point is but for rounding, or else the point.
  Complex corner_at(Complex point) {
    for (const std::size_t f : index_.meeting(around(point, rounding_of_width * width_))) {
      for (const double end : {0.0, 1.0}) {
        const Complex corner = facets_[f].piece->at(end)[0];
        if (f < counted_ && std::abs(corner - point) < rounding_of_width * width_) return corner;
      }
    }
    return point;
  }

  /// A parameter of the facet's piece at which it grazes one of them, outside the ranges that are known.
  std::optional<double> contact_of(const Facet& own, std::span<const Range> known) {
    const double reach = sags_of_contact * width_ / sags_of_width;
    for (const std::size_t f : index_.meeting(own.bounds().grown(reach))) {
      if (f >= counted_) continue;
      const Facet& other = facets_[f];
      const Complex a = own.to - own.from;
      const Complex b = other.to - other.from;
      if (std::abs(cross(a, b)) > (grazing_angle + turn_of(own) + turn_of(other)) * std::abs(a * b)) continue;
      const double crossing =
          cross(a, b) == 0 ? 0 : std::clamp(cross(other.from - own.from, b) / cross(a, b), 0.0, 1.0);
      for (const double share : {crossing, own.share(other.from), own.share(other.to)}) {
        const Complex point = own.from + share * a;
        const double u = std::lerp(own.begin, own.end, share);
        // Ends that only meet, one line continuing the other, do not run side by side.
        const double overlap = std::abs(own.share(other.from) - own.share(other.to)) * std::abs(a);
        if (other.distance(point) < reach && overlap > std::min(reach, std::abs(a) / 2) &&
            std::ranges::none_of(known, [&](Range range) { return u >= range.first && u <= range.second; }))
          return u;
      }
    }
    return std::nullopt;
  }

  /// The parameter at which a piece, from u towards one of its ends, has left them by the width; or else that end.
  double leaving(const Piece& piece, double u, double end) {
    constexpr int most_steps = 256;  // of the greatest length
    constexpr int halvings = 20;
    const auto is_near = [&](double v) {
      const std::optional<Complex> foot = foot_of(piece.at(v)[0]);
      return foot && std::abs(*foot - piece.at(v)[0]) < width_;
    };
    double far = u;
    for (double step = 1e-6; is_near(far); step = std::min(2 * step, 1.0 / most_steps)) {
      if (far == end) return end;
      u = far;
      far = std::clamp(u + (end == 0 ? -step : step), 0.0, 1.0);
    }
    for (int i = 0; i < halvings; ++i) {
      const double middle = (u + far) / 2;
      (is_near(middle) ? u : far) = middle;
    }
    return far;
  }

 private:
  void add(const Contour& contour) {
    std::ranges::copy(facets_of(contour, width_ / sags_of_width), std::back_inserter(facets_));
  }

  static double parameter_near(const Facet& facet, Complex point) {
    return facet.piece->project(point, std::lerp(facet.begin, facet.end, facet.share(point)));
  }

  static double turn_of(const Facet& facet) {
    return std::abs(std::arg(facet.piece->at(facet.end)[1] * std::conj(facet.piece->at(facet.begin)[1]))) / 2;
  }

  double width_;
  std::vector<Facet> facets_;
  std::vector<std::size_t> firsts_;  // of each screen's facets
  std::size_t counted_ = 0;
  BoxIndex index_{{}};
};

/// Collects what is left of one screen.
class Remains {
 public:
  Remains(Others& others, double width, Contours& kept) : others_(others), width_(width), kept_(kept) {}

  void keep(const Piece& piece) {
    if (!open_) {
      kept_.push_back({{}, Ends::open});
      if (const auto foot = cut_ ? bridge_from(piece.at(0)[0]) : std::nullopt)
        kept_.back().pieces.push_back(line(*foot, piece.at(0)[0]));
    }
    kept_.back().pieces.push_back(piece);
    kept_.back().pieces.back().starts_at_corner |= !std::exchange(open_, true);
  }

  void cut() {
    cut_ = true;
    if (!std::exchange(open_, false)) return;
    const Complex end = kept_.back().last();
    if (const auto foot = bridge_from(end)) kept_.back().pieces.push_back(line(end, *foot));
  }

 private:
  std::optional<Complex> bridge_from(Complex end) {
    const std::optional<Complex> foot = others_.foot_of(end);
    return foot && std::abs(*foot - end) > rounding_of_width * width_ ? foot : std::nullopt;
  }

  Others& others_;
  double width_;
  Contours& kept_;
  bool open_ = false, cut_ = false;
};

}  // namespace

Contours without_grazing(const Contours& screens, const Contours& solid, double width, Notes& notes) {
  constexpr std::size_t most_stretches = 100;  // of one piece
  Others others(screens, solid, width);
  Contours kept;
  for (std::size_t s = 0; s < screens.size(); ++s) {
    std::span<const Facet> facets = others.start(s);
    const std::size_t first = kept.size();
    Remains remains(others, width, kept);
    for (const Piece& piece : screens[s].pieces) {
      std::vector<Range> stretches;
      for (; !facets.empty() && facets[0].piece == &piece; facets = facets.subspan(1)) {
        for (std::optional<double> u;
             stretches.size() < most_stretches && (u = others.contact_of(facets[0], stretches));)
          stretches.emplace_back(others.leaving(piece, *u, 0), others.leaving(piece, *u, 1));
      }
      std::ranges::sort(stretches);
      double from = 0;
      for (const auto& [begin, end] : stretches) {
        notes.add(
            "a screen that runs along another line is joined to it where they are 1e-4 of the drawing's size apart");
        if (begin > from) remains.keep(piece.part(from, begin));
        remains.cut();
        from = std::max(from, end);
      }
      if (from < 1) remains.keep(stretches.empty() ? piece : piece.part(from, 1));
    }
    for (Contour& part : std::span(kept).subspan(first)) {
      const std::array ends{others.corner_at(part.first()), others.corner_at(part.last())};
      if (ends[0] != part.first())
        part.pieces.front() = part.pieces.front().between(ends[0], part.pieces.front().at(1)[0]);
      if (ends[1] != part.last()) part.pieces.back() = part.pieces.back().between(part.pieces.back().at(0)[0], ends[1]);
    }
  }
  std::erase_if(kept, [&](const Contour& part) { return !(bounds_of(part).size() > rounding_of_width * width); });
  return kept;
}

}  // namespace littoral::curves
