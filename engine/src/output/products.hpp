// The files that a problem's results are written as.
#pragma once

#include <functional>

#include "studies/setup.hpp"

namespace littoral::detail {

struct Product {
  std::string name;
  std::function<std::string(std::span<const Run>)> bytes;
};

/// The tables, charts and maps, which are made from all runs. They refer to the setup. Until the runs are known, those
/// whose names depend on them are left out.
std::vector<Product> summary_products(const std::shared_ptr<const Setup>& setup, std::span<const Run> known = {});
/// The grids and pictures of one run, counted from 0, which are made from that run alone.
std::vector<Product> grid_products(const std::shared_ptr<const Setup>& setup, std::size_t run);
/// Whether one of the solves has a grid.
bool is_drawn(const Problem& problem, std::size_t index);

}  // namespace littoral::detail
