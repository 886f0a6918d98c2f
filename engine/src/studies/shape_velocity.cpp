#include "studies/shape_velocity.hpp"

#include "curves/segment_fit.hpp"
#include "littoral/sdk/geometry.hpp"

namespace littoral::detail {

namespace {

/// Of the size of a curve, or of a point's distance from its neighbours. A difference of fourth order errs least near
/// epsilon^(1/5).
constexpr double usual_step = 4e-4;
/// A point is still if it moves by less than this share of the shape's size, and this of the greatest move.
constexpr double still_share = 8 * epsilon;
constexpr double still_speed = 1e-10;
constexpr int most_rescalings = 6;        // each by up to 1e4
constexpr double widest_own_step = 2e-3;  // of its value, or of the size of the shape

/// The curves of a shape at one value of the variable.
struct ShapeAt {
  ShapeAt(const Setup& setup, const Variable& variable, double value) {
    const std::optional<Problem> moved =
        variable.kind == Variable::Kind::user ? std::optional(variable.moved(setup.problem, value)) : std::nullopt;
    const Problem& problem = moved ? *moved : setup.problem;
    Obstacle obstacle = problem.obstacles[variable.obstacle];
    variable.set(obstacle, value);
    placement = {to_vec(obstacle.center), std::polar(obstacle.scale, obstacle.rotate)};
    const Key key = setup.root().obstacle(variable.obstacle, "shape");
    Constants constants = constants_of(problem);
    curves = curves_of(create<sdk::Geometry>(setup.registry, obstacle.shape, key, &constants));
    breaks = mapped(curves, breaks_of);
  }

  std::vector<Loaded<sdk::Geometry>> curves;
  std::vector<std::vector<double>> breaks;
  Placement placement;
};

// A point keeps its share of the way from one break to the next, so that it moves smoothly and a corner stays one.
class ShapeDifferences {
 public:
  ShapeDifferences(const Setup& setup, const Variable& variable, std::span<const Contact> contacts)
      : setup_(setup),
        variable_(variable),
        base_(setup, variable, variable.value),
        count_(contacts.size()),
        marks_(base_.breaks.size()) {
    const Obstacle& obstacle = setup.problem.obstacles[variable.obstacle];
    const std::span<const Outline> outlines = setup.layout().outlines().all();
    const auto first =
        static_cast<std::size_t>(std::ranges::find(outlines, variable.obstacle, &Outline::obstacle) - outlines.begin());
    factor_ = std::polar(obstacle.scale, obstacle.rotate);
    std::vector<bool> reversed;
    for (std::size_t c = 0; c < marks_.size(); ++c) {
      const Vec fitted = (outlines[first + c].curve->position({1}).high - to_vec(obstacle.center)) / factor_;
      const std::vector<Vec> both = sample_geometry(base_.curves[c], std::array{1.0, two_pi - 1}).position;
      reversed.push_back(length(both[1] - fitted) < length(both[0] - fitted));
      size_ = std::max(size_, outlines[first + c].curve->size() / obstacle.scale);
    }
    for (std::size_t i = 0; i < contacts.size(); ++i) {
      const std::size_t c = contacts[i].outline - first;
      const std::vector<double>& breaks = base_.breaks[c];
      const double t = std::clamp(reversed[c] ? two_pi - contacts[i].parameter : contacts[i].parameter, 0.0, two_pi);
      const auto piece =
          static_cast<std::size_t>(std::upper_bound(breaks.begin(), breaks.end() - 1, t) - breaks.begin()) - 1;
      marks_[c].push_back({i, piece, (t - breaks[piece]) / (breaks[piece + 1] - breaks[piece])});
    }
    here_ = points_of(base_);
  }

  /// One that moves the shape by about the usual share of its size.
  [[nodiscard]] double step() const {
    if (const auto* points = std::get_if<std::vector<Point>>(variable_.whole.get())) {
      double gap = size_;
      for (const Point point : *points) {
        const double distance = length(to_vec(point) - to_vec((*points)[variable_.part / 2]));
        if (distance > 0) gap = std::min(gap, distance);
      }
      return usual_step * gap;
    }
    double step = usual_step * (variable_.value != 0 ? std::abs(variable_.value) : std::min(size_, 1.0));
    for (int i = 0; i < most_rescalings; ++i) {
      std::optional<std::vector<Vec>> moved = moves(step);
      if (!moved) moved = moves(-step);
      const double ratio = moved ? length(std::ranges::max(*moved, {}, length)) / (usual_step * size_) : 1e3;
      if (ratio > 0.1 && ratio < 2) break;
      step /= std::max(ratio, 1e-4);
    }
    // One of the user's may barely move a shape here, and still move it far within such a step.
    if (variable_.kind == Variable::Kind::user)
      step = std::min(step, widest_own_step * std::max(std::abs(variable_.value), size_));
    return step;
  }

  /// Keeps only the points that a step moves by more than rounding. A vertex of a polygon moves few.
  void leave_out_still_points(double step) {
    const std::optional<std::vector<Vec>> moved = moves(step);
    if (!moved) return;
    const double still = std::min(still_share * size_, still_speed * greatest_of(*moved, length));
    for (std::vector<Mark>& marks : marks_)
      std::erase_if(marks, [&](const Mark& mark) { return length((*moved)[mark.contact]) <= still; });
    here_ = points_of(base_);
  }

  /// Of fourth order: central, or else to the side on which the shape exists.
  [[nodiscard]] std::vector<Vec> derivative(double step) const {
    for (const std::array<double, 5>& offsets : difference_stencils) {
      std::array<double, 5> steps{};
      std::ranges::transform(offsets, steps.begin(),
                             [&](double offset) { return (variable_.value + offset * step) - variable_.value; });
      const std::vector<double> weights = derivative_weights(steps, 1);
      std::vector<Vec> sum(count_);
      std::size_t j = 1;
      for (; j < steps.size(); ++j) {
        const std::optional<std::vector<Vec>> moved = moves(steps[j]);
        if (!moved) break;
        for (std::size_t i = 0; i < count_; ++i) sum[i] += (*moved)[i] * (factor_ * weights[j]);
      }
      if (j == steps.size()) return sum;
    }
    variable_.fail(setup_.problem,
                   "no gradient exists, as the smallest change of it spoils the shape or changes its corners");
  }

 private:
  struct Mark {
    std::size_t contact, piece;
    double share;
  };

  [[nodiscard]] std::vector<Vec> points_of(const ShapeAt& shape) const {
    std::vector<Vec> all(count_);
    for (std::size_t c = 0; c < marks_.size(); ++c) {
      std::vector<double> t;
      for (const Mark& mark : marks_[c])
        t.push_back(std::lerp(shape.breaks[c][mark.piece], shape.breaks[c][mark.piece + 1], mark.share));
      const std::vector<Vec> points = t.empty() ? std::vector<Vec>() : sample_geometry(shape.curves[c], t).position;
      for (std::size_t i = 0; i < points.size(); ++i) all[marks_[c][i].contact] = points[i];
    }
    return all;
  }

  /// Nothing if the plugin refuses that value, or gives it other breaks.
  [[nodiscard]] std::optional<std::vector<Vec>> moves(double step) const {
    try {
      const ShapeAt shape(setup_, variable_, variable_.value + step);
      if (!std::ranges::equal(shape.breaks, base_.breaks, {}, std::ranges::size, std::ranges::size))
        return std::nullopt;
      std::vector<Vec> points = points_of(shape);
      // In the shape's own coordinates, as it is placed at the variable's own value.
      const Vec turn = (shape.placement.factor - factor_) / factor_;
      const Vec shift = (shape.placement.center - base_.placement.center) / factor_;
      for (std::size_t i = 0; i < points.size(); ++i) points[i] = (points[i] - here_[i]) + turn * points[i] + shift;
      return has_finite_sum(points) ? std::optional(std::move(points)) : std::nullopt;
    } catch (const InputError&) {
      return std::nullopt;
    }
  }

  const Setup& setup_;
  const Variable& variable_;
  ShapeAt base_;
  std::size_t count_;
  std::vector<std::vector<Mark>> marks_;  // by curve
  Vec factor_;
  double size_ = 0;
  std::vector<Vec> here_;
};

}  // namespace

std::vector<Vec> shape_velocities(const Setup& setup, const Variable& variable, std::span<const Contact> contacts,
                                  double stride) {
  if (contacts.empty()) return {};
  ShapeDifferences differences(setup, variable, contacts);
  const double step = stride * differences.step();
  if (std::get_if<std::vector<Point>>(variable.whole.get()) != nullptr) differences.leave_out_still_points(2 * step);
  return differences.derivative(step);
}

}  // namespace littoral::detail
