// One period of a scene that repeats, cut out of the arrangement of enough copies of its outlines.
#pragma once

#include "layout/ownership.hpp"
#include "support/lattice.hpp"

namespace littoral::detail {

struct Cell {
  Outlines outlines;  ///< each of the given ones, so many times:
  std::size_t copies;
  Arrangement arrangement;  ///< one of each set of curves that are whole periods apart
  Ownership ownership;  ///< in which each side of a curve is a face. The first face is above all, and the last below
};

/// Throws InputError, as for any arrangement.
Cell find_cell(const Context& context, const Outlines& outlines, const Lattice& lattice);

/// Copies of curves, which meet to the last bit wherever their ends are whole periods apart.
class Repeater {
 public:
  /// Ends that come this close to that are taken to.
  Repeater(std::vector<SharedCurve> curves, const Lattice& lattice, double tolerance);

  [[nodiscard]] SharedCurve copy(std::size_t curve, int cell, const Key& key) const;

 private:
  std::vector<SharedCurve> curves_;
  Lattice lattice_;
  std::vector<std::pair<Vec, int>>
      ends_;  // two for each curve: the first like it, and the cell that it is in from that
};

}  // namespace littoral::detail
