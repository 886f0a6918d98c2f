// What std::ranges::to and fold_left give from C++23 on.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

namespace littoral::detail {

/// f(item) for each item in turn.
template <class Range, class Function>
auto mapped(const Range& items, Function f) {
  std::vector<std::decay_t<decltype(std::invoke(f, *std::begin(items)))>> list;
  list.reserve(std::size(items));
  for (const auto& item : items) list.push_back(std::invoke(f, item));
  return list;
}

/// f(i) for each i below the count in turn.
template <class Function = std::identity>
auto tabulated(std::size_t count, const Function& f = {}) {
  std::vector<std::decay_t<decltype(f(count))>> list;
  list.reserve(count);
  for (std::size_t i = 0; i < count; ++i) list.push_back(f(i));
  return list;
}

template <class Range, class Function = std::identity>
double sum_of(const Range& items, Function f = {}) {
  double sum = 0;
  for (const auto& item : items) sum += std::invoke(f, item);
  return sum;
}

/// It is at least `least`, and passes over NaN.
template <class Range, class Function>
double greatest_of(const Range& items, Function f, double least = 0) {
  for (const auto& item : items) least = std::max(least, std::invoke(f, item));
  return least;
}

}  // namespace littoral::detail
