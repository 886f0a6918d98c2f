// What the data and the admittance of a wall ask of its mesh, judged from their Chebyshev coefficients.
#pragma once

#include "mesh/scene.hpp"

namespace littoral::detail {

/// A part of an interval on which the data are resolved.
struct DataPiece {
  double begin = 0, end = 0;
  double wavenumber = 0;  ///< of a wave that would take as many nodes
  bool graded = false;    ///< it was halved towards a place where they are not smooth

  /// Of the ellipse round such a piece that is free of singularities.
  static constexpr double graded_radius = 2.6;
};

class DataSurvey {
 public:
  /// Whether it is a wall along which anything varies.
  static bool is_needed(const Condition* wall);
  /// Like the next two, it throws InputError for data that are not finite, or that no mesh would resolve.
  DataSurvey(const Scene& scene, const Media& media, std::size_t chain, double tolerance);

  /// The interval in as few pieces as serve, beside waves of this wavenumber.
  std::vector<DataPiece> pieces(const SurveyedInterval& interval, double wavenumber);
  /// How often the zone of a vertex must be halved, for the data to turn by no more than this phase in it.
  int halvings(const SurveyedInterval& zone, double phase);
  /// Of all pieces so far.
  [[nodiscard]] double greatest_wavenumber() const { return greatest_; }

 private:
  /// The data or the admittance, on one face.
  struct Function {
    const WallProfile* profile;
    double facing;
    std::size_t region;
    double peak = 0, mean = 0;  // of its size along the chain, as far as it has been seen
    std::vector<Complex> scanned{};
  };

  void scan(std::span<const SurveyedInterval> intervals);
  [[nodiscard]] Nodes samples(double begin, double end) const;
  std::vector<Complex> values(Function& function, const Nodes& at, double share) const;
  /// The phase across half of a part of an interval, or nothing if some function is not resolved there.
  std::optional<double> phase_on(const SurveyedInterval& whole, double begin, double end);
  void add_pieces(const SurveyedInterval& whole, double begin, double end, std::vector<DataPiece>& found);
  void check_faces(const Nodes& at) const;
  [[noreturn]] void refuse(double t) const;

  const Media& media_;
  const Chain& chain_;
  const Condition& wall_;
  std::optional<Lattice> lattice_;
  double accuracy_;
  std::vector<Function> functions_;
  std::vector<double> scanned_;              // parameters, which rise
  const WallProfile* unresolved_ = nullptr;  // the latest that was
  std::size_t count_ = 0;                    // of pieces
  double greatest_ = 0;
};

}  // namespace littoral::detail
