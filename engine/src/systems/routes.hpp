// The ways to solve a system, and the choice among them by predicted time and memory.
#pragma once

#include "mesh/setup.hpp"
#include "support/context.hpp"

namespace littoral::detail {

enum class Route { lu, gmres, preconditioned_gmres, fmm, direct, bodies, external };

struct Strategy {
  Route route = Route::lu;
  std::size_t most_iterations = 0;
  /// Taken when iterating has cost as much as it would have.
  std::optional<Route> fallback{};
  double bytes = 0;
};

class Router {
 public:
  Router(const Context& context, const Setup& setup, const Planner& planner, const SolverChoice& choice, bool external);

  [[nodiscard]] std::string name(Route route) const;
  /// Of a solver that was named but is not used.
  [[nodiscard]] std::vector<std::string> warnings() const;

  /// The quickest route that fits in memory or, if none does, the smallest.
  [[nodiscard]] Strategy choose(double unknowns, double digits) const;
  [[nodiscard]] double bytes(Route route, double unknowns, double digits) const;
  [[nodiscard]] bool fits(const Strategy& strategy) const { return strategy.bytes <= memory_; }
  /// Says what is needed and what to change.
  [[nodiscard]] std::string shortage(const Strategy& strategy, double unknowns) const;
  [[nodiscard]] const SolverChoice& choice() const { return choice_; }
  [[nodiscard]] double memory() const { return memory_; }
  /// Of GMRES, as far as the memory that is left allows.
  [[nodiscard]] std::size_t restart_length(const Strategy& strategy, std::size_t unknowns) const;
  /// Later systems go straight to a factorisation.
  void give_up_iterating() { iterate_ = false; }

 private:
  [[nodiscard]] double top_rank(double unknowns, double digits) const;

  [[nodiscard]] double seconds(Route route, double unknowns, double digits, double iterations) const;

  [[nodiscard]] bool suits_bodies(double unknowns) const;
  [[nodiscard]] double far_waves() const;
  [[nodiscard]] double far_bytes(double unknowns) const;
  [[nodiscard]] Strategy choose_periodic(double unknowns, double digits) const;

  const Setup& setup_;
  SolverChoice choice_;
  const Media& media_;
  double phase_, sides_, memory_, threads_;
  double largest_share_ = 0;  // of the unknowns, that one body has, or that face one region of a grating
  const ExternalSolver* external_;
  bool local_, summable_;
  bool iterate_ = true;
};

}  // namespace littoral::detail
