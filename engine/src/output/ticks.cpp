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

std::vector<Tick> logarithmic_ticks(double low, double high, int most) {
  std::vector<Tick> result;
  if (high - low < 0.7) {
    result = ticks(std::pow(10, low), std::pow(10, high), most);
    for (Tick& tick : result) tick.value = std::log10(tick.value);
    return result;
  }
  const int stride = static_cast<int>((high - low) / most) + 1;
  for (auto decade = static_cast<int>(std::floor(low)); decade <= high; decade += stride) {
    for (const double factor : high - low < 2.5 ? std::vector{1.0, 2.0, 3.0, 5.0} : std::vector{1.0}) {
      const double value = decade + std::log10(factor);
      if (value >= low - 1e-9 && value <= high + 1e-9)
        result.push_back({value, fmt::format("{:g}", std::pow(10, value))});
    }
  }
  return result;
}

}  // namespace littoral::detail
