// Smoothing subtracts from a row, for each m, the density's m-th derivative times
//   sum_m = the error of the rule for D[p_m] - S[dp_m/dn],
// whose exact value Green's identity gives: zero outside the curve, and -p_m inside. No smoothed density is formed.
#pragma once

#include "operators/by_parts.hpp"

namespace littoral::detail {

/// The smoothing functions of one point of a curve, for the combined layer on one side.
struct Anchor {
  Position position;
  std::unique_ptr<sdk::SmoothingFunctions> functions;
};

Anchor make_anchor(const ChainMesh& mesh, const Side& side, Place place);

class SmoothingSums {
 public:
  /// Adds `sign` times the terms of these samples, which are relative to `target`.
  void add(const ChainMesh& mesh, const Anchor& anchor, const Position& target, const Samples& samples,
           const Response& response, double sign, std::span<Complex> sums);
  /// Turns sums over the whole curve into their errors.
  void subtract_exact(const ChainMesh& mesh, const Anchor& anchor, const Target& target, const Link& link,
                      std::span<Complex> sums);
  /// The errors of the plain sums, for a target at or close to the anchor on this element.
  std::vector<Complex> over_curve(const ChainMesh& mesh, const Anchor& anchor, std::size_t element,
                                  const Target& target, const Link& link, double digits);

 private:
  void add_plain(const ChainMesh& mesh, const Anchor& anchor, const Target& target, const Link& link,
                 std::span<Complex> sums);
  void subtract_integral(const ChainMesh& mesh, const Anchor& anchor, const Target& target, const Link& link,
                         const GradedRule& rule, std::span<Complex> sums);

  KernelEvaluator evaluator_;
  ByParts by_parts_;
  Samples samples_;
  std::vector<double> dx_, dy_;
  SplitVector values_, derivatives_;
};

}  // namespace littoral::detail
