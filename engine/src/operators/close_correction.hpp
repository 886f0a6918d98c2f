// Corrections for the elements that are close to a target without being its own neighbourhood.
#pragma once

#include "operators/row.hpp"
#include "operators/smoothing.hpp"

namespace littoral::detail {

class CloseCorrection {
 public:
  CloseCorrection(const Equations& equations, RowAccumulator& row)
      : equations_(equations), row_(row), rule_(equations.discretisation().precision().digits) {}

  void add(const Target& target);

 private:
  /// One term of one chain's potentials, as a target sees them.
  struct Source {
    const ChainMesh& mesh;
    Links links;
    int term;
    Position singular;  // where that term is
  };

  /// Weights of the density's derivative at consecutive nodes.
  struct Slopes {
    std::size_t first_node = 0;
    std::vector<Complex> weights;
  };

  void add_chain(const Target& target, Source source, std::span<const NearElement> near);
  void integrate(const Target& target, const Source& source, const Window& window);
  /// Returns false, having done nothing, if that is left to the engine.
  bool integrate_by_plugin(const Target& target, const Source& source, const Window& window);
  void integrate_graded(const Target& target, const Source& source, const Window& window);
  void integrate_own_element(const Target& target, Source source, std::size_t element);
  void collect_slopes(const ChainMesh& mesh, const Side& side, sdk::SplitComplex slope);
  void scatter_slopes(const ChainMesh& mesh);
  void add_ends(const Target& target, const Source& source, std::size_t element);
  /// Returns false, having done nothing, if it cannot tell which side the target is on.
  bool smooth(const Target& target, const Source& source, std::span<const Window> windows);

  const Equations& equations_;
  RowAccumulator& row_;
  GradedRule rule_;
  KernelEvaluator evaluator_;
  ByParts by_parts_;
  SmoothingSums smoothing_;
  std::vector<NearElement> near_;
  std::vector<std::size_t> elements_;
  sdk::Interpolation interpolation_;
  SplitVector gathered_;
  std::vector<Slopes> slopes_;  // by component
};

}  // namespace littoral::detail
