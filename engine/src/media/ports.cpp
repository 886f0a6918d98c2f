#include "media/ports.hpp"

namespace littoral::detail {

namespace {

/// Of the width. The modes that must be kept grow as its inverse, and are about 800 there.
constexpr double least_clearance = 0.01;
constexpr double straightness = 1e-9;  // of the width, by which a duct's walls may leave their lines

class PortFinder {
 public:
  PortFinder(const Layout& layout, std::span<const Condition> conditions, std::size_t chain, const Key& root)
      : layout_(layout),
        conditions_(conditions),
        chain_(layout.chains()[chain]),
        outline_(layout.outlines()[chain_.outline]),
        key_(root.obstacle(outline_.obstacle, "boundary")),
        port_{chain, std::ranges::min(chain_.regions)} {}

  Port find(std::span<const Vec> sources) {
    if (!outline_.enclosure || outline_.conditions.size() < 3)
      key_.fail("a port is one edge of an enclosure; set enclosure = true, and give a condition for each edge");
    find_ends();
    const Vec middle = (port_.from + port_.to) / 2.0;
    inwards_ =
        normal_of(chain_.curve->velocity({chain_.curve->begin()})) * (is_wet(chain_.regions[front]) ? 1.0 : -1.0);
    if (chain_.vertices.size() != 2 || length(chain_.curve->box().center() - middle) > straightness * port_.width() ||
        std::abs(chain_.curve->size() / port_.width() - 1) > straightness ||
        std::ranges::any_of(chain_.curve->polyline(),
                            [&](Vec point) { return std::abs(in_duct(point).imag()) > straightness; }))
      key_.fail("a port must be straight, and nothing may touch it");
    double clearance = HUGE_VAL;
    for (const std::size_t vertex : chain_.vertices)
      clearance = std::min(clearance, wall_at(layout_.vertices()[vertex]));
    for (const Chain& other : layout_.chains()) {
      const std::vector<Vec> line = &other == &chain_ ? std::vector<Vec>() : other.curve->polyline();
      for (std::size_t i = 1; i < line.size(); ++i) clearance = std::min(clearance, depth_of(line[i - 1], line[i]));
    }
    for (const Vec source : sources) clearance = std::min(clearance, depth_of(source, source));
    if (clearance < least_clearance)
      key_.fail(
          "the port has only {:.2g} of its width of plain duct before it, and needs {:g}; move it further along its "
          "duct",
          clearance, least_clearance);
    port_.clearance = clearance * port_.width();
    return port_;
  }

 private:
  // The outline runs counter-clockwise, whichever way it was listed.
  void find_ends() {
    const auto corners = outline_.curve->corners();
    const auto parameter = [&](std::size_t i) { return corners[i % corners.size()].parameter; };
    for (std::size_t i = 0; i < corners.size(); ++i) {
      if (outline_.condition_at(parameter(i)) != chain_.condition) continue;
      const std::size_t edge = outline_.edge_at(parameter(i));
      key_ = key_[edge];
      port_.from = outline_.curve->position({parameter(i)}).high;
      port_.to = outline_.curve->position({parameter(i + 1)}).high;
      if (outline_.edge_at(parameter(i + 1)) != (edge + 1) % corners.size()) std::swap(port_.from, port_.to);
      return;
    }
  }

  /// How far a point lies across the duct and into it, in widths.
  [[nodiscard]] Vec in_duct(Vec point) const {
    return Vec(dot(point - port_.from, (port_.to - port_.from) / port_.width()), dot(point - port_.from, inwards_)) /
           port_.width();
  }

  /// Returns how far the wall runs straight on from that end of the port.
  double wall_at(const Vertex& vertex) {
    const double side = std::round(in_duct(vertex.position).real());
    const Arm& arm = vertex.arms[vertex.arms[0].curve == port_.chain ? vertex.arms.size() - 1 : 0];
    const Chain& wall = layout_.chains()[arm.curve];
    if (vertex.arms.size() != 2 || wall.condition == none)
      key_.fail("a port must be straight, and nothing may touch it");
    const Condition& condition = conditions_[wall.condition];
    if ((condition.type != Condition::Type::dirichlet && condition.type != Condition::Type::neumann) || condition.data)
      key_.fail("the walls beside a port must be dirichlet or neumann, and one is {}; add a plain length of duct",
                condition.data                                 ? "driven"
                : condition.type == Condition::Type::impedance ? "lined"
                                                               : "neither");
    port_.soft.at(side > 0 ? 1 : 0) = condition.type == Condition::Type::dirichlet;
    const std::span<const Segment> segments = wall.curve->segments();
    double run = 0;
    for (std::size_t i = 0; i < segments.size(); ++i) {
      const Segment& segment = segments[arm.forward ? i : segments.size() - 1 - i];
      const auto at = [&](double share) {
        return in_duct(wall.curve->position({std::lerp(segment.begin, segment.end, share)}).high);
      };
      const auto strays = [&](double share) {
        return std::abs(at(share).real() - side) > straightness * (1 + at(share).imag());
      };
      if (std::ranges::any_of(std::array{0.0, 0.3, 0.6, 1.0}, strays)) break;
      run = at(arm.forward ? 1 : 0).imag();
    }
    if (!(run > 0))
      key_.fail(
          "the walls beside a port must be straight and parallel, and meet it at right angles; the one at {} is not",
          describe_point(vertex.position, port_.width()));
    return run;
  }

  /// The least depth at which a chord lies between the lines of the walls.
  [[nodiscard]] double depth_of(Vec one, Vec other) const {
    constexpr double margin = 1e-6;  // within which it is a wall
    const Vec a = in_duct(one);
    const Vec b = in_duct(other);
    if (std::max(a.real(), b.real()) < margin || std::min(a.real(), b.real()) > 1 - margin) return HUGE_VAL;
    const auto depth = [&](Vec end) {
      const double s = std::clamp(end.real(), 0.0, 1.0);
      return s == end.real() ? end.imag() : std::lerp(a.imag(), b.imag(), (s - a.real()) / (b.real() - a.real()));
    };
    return std::max(depth(a), depth(b)) > 0 ? std::max(std::min(depth(a), depth(b)), 0.0) : HUGE_VAL;
  }

  const Layout& layout_;
  std::span<const Condition> conditions_;
  const Chain& chain_;
  const Outline& outline_;
  Key key_;
  Port port_;
  Vec inwards_;
};

}  // namespace

DuctMode Port::mode(int number, Complex k) const {
  const double across = (number - (soft[0] != soft[1] ? 0.5 : 0)) * pi / width();
  const Complex along = std::sqrt((k - across) * (k + across));
  return {number, across, along.imag() < 0 ? -along : along, across == 0 ? width() : width() / 2};
}

std::vector<DuctMode> Port::propagating(Complex k) const {
  std::vector<DuctMode> modes;
  for (int m = lowest_mode(); mode(m, k).across < k.real() || m == 0; ++m) modes.push_back(mode(m, k));
  return modes;
}

double Port::highest_wavenumber(Complex k, double digits) const {
  return std::hypot(length(k), digits * std::numbers::ln10 / clearance);
}

std::vector<DuctMode> Port::reaching(Complex k, double digits) const {
  std::vector<DuctMode> modes{mode(lowest_mode(), k)};
  while (mode(modes.back().number + 1, k).across <= highest_wavenumber(k, digits))
    modes.push_back(mode(modes.back().number + 1, k));
  return modes;
}

double Port::shape(const DuctMode& mode, const Position& point) const {
  const double phase = mode.across * dot(point - Position{from}, to - from) / width();
  return soft[0] ? std::sin(phase) : std::cos(phase);
}

std::vector<Port> find_ports(const Layout& layout, std::span<const Condition> conditions, std::span<const Vec> sources,
                             const Key& root) {
  std::vector<Port> ports;
  for (std::size_t condition = 0; condition < conditions.size(); ++condition) {
    if (conditions[condition].type != Condition::Type::port) continue;
    const auto chain = std::ranges::find(layout.chains(), condition, &Chain::condition);
    if (chain == layout.chains().end())
      (root / "obstacle").fail("port {} is covered by another obstacle", ports.size() + 1);
    ports.push_back(
        PortFinder(layout, conditions, static_cast<std::size_t>(chain - layout.chains().begin()), root).find(sources));
  }
  return ports;
}

Complex power_factor(const DuctMode& mode, const Medium& medium, Complex k) {
  return std::sqrt(medium.flux_ratio * mode.along * mode.norm / k);
}

}  // namespace littoral::detail
