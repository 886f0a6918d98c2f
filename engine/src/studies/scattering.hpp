#pragma once

#include "studies/estimate.hpp"
#include "studies/probe.hpp"
#include "studies/setup.hpp"

namespace littoral::detail {

/// What two meshes showed at one wavenumber of a sweep.
struct ReferenceErrors {
  Resolution resolution;  ///< of the finer
  double residual = 1, inverse_norm = 0;
  std::vector<OutputErrors> errors{};  ///< of each run; none if it did not go smoothly
};

/// Solves on finer and finer meshes until two agree to the tolerance, or once if the nodes are given.
std::vector<Run> solve_wavenumber(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k);

/// The same for a sample of a band, of which only the fields at the points count. The field of the sentinel is empty if
/// no mesh could be checked, or there is no obstacle.
std::vector<Run> solve_with_sentinel(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                                     const Sentinel& sentinel, std::vector<Complex>& field);

/// A spectral mesh gives its density only half of its digits between the nodes. So for points that lie close to one,
/// and were not known when it was made, this is the same problem solved on panels. For any others it is the solve
/// itself.
std::shared_ptr<const Solved> solved_for(const Context& context, const std::shared_ptr<const Solved>& solved,
                                         std::span<const Location> points);

/// As solve_wavenumber, with some digits to spare, so as to serve as a reference.
std::vector<Run> solve_as_reference(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                                    ReferenceErrors& made);

/// Between two references, on their finer mesh alone if their errors and its own probe leave room for that.
std::vector<Run> solve_between(const Context& context, const std::shared_ptr<const Setup>& setup, Complex k,
                               std::span<const ReferenceErrors, 2> references);

}  // namespace littoral::detail
