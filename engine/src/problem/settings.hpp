#pragma once

#include <toml++/toml.h>

namespace littoral::detail {

/// Applies KEY=VALUE to a problem file. The key is dotted; obstacle[2].nodes (or obstacle.2.nodes) picks one
/// table of a list, counted from 1, and obstacle.nodes all of them. A value that is not TOML is text.
void apply_setting(toml::table& root, std::string_view setting);

}  // namespace littoral::detail
