// Scattering poles, and the eigenvalues of enclosures.
#pragma once

#include "littoral/solver.hpp"

namespace littoral {

struct Resonance {
  Complex wavenumber;
  double error_estimate = 0;  ///< relative, as judged from a second mesh
  /// Q = Re k / (-2 Im k), and its relative error. Both are absent if Im k is zero or lost in rounding.
  std::optional<double> quality{}, quality_error{};
  bool on_edge = false;  ///< it is within its error of the box's edge, and may lie outside
  /// As many as its multiplicity. Each is about 1 where it is greatest near the boundaries.
  std::vector<Solution> modes{};
  std::optional<double> wavelength{}, frequency{};  ///< whichever the box was given in, of the real part
  std::map<std::string, double> variables{};        ///< those of the problem that have values
  std::size_t step = 0;                             ///< the place of its Bloch vector among the problem's
  std::optional<Point> bloch{};
  /// The gradient of Re k in vacuum by the Bloch vector. It is absent for a multiple pole, and for any that leaks.
  std::optional<Point> group_velocity{};
  std::size_t band = 0;  ///< in a crystal, counted from 1; a multiple pole has the next ones too
};

/// Between two bands, at all of a crystal's Bloch vectors.
struct BandGap {
  std::size_t below = 0;     ///< that band, or 0
  double low = 0, high = 0;  ///< in the variable of the box
  std::map<std::string, double> variables{};
};

struct Resonances {
  std::vector<Resonance> poles;  ///< by the variables' values, then by Bloch vector, and then in order of real part
  /// Why the tolerance was missed, or the count could not be confirmed; empty if all went well.
  std::string shortfall;
  std::vector<BandGap> gaps{};
  std::vector<std::string> notes{};  ///< of the tables that were fitted, with their errors
};

/// All those in the problem's box. Its wavenumbers and incident fields play no part. Throws InputError.
LITTORAL_API Resonances find_resonances(const Solver& solver);

LITTORAL_API std::string to_json(const Problem& problem, const Resonances& resonances);
/// Replaces the folder's earlier resonances by a table, a map and a picture of each mode, and returns the files' names.
LITTORAL_API std::vector<std::string> write_resonances(const std::filesystem::path& folder, const Solver& solver,
                                                       const Resonances& resonances);

}  // namespace littoral
