// The model by which `auto` chooses a solver. Times are in seconds on one core, and only their ratios matter;
// tools/fit_costs.py fits them.
#pragma once

namespace littoral::detail::costs {

inline constexpr double dense_entry = 8e-9;
inline constexpr double corrected_row = 5.5e-6;
inline constexpr double dense_row = 1e-6;  ///< the same by the dense spectral rule, and by the local one:
inline constexpr double band_limited_row = 5e-6;
inline constexpr double stored_entry = 6e-8;  ///< of a dense rule, in the rows of a fast solver
inline constexpr double flop = 2.4e-11;       ///< in products and factorisations of large matrices
inline constexpr double applied_entry = 5e-10;
inline constexpr double orthogonalised_entry = 1e-9;
inline constexpr double patched_row = 4e-6;  ///< of the overlapping local inverses
inline constexpr double planned_sum = 1e-3;
inline constexpr double summed_row = 4e-7;  ///< in one fast sum, and for each of its digits:
inline constexpr double summed_row_digit = 7e-8;
inline constexpr double compressed_row = 3e-5;  ///< in a skeletonisation, and for the square of its digits:
inline constexpr double compressed_row_digit = 4e-7;
inline constexpr double substituted_row = 1e-7;  ///< for each right-hand side of it

/// Over a ground that is no mirror, so many times the usual cost.
inline constexpr double dearer_entries = 6;
inline constexpr double dearer_sums = 3;
inline constexpr double grazing_sums = 30;

/// What is left at the top of a skeletonisation: for each radian along the curves, and each digit and obstacle along a
/// cut. Its elimination takes so many flops for the cube of that, and for the square with each right-hand side.
inline constexpr double rank_per_radian = 0.33;
inline constexpr double rank_per_digit = 12;
inline constexpr double top_flops = 14;
inline constexpr double top_side_flops = 30;

/// That the far copies of a grating take in one region, and for each radian of its height.
inline constexpr double far_waves = 500;
inline constexpr double far_waves_per_radian = 6;
inline constexpr double far_waves_per_period = 100;  // of a region's height, as is the last
inline constexpr double cylindrical_waves =
    70;  ///< that stand for those if it is not tall, and one for each radian across

/// The iterations that one obstacle takes, and for each digit.
inline constexpr double first_iterations = 5;
inline constexpr double iterations_per_digit = 2;
/// They grow as the square root of the obstacles. So many vertices count as one, as do so many radians of trapping
/// walls.
inline constexpr double vertices_per_obstacle = 50;
inline constexpr double trapped_phase = 4;

// Bytes for each unknown.
inline constexpr double common_bytes = 400;
inline constexpr double side_bytes = 64;
inline constexpr double dense_bytes = 3000;
inline constexpr double summing_bytes = 6500;
inline constexpr double skeleton_bytes = 9000;
inline constexpr double stored_entry_bytes = 40;
inline constexpr double top_bytes = 250;  ///< for the square of the rank

}  // namespace littoral::detail::costs
