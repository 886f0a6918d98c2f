#include "registry/loaded.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "registry/arguments.hpp"
#include "registry/library.hpp"

namespace littoral::detail {

void PluginGuard::rethrow() const {
  try {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const Cancelled&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::invalid_argument& error) {
    throw InputError(refusal_ + error.what());
  } catch (const std::exception& error) {
    fail(error.what());
  } catch (...) {
    fail("it threw something that is no std::exception");
  }
}

std::vector<std::string> names_of(const Registry& registry, sdk::Kind kind) {
  std::vector<std::string> names;
  for (const PluginInfo& plugin : registry.plugins()) {
    if (plugin.entry.kind == kind && !plugin.shadowed) names.push_back(plugin.entry.name);
  }
  return names;
}

void refuse_unknown_plugin(const Registry& registry, std::string_view what, const std::string& name,
                           const std::vector<std::string>& known, const Key& key) {
  std::string message = unknown_name(what, name, known);
  for (const std::string& failure : registry.failures()) message += fmt::format("\n  not loaded: {}", failure);
  key.fail(message);
}

const PluginInfo& find_plugin(const Registry& registry, sdk::Kind kind, const std::string& name, const Key& key) {
  std::vector<std::string> known = names_of(registry, kind);
  const std::string spelt = spelt_as(name, known);
  const auto alike = std::ranges::find_if(registry.plugins(), [&](const PluginInfo& plugin) {
    return plugin.entry.kind == kind && plugin.entry.name == spelt;
  });
  if (alike != registry.plugins().end()) return *alike;
  std::ranges::sort(known);
  refuse_unknown_plugin(registry, kind_name(kind), name, known, key);
}

// NOLINTBEGIN(misc-no-recursion): each plugin is in the chain at most once
namespace {

using Builders = std::vector<const PluginInfo*>;

Loaded<sdk::Component> create_within(const Registry& registry, Builders chain, const Choice& choice, const Key& key,
                                     Vocabulary* vocabulary) {
  const PluginInfo& plugin = *chain.back();
  Provenance provenance{{plugin.library}, ""};
  const auto lend = [&](sdk::Kind kind, std::string_view name) {
    const auto found = std::ranges::find_if(registry.plugins(), [&](const PluginInfo& other) {
      return other.entry.kind == kind && other.entry.name == name && std::ranges::count(chain, &other) == 0;
    });
    if (found == registry.plugins().end())
      throw std::runtime_error(fmt::format("it builds on the {} \"{}\", which is not loaded", kind_name(kind), name));
    Builders longer = chain;
    longer.push_back(&*found);
    Loaded<sdk::Component> made = create_within(registry, std::move(longer), {std::string(name)}, key, nullptr);
    provenance.add(made.provenance);
    return made.object;
  };
  const CheckedArguments arguments(plugin.entry.parameters, choice, key, vocabulary, lend);
  const std::string source = plugin.library.empty() ? "this program" : plugin.library.string();
  const std::string label = fmt::format("the {} \"{}\" from {}", kind_name(plugin.entry.kind), choice.name, source);
  const PluginGuard guard(key.message(plugin.library.parent_path() == bundled_plugin_folder() ? "" : label + ": "),
                          key.message(label + " failed: "));
  std::shared_ptr<const sdk::Component> object = guard([&] { return plugin.entry.create(arguments); });
  if (!object) guard.fail("it made no object");
  provenance.data += arguments.data_checksums();
  return {std::move(object), guard, arguments.description(), arguments.notes(), std::move(provenance)};
}

}  // namespace
// NOLINTEND(misc-no-recursion)

Loaded<sdk::Component> create_component(const Registry& registry, const PluginInfo& plugin, const Choice& choice,
                                        const Key& key, Vocabulary* vocabulary) {
  return create_within(registry, {&plugin}, choice, key, vocabulary);
}

}  // namespace littoral::detail
