// Two independent looks at the eigenvalues in a rectangle, from the matrix on its edge.
#pragma once

#include "algebra/matrix_function.hpp"
#include "support/box_tree.hpp"

namespace littoral::detail {

struct ContourFindings {
  /// By the argument principle. It is absent if an eigenvalue is too close to the edge.
  std::optional<std::size_t> count;
  /// By moments of the inverse, each as often as its multiplicity. Some may be false or missing.
  std::vector<Complex> estimates;
};

/// Higher powers of the eigenvalues are too alike to tell them apart.
inline constexpr std::size_t contour_moments = 6;
/// The longest edge that its rule integrates, times the function's rate.
inline constexpr double longest_contour_edge = 16;

/// With so many probes it can see that multiplicity, and about 0.4 probes * contour_moments eigenvalues.
ContourFindings search_contour(const Context& context, const MatrixFunction& matrix, const Box& box,
                               std::size_t probes);

}  // namespace littoral::detail
