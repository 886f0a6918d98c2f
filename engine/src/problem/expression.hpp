// Arithmetic typed by users. It is differentiated exactly, which the usual expression libraries cannot
// do. Both functions throw std::invalid_argument, naming the place.
#pragma once

#include "littoral/sdk/arguments.hpp"

namespace littoral::detail {

/// Such as "pi/8", "22.5 deg" or "4+0.5i".
sdk::Complex parse_constant(std::string_view text);

/// An expression in t. Evaluating it throws wherever it is not real and finite.
sdk::Formula parse_formula(std::string_view text);

}  // namespace littoral::detail
