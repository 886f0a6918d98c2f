#pragma once

#include "studies/setup.hpp"

namespace littoral::detail {

/// A checksum of all that results depend on: the problem, the files that it reads, the plugins and the engine.
std::string fingerprint(const Context& context, const Setup& setup);

/// The libraries and the data that a problem uses.
Provenance provenance_of(const Context& context, const Setup& setup);

}  // namespace littoral::detail
