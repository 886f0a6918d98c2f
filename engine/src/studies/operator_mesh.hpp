// The mesh behind a user's operators.
#pragma once

#include <mutex>

#include "studies/setup.hpp"
#include "systems/solvable.hpp"

namespace littoral::detail {

struct OperatorMesh {
  /// Throws InputError.
  OperatorMesh(const Context& context, Problem problem, const Registry& registry);

  [[nodiscard]] const Layout& layout() const { return setup->layout(); }
  [[nodiscard]] Box box() const { return layout().curves().box(); }
  /// The same nodes, with so many unknowns at each.
  [[nodiscard]] std::shared_ptr<const Discretisation> with_components(const Context& context,
                                                                      std::size_t components) const;

  std::shared_ptr<const Setup> setup;
  std::shared_ptr<const Media> media;
  SolverTerms terms;
  bool has_wavenumber;  ///< of the user's
  double resolved = 0;  ///< the greatest wavenumber that it is fine enough for
  std::vector<Point> points, normals;
  std::vector<double> weights, curvature;
  std::vector<std::size_t> obstacles;
  std::vector<std::string> warnings;

 private:
  void discretise(const Context& context, const Planner& planner);
  void describe_nodes();

  std::shared_ptr<const Discretisation> discretisation_;
  mutable std::mutex busy_;
  mutable std::map<std::size_t, std::shared_ptr<const Discretisation>> by_components_;
};

/// The same meshes with so many unknowns at each node, and not yet placed.
std::vector<ChainMesh> with_components(std::span<const ChainMesh> meshes, std::size_t components);

}  // namespace littoral::detail
