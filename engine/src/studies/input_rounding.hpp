// Errors that come from the rounding of the input and of the incident field. Every mesh has them alike.
#pragma once

#include "fields/near_outputs.hpp"
#include "studies/estimate.hpp"

namespace littoral::detail {

class InputRounding {
 public:
  /// For runs that have these outputs.
  InputRounding(const Solved& solved, const Observables& observables);

  /// Adds them to the errors of a run. Returns the cause, if it is what takes the estimate past the tolerance.
  std::string count(const Judge& judge, const Run& run, OutputErrors& errors) const;

 private:
  /// The waves that add up to the incident field at a point.
  struct Terms {
    double size = 0;
    double error = 0;
    double rate = 0;  ///< the most by which a derivative multiplies one
  };

  /// How far some things lie from y = 0.
  struct Reach {
    double above = 0;
    double below = 0;

    void add(double y) { *this = {std::max(above, y), std::max(below, -y)}; }
  };

  [[nodiscard]] Terms terms_at(const Location& location, const Excitation& excitation) const;
  void count_cancellation(const Run& run, OutputErrors& errors) const;
  [[nodiscard]] double critical_error(double direction, const Reach& reach) const;
  void count_critical_angles(const Run& run, OutputErrors& errors) const;

  const Solved& solved_;
  const Media& media_;
  std::vector<const NearOutputs*> near_;
  Reach radiating_, lit_;  // of the chains with the point sources, and of the chains with the points
};

}  // namespace littoral::detail
