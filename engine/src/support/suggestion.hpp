#pragma once

#include <string>
#include "support/lists.hpp"

namespace littoral::detail {

/// Only ASCII letters change.
std::string lowered(std::string_view text);

/// The known name that differs from `given` at most in case, or else `given`.
std::string spelt_as(std::string_view given, const std::vector<std::string>& known);

/// Says that `given` is no known `what`, suggests the nearest name and lists them all.
std::string unknown_name(std::string_view what, std::string_view given, const std::vector<std::string>& known);

}  // namespace littoral::detail
