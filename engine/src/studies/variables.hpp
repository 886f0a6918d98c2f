// The real numbers of a problem that a gradient is taken with respect to.
#pragma once

#include "littoral/registry.hpp"
#include "problem/key.hpp"

namespace littoral::detail {

/// The offsets of differences of fourth order, in the order in which they are tried. Each begins with 0.
inline constexpr std::array<std::array<double, 5>, 3> difference_stencils{
    {{0, -2, -1, 1, 2}, {0, 0.25, 0.5, 0.75, 1}, {0, -0.25, -0.5, -0.75, -1}}};

struct Variable {
  enum class Kind {
    center,
    rotate,
    scale,
    shape,
    material,
    user
  };  ///< the last is one of the user's own, which may reach any obstacle

  Kind kind = Kind::center;
  std::size_t obstacle = 0;
  std::string key{};                     ///< as the user gave it
  std::string name{};                    ///< of the shape's or material's parameter, or the user's
  std::shared_ptr<const Value> whole{};  ///< that parameter's value, which may be its default
  std::size_t part = 0;                  ///< of a complex number, or of points
  std::optional<std::size_t> edge{};
  double value = 0;

  void set(Obstacle& of, double to) const;
  /// Of the user's own: the problem with another value of it, and whether an obstacle's geometry or a choice follows
  /// it.
  [[nodiscard]] Problem moved(const Problem& problem, double to) const;
  [[nodiscard]] bool moves(const Problem& problem, std::size_t which) const;
  [[nodiscard]] bool is_in(const Problem& problem, const Choice& choice) const;
  [[noreturn]] void fail(const Problem& problem, std::string_view cause) const;
};

/// Throws InputError for a key that names no real numbers.
std::vector<Variable> read_variables(const Problem& problem, const Registry& registry,
                                     const std::vector<std::string>& keys);

}  // namespace littoral::detail
