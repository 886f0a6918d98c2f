// Sums of layer operators and functions, and their translation into the equations of every chain.
#pragma once

#include "operators/equations.hpp"

namespace littoral::detail {

/// scale diag(left) A diag(right), where A is a layer operator without its jump, or the identity on one component.
struct Term {
  std::shared_ptr<const BoundEquation> equation{};  ///< null for the identity
  bool flux = false, dipole = false;                ///< which of S, K, K' and N it is
  std::size_t row = 0, column = 0;                  ///< the components of its first field
  Complex scale = 1;
  std::vector<Profile> left{1}, right{1};  ///< for each field, at all points
};

/// Terms of one equation with the same profiles, which add up to functionals of one set of layers.
struct Potential {
  const Term* like;                   ///< any one of them
  std::vector<Functional> equations;  ///< by the component of the first field
  std::vector<Layer> layers;          ///< the same
  bool integrated = false;            ///< as for a Medium
};

/// As few as there can be without a layer that no term has, for a discretisation's components. A smoothed one takes
/// only D - i eta S of one component, so there each layer is made of those.
std::vector<Potential> potentials_of(std::span<const Term> terms, const Discretisation& discretisation, double size);

/// Each field of each potential in turn is a region. The left profiles are left out unless the targets are the nodes.
Equations equations_of(std::span<const Term> terms, std::span<const Potential> potentials, bool at_nodes,
                       std::shared_ptr<const Discretisation> discretisation, const Media& meshed, const Layout& layout);

}  // namespace littoral::detail
