#include "media/medium.hpp"

namespace littoral::detail {

Position GreenFunction::singular_point(int term, const Position& target) const {
  if (term == 0) return target;
  if (const auto face = std::ssize(faces) > term ? faces[static_cast<std::size_t>(term)] : std::nullopt;
      face && *face != 0)
    return Position{{target.high.real(), *face}} +
           WideVec(target.low.real(), -(static_cast<long double>(target.high.imag() - *face) + target.low.imag()));
  return {to_vec(kernel.guard([&] { return kernel->singular_point(term, to_point(target.high)); })),
          std::ssize(maps) > term ? maps[static_cast<std::size_t>(term)](target.low) : Vec()};
}

double GreenFunction::clearance(Vec point) const {
  const double value = kernel.guard([&] { return kernel->clearance(to_point(point)); });
  if (std::isnan(value)) kernel.guard.fail("it returned NaN");
  return value;
}

Box GreenFunction::with_images(const Box& box) const {
  Box all = box;
  for (int term = 1; term < terms; ++term) {
    for (const double x : {box.left, box.right}) {
      for (const double y : {box.bottom, box.top}) all.include(singular_point(term, {{x, y}}).high);
    }
  }
  return all;
}

}  // namespace littoral::detail
