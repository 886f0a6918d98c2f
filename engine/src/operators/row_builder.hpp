#pragma once

#include "operators/close_correction.hpp"
#include "operators/singular_correction.hpp"

namespace littoral::detail {

/// Puts the corrections and blocks together into rows. It holds scratch space: use one on each thread.
class RowBuilder : boost::noncopyable {
 public:
  explicit RowBuilder(const Equations& equations)
      : equations_(equations), row_(equations), singular_(equations, row_), close_(equations, row_) {}

  /// One row of the system. `plain_sums` are as for SingularCorrection.
  Row for_unknown(std::size_t unknown, std::span<const Complex> plain_sums = {});
  /// The same for a fast solver, whose plain sums know nothing of a dense rule: it has every entry of such a chain.
  Row for_fast_solver(std::size_t unknown);
  /// The potentials at a target that is no node.
  Row for_field(const Target& target);
  /// The same as a node is reached from the front, if `facing` is 1, or from the back. It must be in no block, and off
  /// the ground.
  Row for_trace(const Target& target, double facing);
  Row relative_to_fast_sum(const Target& target, Row row) { return row_.relative_to_fast_sum(target, std::move(row)); }

 private:
  /// Calls add() with the target or, if its sides cannot share their work, with each of its traces alone.
  template <class Add>
  void for_traces(const Target& target, Add add);

  const Equations& equations_;
  RowAccumulator row_;
  SingularCorrection singular_;
  CloseCorrection close_;
};

}  // namespace littoral::detail
