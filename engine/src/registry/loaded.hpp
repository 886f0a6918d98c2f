// Objects made by plugins, with what is needed to blame the right file when they fail.
#pragma once

#include <set>
#include "littoral/registry.hpp"
#include "problem/expression.hpp"
#include "problem/key.hpp"

namespace littoral::detail {

class PluginGuard {
 public:
  PluginGuard() = default;
  PluginGuard(std::string refusal, std::string failure) : refusal_(std::move(refusal)), failure_(std::move(failure)) {}

  /// Runs a call into the plugin. What it throws becomes an InputError; std::invalid_argument is taken
  /// to blame the user's input, and anything else the plugin.
  template <class Call>
  decltype(auto) operator()(Call&& call) const {
    try {
      return call();
    } catch (...) {
      rethrow();
    }
  }

  void require_finite(bool finite) const {
    if (!finite) fail("it returned NaN or infinity");
  }
  [[noreturn]] void fail(std::string_view cause) const { throw InputError(failure_ + std::string(cause)); }

 private:
  [[noreturn]] void rethrow() const;

  std::string refusal_, failure_;
};

/// What some components depend on besides their parameters.
struct Provenance {
  std::set<std::filesystem::path> libraries;  ///< an empty path stands for the program itself
  std::string data;                           ///< the checksums of the files that were read for them

  void add(const Provenance& other) {
    libraries.insert(other.libraries.begin(), other.libraries.end());
    data += other.data;
  }
};

/// A plugin's description without its parameters.
inline std::string name_in(const std::string& description) { return description.substr(0, description.find('{')); }

template <class Interface>
struct Loaded {
  std::shared_ptr<const Interface> object;
  PluginGuard guard;
  std::string description;
  std::vector<std::string> notes;
  Provenance provenance;

  const Interface* operator->() const { return object.get(); }
  explicit operator bool() const { return object != nullptr; }

  /// Null if it lacks it.
  template <class Ability>
  [[nodiscard]] const Ability* ability() const {
    return guard([&] { return sdk::ability_of<Ability>(*object); });
  }
  /// Another object of the same plugin, which this one owns.
  [[nodiscard]] Loaded part(const Interface* owned) const {
    return {{object, owned}, guard, description, notes, provenance};
  }
};

/// The registry has the plugins that it may build on.
Loaded<sdk::Component> create_component(const Registry& registry, const PluginInfo& plugin, const Choice& choice,
                                        const Key& key, Vocabulary* vocabulary = nullptr);
std::vector<std::string> names_of(const Registry& registry, sdk::Kind kind);
/// The message also lists the libraries that were not loaded.
[[noreturn]] void refuse_unknown_plugin(const Registry& registry, std::string_view what, const std::string& name,
                                        const std::vector<std::string>& known, const Key& key);
const PluginInfo& find_plugin(const Registry& registry, sdk::Kind kind, const std::string& name, const Key& key);

/// Throws InputError.
template <class Interface>
Loaded<Interface> create(const Registry& registry, const Choice& choice, const Key& key,
                         Vocabulary* vocabulary = nullptr) {
  Loaded<sdk::Component> made =
      create_component(registry, find_plugin(registry, Interface::kind, choice.name, key), choice, key, vocabulary);
  return {std::static_pointer_cast<const Interface>(made.object), made.guard, made.description, made.notes,
          made.provenance};
}

}  // namespace littoral::detail
