// Solves for random data. One tells how ill-conditioned a system is. A unit vector has a part of about 1 along
// data whose entries have size 1. So the probe's solution is about as long as the inverse's norm, and each output
// of it is about the most that any data of length 1 could put into that output.
#pragma once

#include "systems/linear.hpp"
#include "systems/solved.hpp"

namespace littoral::detail {

enum class Probe {
  conditioning,  ///< each entry is as large as a unit wave makes its equation's
  rounding,      ///< each is as large as the terms of its row, so that the outputs are those of a unit rounding error
  sentinel,      ///< smooth data that depend neither on the mesh nor on k, so that its field is analytic in k
};

/// The same at every wavenumber of a band.
struct Sentinel {
  std::vector<double> wavenumbers;  ///< of its data, on each outline
  std::vector<Point> points;        ///< where its field is found
  std::size_t shared = 0;           ///< so many of the first are the points of the output, or none
  double level_tolerance = 0;       ///< if it is looser than the sentinel needs, that of the levels beside it
};

/// A sum of plane waves, imposed as a value on soft walls and as a flux elsewhere. No incident field has the one
/// without the other, and so this drives a mode however little that radiates.
std::vector<Complex> sentinel_data(const BoundarySystem& system, const Sentinel& sentinel,
                                   const std::optional<Bloch>& bloch);

/// Entries with random phases. The probe of rounding takes the size of the density from the first run of another solve.
std::vector<Complex> probe_data(const BoundarySystem& system, Probe probe, const Solved* other);

/// The most by which an entry of the probe of rounding exceeds that of the probe of conditioning.
double rounding_ratio(const Solved& solved);

/// The residual that an iteration needs. For conditioning it has then, but once in a thousand times, found every mode.
/// For rounding it must be the less, the more the inverse magnifies a part of the data.
ProbeGoal probe_goal(const BoundarySystem& system, Probe probe, double inverse_norm);

/// The length of some data, with each entry in units of that of the probe of conditioning.
double data_norm(const BoundarySystem& system, std::span<const Complex> data);

/// The length of a density, in which nodes count by their spacing if that is below the mean.
double density_norm(const BoundarySystem& system, std::span<const Complex> density);

}  // namespace littoral::detail
