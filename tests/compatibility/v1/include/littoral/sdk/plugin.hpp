#pragma once

#include <cstdint>
#include <memory>
#include <type_traits>
#include <utility>

#include "littoral/sdk/arguments.hpp"

namespace littoral::sdk {

inline constexpr std::uint32_t abi_version = 1;

/// Tells apart standard libraries, and their debug modes, whose types must not be mixed.
inline constexpr auto library_layout =
    static_cast<std::uint32_t>(sizeof(std::string) << 16U | sizeof(std::vector<int>) << 8U | sizeof(Formula));

struct Entry {
  Kind kind = Kind::geometry;
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters;
  /// Returns an object of the interface that `kind` names.
  std::function<std::unique_ptr<Component>(const Arguments&)> create;
};

/// The entry for a class that is constructed from `const Arguments&`, or from nothing.
template <class T>
Entry entry(std::string name, std::string summary, std::vector<Parameter> parameters = {}) {
  return {T::kind, std::move(name), std::move(summary), std::move(parameters),
          []([[maybe_unused]] const Arguments& arguments) -> std::unique_ptr<Component> {
            if constexpr (std::is_constructible_v<T, const Arguments&>) {
              return std::make_unique<T>(arguments);
            } else {
              return std::make_unique<T>();
            }
          }};
}

/// The type of the one symbol that a plugin exports, `littoral_plugin`.
struct Plugin {
  std::uint32_t abi;
  std::uint32_t layout;
  std::vector<Entry> (*entries)();
};

}  // namespace littoral::sdk

/// Exports the given entries. Use it once in a library, outside any namespace.
#define LITTORAL_PLUGIN(...)                                                                                \
  extern "C" __attribute__((visibility("default")))                                                         \
  const littoral::sdk::Plugin littoral_plugin = {littoral::sdk::abi_version, littoral::sdk::library_layout, \
                                                 +[] { return std::vector<littoral::sdk::Entry>{__VA_ARGS__}; }};
