// The sparse part of one row of an operator: wherever it differs from the plain sum.
#pragma once

#include "operators/plain_sum.hpp"

namespace littoral::detail {

struct Row {
  std::vector<std::uint32_t> columns;
  std::vector<Complex> values;
  /// The first so many values replace the plain entries; the rest are added to them. Replacing avoids
  /// subtracting plain entries, which are huge at close pairs.
  std::size_t replacing = 0;

  [[nodiscard]] Complex times(std::span<const Complex> density) const;
  /// Turns a whole row of the plain sum into the operator's.
  void correct(std::span<Complex> plain) const {
    for (std::size_t j = 0; j < columns.size(); ++j)
      plain[columns[j]] = j < replacing ? values[j] : plain[columns[j]] + values[j];
  }
};

/// out = values^T rows, for rows as wide as `out`.
void gather(sdk::SplitComplex values, std::span<const double> rows, sdk::SplitComplex out);

/// Collects a row from contributions in any order.
class RowAccumulator {
 public:
  explicit RowAccumulator(const Equations& equations);

  void add(std::size_t column, Complex value) { entries_[slot(column)].value += value; }
  /// Adds factor * weights to one component at consecutive nodes, which wrap round.
  void add(const ChainMesh& mesh, std::ptrdiff_t first_node, std::size_t component, Complex factor,
           std::span<const double> weights);
  /// Adds a side's response, one value for each row of interpolation weights, to the nodes of those rows.
  void add_interpolated(const ChainMesh& mesh, const Side& side, const Response& response, std::ptrdiff_t first_node,
                        std::span<const double> rows);
  /// Takes this share of one term of the plain sum away from a node. With no share, the entries are still
  /// replaced, by ones found from unrounded positions.
  void remove(const ChainMesh& mesh, std::size_t node, std::size_t trace, int term, double share);
  /// Fixes an entry, whatever else is contributed to it, but for the plain sums of smooth kernels.
  void set(const Target& target, std::size_t column, Complex value);

  /// Of all that has been added so far to one component, which must all be on this chain.
  [[nodiscard]] WideVec sum(const ChainMesh& mesh, std::size_t component) const;

  /// Sets aside what has been added since the last call, times the column profile of the side that faces a region.
  void settle(std::size_t region);
  /// Brings all that back.
  void restore();

  Row finish(const Target& target);
  /// The row less the entries that a fast sum gives, so that all its values are to be added.
  Row relative_to_fast_sum(const Target& target, Row row);

 private:
  struct Entry {
    std::size_t column = 0;
    Complex value{};
    bool replaces = false;
    std::uint32_t bucket = 0;
  };

  std::size_t slot(std::size_t column);
  [[nodiscard]] std::uint32_t bucket_of(std::size_t column) const;
  void clear();

  const Equations& equations_;
  std::size_t traces_, terms_;
  std::vector<std::uint32_t> buckets_;  // a hash table by column: one more than the index of its entry, or 0
  std::vector<Entry> entries_;
  Row wide_;                    // stencils as wide as a dense rule's, which are not worth merging with the entries
  std::vector<double> shares_;  // of the plain sum that remain, for each entry, trace and term
  std::vector<std::size_t> partial_, unknowns_;
  std::vector<Complex> plain_values_, settled_;
  Columns columns_;
  PlainSum plain_;
  SplitVector mixed_, gathered_;
};

}  // namespace littoral::detail
