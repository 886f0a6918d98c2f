#include <fmt/format.h>

#include <algorithm>

#include "commands.hpp"
#include "terminal.hpp"

namespace littoral::cli {

namespace {

std::string describe(const sdk::Parameter& p) {
  std::string values(type_name(p.type));
  if (!p.choices.empty()) values = fmt::format("{}", fmt::join(p.choices, " or "));
  if (std::isfinite(p.lowest) || std::isfinite(p.highest))
    values += fmt::format(" from {:g} to {:g}", p.lowest, p.highest);
  return fmt::format("{} ({}; {})", p.help, values, p.fallback ? "default " + *p.fallback : "required");
}

std::string as_text(std::span<const PluginInfo> plugins, const Registry& registry, bool detailed) {
  std::string text;
  for (const PluginInfo& plugin : plugins) {
    const sdk::Entry& entry = plugin.entry;
    const auto same = [&](const PluginInfo& other) {
      return other.entry.kind == entry.kind && other.entry.name == entry.name;
    };
    text += fmt::format("{:<11} {:<11} {}\n", kind_name(entry.kind), entry.name, entry.summary);
    for (const sdk::Parameter& parameter : entry.parameters)
      text += fmt::format("{:26}{}: {}\n", "", parameter.name, describe(parameter));
    if (plugin.shadowed) {
      text += fmt::format("{:26}from {}, shadowed by {}\n", "", plugin.library.string(),
                          std::ranges::find_if(registry.plugins(), same)->library.string());
    } else if (detailed || std::ranges::count_if(plugins, same) > 1) {
      text += fmt::format("{:26}from {}\n", "", plugin.library.string());
    }
  }
  return text;
}

std::string as_markdown(std::span<const PluginInfo> plugins) {
  std::string text = "| kind | name | what it is | parameters |\n|---|---|---|---|\n";
  for (const PluginInfo& plugin : plugins) {
    std::vector<std::string> parameters;
    parameters.reserve(plugin.entry.parameters.size());
    for (const sdk::Parameter& parameter : plugin.entry.parameters)
      parameters.push_back(fmt::format("`{}`: {}", parameter.name, describe(parameter)));
    if (!plugin.shadowed) {
      text += fmt::format("| {} | `{}` | {} | {} |\n", kind_name(plugin.entry.kind), plugin.entry.name,
                          plugin.entry.summary, fmt::join(parameters, "<br>"));
    }
  }
  return text;
}

}  // namespace

int plugins_command(const Arguments& arguments) {
  const Registry registry = arguments.registry();
  std::vector<PluginInfo> plugins;
  std::vector<std::string> names;
  for (const PluginInfo& plugin : registry.plugins()) {
    if (arguments.name.empty() || plugin.entry.name == arguments.name || kind_name(plugin.entry.kind) == arguments.name)
      plugins.push_back(plugin);
    names.push_back(plugin.entry.name);
  }
  for (const std::string& failure : registry.failures()) fmt::print(stderr, "littoral: not loaded: {}\n", failure);
  if (plugins.empty())
    throw InputError(fmt::format("no plugin is named \"{}\"; available: {}", arguments.name, fmt::join(names, ", ")));
  std::ranges::stable_sort(plugins, {}, [](const PluginInfo& p) { return std::pair(p.entry.kind, p.entry.name); });
  print(arguments.json       ? to_json(plugins, registry.failures())
        : arguments.markdown ? as_markdown(plugins)
                             : as_text(plugins, registry, !arguments.name.empty()));
  return done;
}

int check_plugin_command(const Arguments& arguments) {
  const std::vector<PluginCheck> checks = check_plugin(arguments.file, arguments.settings, arguments.registry());
  std::string plugin;
  for (const PluginCheck& check : checks) {
    if (std::exchange(plugin, check.plugin) != check.plugin) print(plugin + "\n");
    const std::string figure = std::isnan(check.figure)   ? "-"
                               : std::isinf(check.figure) ? "exact"
                                                          : fmt::format("{:.3g}", check.figure);
    print(fmt::format("  {}  {:<48} {:>9}  ({})\n", check.passed ? "pass" : "FAIL", check.check, figure, check.demand));
  }
  const auto failures = std::ranges::count(checks, false, &PluginCheck::passed);
  print(failures == 0 ? fmt::format("all {} checks pass\n", checks.size())
                      : fmt::format("{} of {} checks fail\n", failures, checks.size()));
  return failures == 0 ? done : bad_input;
}

}  // namespace littoral::cli
