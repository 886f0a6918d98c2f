// What a user's operator is made of, and its algebra.
#pragma once

#include "operators/combination.hpp"
#include "studies/operator_mesh.hpp"

namespace littoral::detail {

struct Targets {
  std::vector<Point> points;
  std::vector<Position> positions;  ///< the same, but moved off any curve that they lie on
};

/// The functions that an operator takes or gives. Within the engine all components lie together at each point.
struct Space {
  std::shared_ptr<const OperatorMesh> mesh;
  std::shared_ptr<const Targets> targets{};  ///< null for the mesh's nodes
  std::vector<std::size_t> blocks{1};        ///< the components of each

  [[nodiscard]] const std::vector<Point>& points() const { return targets ? targets->points : mesh->points; }
  [[nodiscard]] std::size_t components() const { return std::reduce(blocks.begin(), blocks.end()); }
  [[nodiscard]] std::size_t size() const { return points().size() * components(); }
  /// The engine's index of each of the user's, who has one block after another.
  [[nodiscard]] arma::uvec order() const;
};

/// The sum of terms, of products of other operators, and perhaps of the derivative in arc length.
struct Composite {
  using Shared = std::shared_ptr<const Composite>;
  struct Product {
    std::size_t row = 0, column = 0;  ///< its first components
    std::vector<Shared> factors{};    ///< from left to right; none stands for the derivative of one component
    std::size_t nesting = 1;          ///< of products within it, itself included
  };
  /// What its first use prepares for later ones.
  struct Prepared {
    std::mutex busy;
    std::shared_ptr<const Solvable> plain, compressed;
  };

  Space rows, columns;
  std::vector<Term> terms{};
  std::vector<Product> products{};
  std::unique_ptr<Prepared> prepared = std::make_unique<Prepared>();
};

/// Each throws InputError for operands that do not fit together.
Composite sum(const Composite& one, const Composite& other);
Composite product(const Composite::Shared& left, const Composite::Shared& right);
Composite scaled(const Composite& composite, Complex factor);
/// The function is in the user's order, or has one value for each point.
Composite multiplied(const Composite& composite, const arma::cx_vec& function, bool on_left);
/// A null block is zero.
Composite stacked(const std::vector<std::vector<const Composite*>>& blocks);
Composite identity_on(const Space& space, Complex factor = 1);

}  // namespace littoral::detail
