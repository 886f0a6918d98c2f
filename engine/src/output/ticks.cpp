#include "output/ticks.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace littoral::detail {

std::vector<Tick> ticks(double low, double high, int most, double step) {
  if (step == 0) {
    const double least = (high - low) / most;
    const double decade = std::pow(10, std::floor(std::log10(least)));
    step = decade * (least <= decade ? 1 : least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
  }
  const int digits = std::clamp(static_cast<int>(std::log10(std::max(-low, high) / step)) + 2, 5, 17);
  const double first = std::ceil(low / step - 1e-9);
  std::vector<Tick> result;
  for (int i = 0; i <= 4 * most && (first + i) * step <= high + 1e-9 * step; ++i) {
    const double value = (first + i) * step + 0.0;
    result.push_back({value, fmt::format("{}{:.{}g}", value < 0 ? "\u2212" : "", std::abs(value), digits)});
  }
  return result;
}

}  // namespace littoral::detail
