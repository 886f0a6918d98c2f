#pragma once

#include <memory>

#include "littoral/sdk/mesh.hpp"

namespace littoral::sdk {

/// The engine's boundary operator on any mesh of the current curve. Unknowns are numbered
/// node * components() + component, and matrices are stored by columns.
class Assembler {
 public:
  virtual ~Assembler() = default;
  [[nodiscard]] virtual std::size_t components() const = 0;
  /// The square matrix on a mesh that may cover only part of the curve, jump terms included. Entries
  /// between two nodes in [skip_first, skip_first + skip_count), whole elements, are left zero.
  [[nodiscard]] virtual std::vector<Complex> matrix(const Mesh& mesh, std::size_t skip_first,
                                                    std::size_t skip_count) const = 0;
};

/// A square matrix that replaces all interactions among consecutive nodes, which wrap round.
struct Block {
  std::size_t first_node = 0;
  std::size_t node_count = 0;
  std::vector<Complex> matrix;
};

struct Expansion {
  std::unique_ptr<Mesh> mesh;
  std::vector<Complex> density;
};

/// Ability of a Mesh: at each corner it stands for a much finer mesh, compressed into a block.
class CornerRefinement {
 public:
  static constexpr std::string_view id = "littoral.corner-refinement/1";
  virtual ~CornerRefinement() = default;
  /// One block for each corner of the request, in order.
  [[nodiscard]] virtual std::vector<Block> compress(const Assembler& assembler) const = 0;
  /// The fine mesh and density at the listed corners, with the rest of the curve unchanged.
  [[nodiscard]] virtual Expansion expand(const Assembler& assembler, std::span<const std::size_t> corners,
                                         std::span<const Complex> density) const = 0;
};

}  // namespace littoral::sdk
