#include "operators/close_integral.hpp"

#include "operators/singular_tables.hpp"

namespace littoral::detail {

namespace {

constexpr double erf_reach = 5.7;  // erfc is below rounding error beyond it

// A piece 2.3 times as long as its distance from the singularity gains 1.07 digits with each point.
constexpr double piece_growth = 2.3;
constexpr double digits_per_point = 1.07;
constexpr double first_piece = 1.3;         // the same, for a piece that has the singularity beside its end
constexpr double radians_per_point = 0.55;  // of a piece, at which Gauss's rule gains over a digit for each

/// The phase that kernel and density together gain across the core, and its share of the distance to a graded corner.
/// The tables' polynomials then err by less than 1e-13.
constexpr double core_phase = 0.5;
constexpr double core_share = 0.1;

}  // namespace

Window::Window(const ChainMesh& mesh, std::size_t first, std::size_t count)
    : first_(first),
      count_(std::min(count, mesh.elements.size())),
      total_(mesh.elements.size()),
      blend_(count >= total_ ? 0 : mesh.elements[first].blend) {
  if (sharp()) return;
  starts_.push_back(0);
  for (std::size_t i = 0; i < count_; ++i) {
    starts_.push_back(starts_.back() +
                      static_cast<double>(mesh.elements[element(i)].end - mesh.elements[element(i)].begin));
  }
}

std::vector<Window> Window::around(const ChainMesh& mesh, std::span<const std::size_t> elements) {
  const sdk::Element& typical = mesh.elements[0];
  const std::size_t total = mesh.elements.size();
  const std::size_t margin =
      typical.blend == 0 ? 0
                         : 2 + static_cast<std::size_t>(2 * erf_reach * typical.blend / (typical.end - typical.begin));
  std::vector<std::array<std::size_t, 2>> runs;  // first and last
  for (const std::size_t element : elements) {
    if (runs.empty() || element > runs.back()[1] + 2 * margin + 1) runs.push_back({element, element});
    runs.back()[1] = element;
  }
  if (runs.size() > 1 && runs[0][0] + total <= runs.back()[1] + 2 * margin + 1) {
    runs.back()[1] = runs[0][1] + total;
    runs.erase(runs.begin());
  }
  return mapped(runs, [&](const auto& run) {
    const auto [first, last] = run;
    return Window(mesh, wrap(static_cast<std::ptrdiff_t>(first - margin), total), last - first + 1 + 2 * margin);
  });
}

double Window::cutoff(std::size_t i, double offset) const {
  if (sharp()) return 1;
  const double depth = std::min(starts_[i] + offset, starts_.back() - starts_[i] - offset) / blend_ - erf_reach;
  return depth > erf_reach ? 1 : std::erfc(-depth) / 2;
}

double Window::cutoff_rate(std::size_t i, double offset) const {
  const double from_begin = starts_[i] + offset;
  const double depth = std::min(from_begin, starts_.back() - from_begin) / blend_ - erf_reach;
  const double slope = std::exp(-depth * depth) * std::numbers::inv_sqrtpi / blend_;
  return (2 * from_begin < starts_.back() ? slope : -slope) / cutoff(i, offset);
}

std::pair<std::size_t, Foot> nearest_in(const ChainMesh& mesh, const Window& window, const Position& target) {
  std::pair<std::size_t, Foot> best;
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < window.size(); ++i) {
    const std::size_t element = window.element(i);
    if (length(target - mesh.shapes[element].begin) - mesh.shapes[element].length > least) continue;
    const Foot foot = mesh.foot(element, target);
    if (length(foot.gap) >= least) continue;
    least = length(foot.gap);
    best = {element, foot};
  }
  return best;
}

Center center_on(const ChainMesh& mesh, std::size_t index, const Position& target, const Position& singular,
                 Chords& scratch) {
  const sdk::Element& element = mesh.elements[index];
  const ElementShape& shape = mesh.shapes[index];
  const Foot foot = mesh.foot(index, singular);
  const long double width = element.end - element.begin;
  const double speed = mesh.path.graded() ? std::max(shape.fastest, length(foot.velocity)) : length(foot.velocity);
  const double distance = std::max(length(foot.gap) / speed, 1e-25 * static_cast<double>(width));
  const double behind = std::abs(dot(foot.gap, foot.velocity)) / (length(foot.velocity) * speed);

  // Beside a joint, the two elements must agree on where it is to a tiny fraction of the distance. The nearest
  // point is then placed from the joint.
  const std::array rooms{static_cast<double>(foot.offset), static_cast<double>(width - foot.offset)};
  const bool at_begin = rooms[0] < rooms[1];
  Place center = at_begin ? element.begin : element.end;
  Vec gap = target - foot.position;
  if (const double step = at_begin ? rooms[0] : -rooms[1]; std::abs(step) < 1e-3 * width) {
    gap = target - (at_begin ? shape.begin : shape.end);
    if (step != 0) mesh.path.chords(center, {&step, 1}, scratch);
    if (step != 0) gap -= Vec(scratch.x[0], scratch.y[0]);
    center = center + step;
  } else {
    center = element.begin + foot.offset;
  }
  return {center, foot.offset, gap, speed, distance, behind};
}

GradedRule::GradedRule(double digits)
    : digits_(digits),
      gauss_(gauss_rule(static_cast<std::size_t>(std::clamp(std::ceil((digits + 2) / digits_per_point), 6.0, 17.0)))) {}

void GradedRule::build(const ChainMesh& mesh, const Window& window, std::size_t i, const Position& target,
                       const Position& singular, Oscillation oscillation) {
  offsets_.clear();
  weights_.clear();
  lay_pieces(mesh, window, i, center_on(mesh, window.element(i), target, singular, chords_), oscillation);
  if (singular.high == target.high) samples_.drop_coincident();
}

// A core round the node takes a rule for the logarithm. Its two halves mirror each other, so that an odd singularity
// cancels.
void GradedRule::build_around_node(const ChainMesh& mesh, const Window& window, std::size_t i, std::size_t node,
                                   Oscillation oscillation, bool finite_part) {
  const std::size_t own = mesh.element_of(node);
  const sdk::Element& element = mesh.elements[own];
  const Place place = mesh.places[node];
  const double speed = mesh.nodes.weight[node] / mesh.rule->weights()[node];
  const long double spacing = (element.end - element.begin) / element.node_count;
  const long double room =
      element.blend > 0 ? spacing / 2 : std::min({spacing, place - element.begin, element.end - place});
  const double core = std::min({static_cast<double>(room), core_phase / (2 * oscillation.wavenumber * speed),
                                core_share * mesh.path.distance_to_corner(place)});
  const std::span<const double> points =
      finite_part ? std::span<const double>(tables::finite_part_nodes) : tables::logarithmic_nodes;
  const std::span<const double> weights =
      finite_part ? std::span<const double>(tables::finite_part_weights) : tables::logarithmic_weights;
  offsets_.clear();
  weights_.clear();
  for (std::size_t j = 0; window.element(i) == own && j < points.size(); ++j) {
    offsets_.insert(offsets_.end(), {-core * points[j], core * points[j]});
    weights_.insert(weights_.end(), 2, core * weights[j]);
  }
  const sdk::Element& part = mesh.elements[window.element(i)];
  const long double offset = (place - element.begin) + (window.element(i) == own ? 0 : part.end - part.begin);
  lay_pieces(mesh, window, i, {place, offset, 0, speed, core, 0, core}, oscillation);
}

void GradedRule::lay_pieces(const ChainMesh& mesh, const Window& window, std::size_t i, const Center& center,
                            Oscillation oscillation) {
  const sdk::Element& element = mesh.elements[window.element(i)];
  const long double width = element.end - element.begin;
  const double turns = oscillation.wavenumber * mesh.shapes[window.element(i)].length +
                       (element.blend > 0 ? 1.0 : 0.25) * static_cast<double>(element.node_count);
  const double longest =
      static_cast<double>(width) * radians_per_point * static_cast<double>(gauss_.nodes.size()) / turns;
  const std::array rooms{static_cast<double>(center.offset), static_cast<double>(width - center.offset)};
  for (const double direction : {-1.0, 1.0}) {
    const double room = rooms[direction < 0 ? 0 : 1];
    for (double done = std::max(center.core, -rooms[direction < 0 ? 1 : 0]);
         done < room && oscillation.decay * center.speed * std::max(done, center.distance) < dead_after;) {
      const double allowed =
          std::min(longest, std::max(first_piece * center.distance, piece_growth * (done + center.behind)));
      const double next = done + allowed >= room ? room : done + allowed;
      for (std::size_t j = 0; j < gauss_.nodes.size(); ++j) {
        offsets_.push_back(direction * (done + (next - done) * gauss_.nodes[j]));
        weights_.push_back((next - done) * gauss_.weights[j]);
      }
      done = next;
    }
  }
  mesh.path.chords(center.place, offsets_, chords_);
  samples_.resize(offsets_.size());
  const auto start = static_cast<double>(center.offset);
  for (double& offset : offsets_) offset += start;
  samples_.weight = weights_;
  cutoff_rates_.clear();
  for (std::size_t s = 0; s < offsets_.size() && !window.sharp(); ++s) {
    samples_.weight[s] *= window.cutoff(i, offsets_[s]);
    cutoff_rates_.push_back(window.cutoff_rate(i, offsets_[s]) * inverse_speed(s));
  }
  samples_.take_chords(chords_, center.gap);
}

}  // namespace littoral::detail
