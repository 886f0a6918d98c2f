// Turns a Kernel of the SDK into surroundings. That interface declares its ground but not its symmetries, so those are
// found by sampling it, here and nowhere else.
#pragma once

#include "media/media.hpp"

namespace littoral::detail {

/// With any layers from y = 0 downwards. A ground that repeats needs a stack too. Throws InputError.
Surroundings adapt_kernel(const Loaded<sdk::Kernel>& kernel, std::span<const Coat> layers = {}, bool periodic = false);

/// Fills in the maps, mirrors and images of its Green functions. They are tested on the scale of a length, at whichever
/// of the points is the farthest inside the domain.
void find_symmetries(Surroundings& surroundings, std::span<const Vec> points, double scale, Complex cosine = 1);
/// The same for layers, whose kernels cost too much to test at any but the background's own k, or where no chain is.
void find_symmetries(Surroundings& surroundings, const Layout& layout, Complex k);

/// Whether a term can be integrated by parts with that map, as tested at a point and on the scale of a length.
bool obeys_maue(const Medium& medium, int term, const Mirror& mirror, Vec near, double scale);

/// Numbers that differ between two surroundings unless the same scene serves both.
std::vector<double> domain_signature(const Surroundings& surroundings);

/// The same for fields that vary along z, with its symmetries yet to be found. Empty if it serves them as it is. Throws
/// InputError if it cannot.
std::optional<Surroundings> in_plane(const Surroundings& upright, const Axial& axial, const Key& key);

}  // namespace littoral::detail
