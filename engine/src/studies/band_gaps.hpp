// The bands that a crystal's poles lie on, and the gaps between them.
#pragma once

#include "littoral/resonances.hpp"
#include "studies/setup.hpp"

namespace littoral::detail {

/// The poles at one Bloch vector, in order. Their wavenumbers are the problem's, and their velocities gradients of
/// those.
struct BandStep {
  Vec vector;
  std::vector<Resonance> poles;
  std::size_t unlisted = 0;  ///< the bands at k = 0
};

/// Gives each pole its band. If the range begins above 0, they count from the lowest that is seen in it.
void number_bands(std::span<BandStep> steps, Extent range);

/// In the problem's wavenumbers. It leaves out any that two bands may close between one step and the next.
std::vector<BandGap> find_gaps(std::span<const BandStep> steps, Extent range);

}  // namespace littoral::detail
