// Edges of an enclosure beyond which a straight duct goes on for ever, and the modes of those ducts.
#pragma once

#include "media/media.hpp"

namespace littoral::detail {

struct DuctMode {
  int number = 0;
  double across = 0;  ///< its wavenumber across the duct
  Complex along{};    ///< and along it, with which it leaves or dies out
  double norm = 0;    ///< the integral of its square across the duct
};

struct Port {
  std::size_t chain = 0, region = 0;
  Vec from{}, to{};            ///< the ends of its edge, as they were listed
  std::array<bool, 2> soft{};  ///< whether the wall at each is
  double clearance = 0;        ///< the length of plain duct before it

  [[nodiscard]] double width() const { return length(to - from); }
  [[nodiscard]] int lowest_mode() const { return soft[0] || soft[1] ? 1 : 0; }
  /// These take the wavenumber of its region.
  [[nodiscard]] DuctMode mode(int number, Complex k) const;
  [[nodiscard]] std::vector<DuctMode> propagating(Complex k) const;
  /// Those, and all others that lose fewer digits over the clearance.
  [[nodiscard]] std::vector<DuctMode> reaching(Complex k, double digits) const;
  /// The greatest wavenumber across the duct that those may have.
  [[nodiscard]] double highest_wavenumber(Complex k, double digits) const;
  /// At a point of its edge.
  [[nodiscard]] double shape(const DuctMode& mode, const Position& point) const;
};

/// In the order in which they were listed. Throws InputError for one that is not the end of a plain duct.
std::vector<Port> find_ports(const Layout& layout, std::span<const Condition> conditions, std::span<const Vec> sources,
                             const Key& root);

/// What a mode's amplitude is multiplied by, for its square to be the power that it carries.
Complex power_factor(const DuctMode& mode, const Medium& medium, Complex k);

}  // namespace littoral::detail
