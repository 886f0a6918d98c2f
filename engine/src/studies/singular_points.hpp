// The wavenumbers at which a problem's equations are not analytic, or its poles accumulate.
#pragma once

#include "studies/setup.hpp"

namespace littoral::detail {

struct SingularPoint {
  Complex place;
  std::string description{};  ///< to follow "the box holds"
  bool has_cut = true;        ///< which runs straight down from it

  [[nodiscard]] Complex nearest_to(const Box& box) const {
    return {place.real(), has_cut ? std::min(place.imag(), box.top) : place.imag()};
  }
  [[nodiscard]] double distance(const Box& box) const { return box.distance(nearest_to(box)); }
};

/// Those of materials that vary, in and near a box. Throws InputError for one that is not analytic, and for a corner
/// whose poles fill a line through the box.
std::vector<SingularPoint> material_singularities(const Context& context, const std::shared_ptr<const Setup>& setup,
                                                  const Box& box);

/// Where an order of a grating grazes a region that runs on for ever, in and near a box.
std::vector<SingularPoint> grazing_points(const Context& context, const std::shared_ptr<const Setup>& setup,
                                          const Box& box, const Bloch& bloch);

}  // namespace littoral::detail
