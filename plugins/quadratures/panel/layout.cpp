#include "quadratures/panel/layout.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "quadratures/panel/reference_panel.hpp"

namespace littoral::quadratures {

namespace {

constexpr double widest_radius = 5.83;   // a singularity one panel's length beyond the end
constexpr double greatest_decay = 4;     // the singular split cancels like exp(decay)
constexpr std::size_t usual_order = 38;  // the rest of the range is kept for meeting a node count

/// An interval is cut into equal panels.
struct Division {
  double panels = 1;
  std::size_t order = 0;
  double phase = 0;
  std::ptrdiff_t corner_at_begin = -1, corner_at_end = -1;

  [[nodiscard]] bool at_corner() const { return corner_at_begin >= 0 || corner_at_end >= 0; }
};

/// The least degree at which the Legendre coefficients, bounded by exp(phase (r - 1/r) / 2) r^-n on
/// every ellipse r up to the radius, fall to 10^-digits.
double degree_for(double phase, double radius, double digits) {
  digits = std::max(digits - std::min(phase / 10, 1.0), 1.0);  // the bound is loose by sqrt(2 pi n) for waves
  double least = HUGE_VAL;
  for (int step = 1; step <= 12; ++step) {
    const double log_r = std::log(radius) * step / 12;
    least = std::min(least, (digits * std::numbers::ln10 + phase * std::sinh(log_r)) / log_r);
  }
  return least;
}

double radius_of_part(double radius, double parts) {
  const double end = 1 + ((radius + 1 / radius) / 2 - 1) * parts;
  return std::min(end + std::sqrt(end * end - 1), 2 * widest_radius);
}

std::size_t order_for(double degree) {
  return static_cast<std::size_t>(
      std::clamp(std::ceil(degree), double{lowest_panel_order}, double{highest_panel_order}));
}

/// At a knot convergence is only algebraic, with rates and constants as measured on splines.
double degree_at_knot(double roughness, double digits, bool hypersingular) {
  return hypersingular ? std::pow(30 * roughness * std::pow(10, digits), 1.0 / 6)
                       : std::pow(5 * roughness * std::pow(10, digits), 1.0 / 8);
}

Division divide(const sdk::Interval& interval, double digits, bool hypersingular) {
  constexpr double most_parts = 1e100;  // which is only counted, so that the refusal can name the memory
  const auto degree = [&](double parts) {
    return std::max(degree_for(interval.phase / parts, radius_of_part(interval.radius, parts), digits),
                    degree_at_knot(interval.roughness / std::pow(parts, 3), digits, hypersingular));
  };
  double enough = std::max(1.0, std::ceil(interval.decay / greatest_decay));
  double too_few = enough - 1;
  while (degree(enough) > usual_order) {
    if (enough > most_parts) throw std::invalid_argument("no number of panels resolves a part of this curve");
    too_few = enough;
    enough *= 2;
  }
  while (enough - too_few > std::max(1.0, enough * 1e-6)) {
    const double middle = std::floor((enough + too_few) / 2);
    (degree(middle) > usual_order ? too_few : enough) = middle;
  }
  return {enough, order_for(degree(enough)), interval.phase / enough};
}

std::ptrdiff_t corner_at(const sdk::MeshRequest& request, double parameter) {
  const bool open = !request.corners.empty() && request.corners.back().parameter == request.intervals.back().end;
  if (parameter == sdk::two_pi && !open) parameter = 0;
  const auto found = std::ranges::lower_bound(request.corners, parameter, {}, &sdk::Corner::parameter);
  return found != request.corners.end() && found->parameter == parameter ? found - request.corners.begin() : -1;
}

std::vector<Division> divide_all(const sdk::MeshRequest& request, double digits) {
  digits = std::max(digits - (request.hypersingular ? 0.5 : 1.5), 1.0);  // errors in the density largely cancel
  std::vector<Division> divisions;
  std::vector<std::size_t> corner_orders(request.corners.size());
  for (const sdk::Interval& interval : request.intervals) {
    Division division{2, 0, interval.phase / 2, corner_at(request, interval.begin), corner_at(request, interval.end)};
    if (division.at_corner()) {
      const double radius = std::min(radius_of_part(interval.radius, 2), widest_radius);
      std::size_t& order =
          corner_orders[static_cast<std::size_t>(std::max(division.corner_at_begin, division.corner_at_end))];
      order = std::max(order, order_for(degree_for(division.phase, radius, digits)));
    } else {
      division = divide(interval, digits, request.hypersingular);
    }
    divisions.push_back(division);
  }
  for (Division& division : divisions) {
    if (division.at_corner()) {
      division.order =
          corner_orders[static_cast<std::size_t>(std::max(division.corner_at_begin, division.corner_at_end))];
    }
  }
  return divisions;
}

double total(const std::vector<Division>& divisions) {
  double sum = 0;
  for (const Division& division : divisions) sum += division.panels * static_cast<double>(division.order);
  return sum;
}

/// The most digits that a given number of nodes can afford.
double affordable_digits(const sdk::MeshRequest& request) {
  const auto nodes = static_cast<double>(request.nodes);
  if (const double fewest = total(divide_all(request, 0)); fewest > nodes) {
    throw std::invalid_argument("panels need at least " + std::to_string(static_cast<long long>(fewest)) +
                                " nodes on this curve");
  }
  double low = 0;
  double high = 18;
  while (high - low > 1e-3) {
    const double middle = (low + high) / 2;
    (total(divide_all(request, middle)) > nodes ? high : low) = middle;
  }
  return low;
}

/// Shares out the nodes that are left over, evenly among the intervals away from corners.
std::vector<std::size_t> spare_nodes(const sdk::MeshRequest& request, const std::vector<Division>& divisions) {
  std::vector<std::size_t> spare(divisions.size());
  if (request.nodes == 0) return spare;
  std::size_t left = request.nodes - static_cast<std::size_t>(total(divisions));
  auto sharers =
      static_cast<std::size_t>(std::ranges::count_if(divisions, [](const Division& d) { return !d.at_corner(); }));
  for (std::size_t i = 0; i < divisions.size(); ++i) {
    if (divisions[i].at_corner()) continue;
    spare[i] = left / sharers--;
    left -= spare[i];
  }
  return spare;
}

/// The ellipse outside which the panel's own nodes integrate the kernel times the density.
double reach_for(std::size_t order, double phase, double digits) {
  const auto n = static_cast<double>(order);
  const double wanted = std::min(digits, 18.0) * std::numbers::ln10;
  double log_r = 6 / n;
  while (log_r < 2 && 2 * n * log_r - 2 * phase * std::sinh(log_r) < wanted && n > phase * std::cosh(log_r))
    log_r += 0.02;
  return std::cosh(log_r);
}

}  // namespace

double count_nodes(const sdk::MeshRequest& request) {
  return request.nodes > 0 ? static_cast<double>(request.nodes) : total(divide_all(request, request.digits));
}

std::vector<sdk::Element> lay_out(const sdk::MeshRequest& request) {
  const double digits = request.nodes > 0 ? affordable_digits(request) : request.digits;
  const std::vector<Division> divisions = divide_all(request, digits);
  const std::vector<std::size_t> spare = spare_nodes(request, divisions);
  std::vector<sdk::Element> panels;
  std::size_t first_node = 0;
  for (std::size_t i = 0; i < divisions.size(); ++i) {
    const Division& division = divisions[i];
    const sdk::Interval& interval = request.intervals[i];

    std::size_t nodes = static_cast<std::size_t>(division.panels) * division.order + spare[i];
    const std::size_t count =
        std::max(static_cast<std::size_t>(division.panels), (nodes - 1) / highest_panel_order + 1);
    const long double width = static_cast<long double>(interval.end) - interval.begin;
    const sdk::Place start =
        division.corner_at_end >= 0 ? sdk::Place{interval.end, -width} : sdk::Place{interval.begin, 0};
    const double reach = reach_for(nodes / count, division.phase, digits + (request.hypersingular ? 2.5 : 1));
    for (std::size_t j = 0; j < count; ++j) {
      const std::size_t order = nodes / (count - j);
      nodes -= order;
      panels.push_back({start + width * j / count, start + width * (j + 1) / count, first_node, order, reach});
      first_node += order;
    }
  }
  return panels;
}

}  // namespace littoral::quadratures
