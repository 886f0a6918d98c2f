#pragma once

#include "littoral/registry.hpp"

namespace littoral::detail {

/// The entries of one plugin, which then stays loaded. Throws InputError with the file and the cause.
std::vector<sdk::Entry> load_library(const std::filesystem::path& file);

/// Throws InputError if the declaration cannot be used.
void check_entry(const sdk::Entry& entry);

/// The file that holds the engine's code.
const std::filesystem::path& engine_library();

/// Beside the engine's own library, wherever that has been moved.
std::filesystem::path bundled_plugin_folder();

}  // namespace littoral::detail
