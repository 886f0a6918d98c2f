#pragma once

#include <string_view>

/// Gives the bytes to every parser of users' text. They may refuse it, but must do nothing worse.
/// Returns how many accepted it.
int read_every_way(std::string_view bytes);
