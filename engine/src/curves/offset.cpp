#include "curves/offset.hpp"

#include "curves/segment_fit.hpp"

namespace littoral::detail {

namespace {

constexpr double least_turn = 1e-9;   // radians, below which a corner is only a change of curvature
constexpr double least_share = 1e-3;  // of the parameter, that the mean piece has, for the shortest piece
constexpr int most_trimming_steps = 40;

/// With its first two derivatives.
using OffsetPoint = std::array<Vec, 3>;

class Offset final : public sdk::Geometry {
 public:
  Offset(const BoundedCurve& curve, double distance, const Key& key) : curve_(curve), distance_(distance), key_(key) {
    const auto corners = curve.corners();
    std::vector<Piece> runs;
    for (std::size_t c = 0; c < std::max<std::size_t>(corners.size(), 1); ++c) {
      const double from = corners.empty() ? 0 : corners[c].parameter;
      runs.push_back({from, c + 1 < corners.size() ? corners[c + 1].parameter
                                                   : two_pi + (corners.empty() ? 0 : corners[0].parameter)});
    }
    std::vector<Piece> joins;
    for (std::size_t c = 0; c < corners.size(); ++c) {
      const double t = corners[(c + 1) % corners.size()].parameter;
      const Vec before = normal_of(curve.velocity({t}, Approach::before));
      const double turn = std::arg(normal_of(curve.velocity({t})) / before);
      joins.push_back({std::arg(before), std::arg(before) + turn, curve.position({t}).high});
    }
    for (std::size_t c = 0; c < joins.size(); ++c) {
      if (joins[c].to - joins[c].from < -least_turn)
        trim(runs[c].to, runs[(c + 1) % runs.size()].from, joins[c].to - joins[c].from);
    }
    for (std::size_t c = 0; c < runs.size(); ++c) {
      if (!(runs[c].from < runs[c].to)) refuse(runs[c].from);
      pieces_.push_back(runs[c]);
      if (c < joins.size() && joins[c].to - joins[c].from > least_turn) pieces_.push_back(joins[c]);
    }
    share_out();
  }

  void evaluate(std::span<const double> t, const sdk::CurvePoints& out) const override {
    for (std::size_t i = 0; i < t.size(); ++i) {
      const auto p =
          static_cast<std::size_t>(std::upper_bound(begins_.begin() + 1, begins_.end() - 1, t[i]) - begins_.begin()) -
          1;
      const Piece& piece = pieces_[p];
      const double rate = (piece.to - piece.from) / (begins_[p + 1] - begins_[p]);
      const long double along = (static_cast<long double>(t[i]) - begins_[p]) * rate;
      const Vec radius = std::polar(distance_, static_cast<double>(piece.from + along));
      const bool late = 2 * along > piece.to - piece.from;
      const OffsetPoint point = piece.center ? OffsetPoint{*piece.center + radius, radius * Vec(0, 1), -radius}
                                : late
                                    ? at({piece.to, std::min(along - (piece.to - piece.from), 0.0L)}, Approach::before)
                                    : at({piece.from, along}, Approach::after);
      out.set(i, to_point(point[0]), to_point(point[1] * rate), to_point(point[2] * (rate * rate)));
    }
  }

  [[nodiscard]] std::vector<double> corners() const override {
    return {begins_.begin(), begins_.end() - (curve_.corners().empty() ? 2 : 1)};
  }

  // The curve's polynomials meet to rounding error, which the offset's derivatives would show as roughness.
  [[nodiscard]] std::vector<double> knots() const override {
    constexpr double margin = 1e-7;  // of a piece, within which a knot is taken for its end
    std::vector<double> found;
    for (std::size_t p = 0; p < pieces_.size(); ++p) {
      const Piece& piece = pieces_[p];
      for (const double turns : {0.0, two_pi}) {
        for (const Segment& segment : piece.center ? std::span<const Segment>() : curve_.segments()) {
          const double share = (segment.begin + turns - piece.from) / (piece.to - piece.from);
          if (share > margin && share < 1 - margin) found.push_back(std::lerp(begins_[p], begins_[p + 1], share));
        }
      }
    }
    return found;
  }

 private:
  /// A range of the curve's parameter or, round a corner, of directions.
  struct Piece {
    double from, to;
    std::optional<Vec> center{};
  };

  [[noreturn]] void refuse(double t) const {
    key_.fail("it is too thick for the hollow at {}; draw its outline as a penetrable obstacle",
              describe_point(curve_.position({t}).high, curve_.size()));
  }

  [[nodiscard]] OffsetPoint at(Place place, Approach side) const {
    std::array<Vec, 4> x;
    curve_.series(place, side, x);
    const double speed = length(x[1]);
    const double curvature = 2 * cross(x[1], x[2]) / std::pow(speed, 3);
    const double slope = 6 * (cross(x[1], x[3]) / speed - curvature * dot(x[1], x[2])) / (speed * speed);
    const double stretch = 1 + distance_ * curvature;
    if (!(stretch > 0)) refuse(static_cast<double>(place.anchor + place.offset));
    return {curve_.position(place).high + distance_ * normal_of(x[1]), x[1] * stretch,
            2.0 * x[2] * stretch + x[1] * (distance_ * slope)};
  }

  /// Moves the ends that meet at a concave corner back to where their offsets cross, by Newton's method.
  void trim(double& end, double& start, double turn) const {
    const double corner = start;
    const double lost = distance_ * std::tan(-turn / 2);
    end -= lost / length(curve_.velocity({corner}, Approach::before));
    start += lost / length(curve_.velocity({corner}));
    for (int step = 0; step < most_trimming_steps && std::abs(end - start) < 2 * two_pi; ++step) {
      const OffsetPoint one = at({end}, Approach::before);
      const OffsetPoint other = at({start}, Approach::after);
      const Vec gap = other[0] - one[0];
      if (length(gap) <= 32 * epsilon * curve_.box().magnitude() && start > corner) return;
      end += cross(gap, other[1]) / cross(one[1], other[1]);
      start += cross(gap, one[1]) / cross(one[1], other[1]);
    }
    refuse(corner);
  }

  void share_out() {
    std::vector<double> shares = mapped(pieces_, [&](const Piece& piece) {
      return (piece.to - piece.from) * (piece.center ? distance_ : curve_.perimeter() / two_pi);
    });
    const double least = least_share * sum_of(shares) / static_cast<double>(shares.size());
    for (double& share : shares) share += least;
    const double total = sum_of(shares);
    for (const double share : shares) begins_.push_back(begins_.back() + two_pi * share / total);
    begins_.back() = two_pi;
  }

  const BoundedCurve& curve_;
  double distance_;
  const Key& key_;
  std::vector<Piece> pieces_;
  std::vector<double> begins_{0};  // of each in the offset's own parameter, and then its end
};

}  // namespace

Curve offset_curve(const Context& context, const BoundedCurve& curve, double distance, const Key& key) {
  const Loaded<sdk::Geometry> offset{
      std::make_shared<const Offset>(curve, distance, key), {key.message(""), key.message("")}, {}, {}, {}};
  return fit_curve(context, offset, {}, key);
}

}  // namespace littoral::detail
