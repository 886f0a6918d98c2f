// The user's own variables: their sweep, and the numbers of a problem that follow them.
#pragma once

#include "problem/constants.hpp"

namespace littoral::detail {

inline Constants constants_of(const Problem& problem) { return {problem.variables, problem.terms.length_unit}; }

/// Throws InputError for a name that cannot be one, and for an expression that is circular or has an unknown name.
void check_variables(const Problem& problem);

/// The combinations of the variables' values.
std::size_t variant_count(const Problem& problem);
/// The wavenumbers of all of them.
inline std::size_t solve_count(const Problem& problem) { return variant_count(problem) * problem.wavenumbers.size(); }

/// With the variables in alphabetical order, as the keys of a table have no other, and every number that has an
/// expression set from their first values. Throws InputError, as do the next.
Problem evaluated(Problem problem);
/// The same with these variables in place of its own.
Problem with_variables(Problem problem, std::vector<UserVariable> variables);
/// One combination, with one value for each variable and no expressions left.
Problem variant_of(const Problem& problem, std::size_t variant);
/// The same for a study that takes no sweep of a variable, and no pulse.
Problem only_variant(const Problem& problem, std::string_view study);
/// Of one combination, for the variables that are numbers.
std::map<std::string, double> variable_values(const Problem& variant);
/// Such as "width = 0.2, gap = 1", of those that are swept.
std::string describe_variant(const Problem& problem, std::size_t variant);

/// Whether the number that has this key can follow an expression.
bool may_follow(const std::string& key);

/// A word of a key, and the positions that follow it.
struct KeyWord {
  std::string name;
  std::vector<std::size_t> positions{};
};

std::vector<KeyWord> key_words(const std::string& key);

}  // namespace littoral::detail
