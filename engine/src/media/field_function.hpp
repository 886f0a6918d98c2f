// An incident field that the user's own function gives.
#pragma once

#include "layout/layout.hpp"
#include "media/sources.hpp"

namespace littoral::detail {

void add_field_function(const FieldFunction& field, const Receivers& at);

/// Throws InputError unless, at a few points of the chains, it solves the Helmholtz equation and has its own gradient,
/// and unless it meets the condition of any ground below them.
void check_field_function(const FieldFunction& field, const Key& key, const Layout& layout, const Media& media);

}  // namespace littoral::detail
