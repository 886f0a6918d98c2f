#include "output/derived_record.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "littoral/results.hpp"
#include "problem/user_variables.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

namespace {

using Derived = nlohmann::ordered_json;

Derived derived_of(const Total& total) {
  Derived record{{"variables", total.variables},
                 {"angle", total.angle ? Derived(*total.angle) : Derived()},
                 {"frequency", total.frequency ? Derived(*total.frequency) : Derived()},
                 {"level", total.level},
                 {"insertion_loss", total.insertion_loss}};
  if (!total.map_level.empty())
    record["map"] = {{"level", total.map_level}, {"insertion_loss", total.map_insertion_loss}};
  return record;
}

Derived derived_of(const Signal& signal) {
  return {{"variables", signal.variables},
          {"angle", signal.angle ? Derived(*signal.angle) : Derived()},
          {"source", signal.source ? Derived(*signal.source) : Derived()},
          {"error_estimate", signal.error_estimate},
          {"shortfall", signal.shortfall.empty() ? Derived() : Derived(signal.shortfall)},
          {"time", signal.times},
          {"value", signal.values}};
}

template <class T>
std::string listed(std::string_view key, const std::vector<T>& items) {
  std::string text;
  for (const T& item : items)
    text += (text.empty() ? fmt::format(", \"{}\": [\n", key) : ",\n") + derived_of(item).dump();
  return items.empty() ? "" : text + "\n]";
}

}  // namespace

std::string derived_record(const Problem& problem, std::span<const Run> runs) {
  if (runs.size() != solve_count(problem) * run_count(problem)) return "";
  return listed("totals", totals(problem, runs)) + listed("signals", signals(problem, runs));
}

}  // namespace littoral::detail
