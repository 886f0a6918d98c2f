// Which obstacle fills each face of an arrangement, and which screens are left. An outline with `overlap` hides
// earlier ones where it covers them. The rest must nest, and the innermost fills the face.
#pragma once

#include "layout/arrangement.hpp"

namespace littoral::detail {

struct Ownership {
  std::vector<std::array<std::size_t, 2>> faces;  ///< on the two sides of each curve
  std::vector<std::size_t> owners;                ///< the outline that fills each face; `none` for the background
  std::vector<const Use*> screens;                ///< the one that is seen along each curve, or null
};

/// The outlines, other than screens, that hold a face; in order.
using Cover = std::vector<std::size_t>;

/// Throws InputError where outlines overlap without leave, or one lies inside a solid. The covers of the faces
/// are found unless they are given.
Ownership find_owners(const Outlines& outlines, const Arrangement& arrangement,
                      std::vector<std::array<std::size_t, 2>> faces, std::vector<Cover> covers = {});

}  // namespace littoral::detail
