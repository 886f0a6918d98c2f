#pragma once

#include <toml++/toml.h>
#include "littoral/problem.hpp"

namespace littoral::detail {

/// Applies KEY=VALUE to a problem file. The key is dotted; obstacle[2].nodes (or obstacle.2.nodes) picks one
/// table of a list, counted from 1, and obstacle.nodes all of them. A value that is not TOML is text.
void apply_setting(toml::table& root, std::string_view setting);

/// The value of a parameter, written as after the = of a setting. Throws InputError.
Value read_parameter(const std::string& name, std::string_view text);

}  // namespace littoral::detail
