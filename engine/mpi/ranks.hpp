#pragma once

#include "shares.hpp"
#include "team.hpp"
#include "tickets.hpp"

namespace littoral::mpi {

/// The ranks share out the steps of a sweep, or work together on each dense solve, or, if each has an output
/// folder of its own, solve their own problems.
class Ranks final : public cli::Team {
 public:
  Ranks();

  void meet(const std::string& folder) override;
  [[nodiscard]] bool leads() const override { return rank_ == 0 || work_ == Work::apart; }
  [[nodiscard]] bool in_step() const override { return work_ == Work::in_step; }
  Solver make_solver(Problem problem, const Registry& registry, Options options, bool may_join) override;
  [[nodiscard]] bool claims_all() const override { return false; }
  std::size_t claim() override { return tickets_ ? tickets_->take() : Team::claim(); }
  bool agree(bool value) override;
  cli::Records collect(const cli::Records& own) override;
  int fail(const std::string& message, int status) override;

 private:
  enum class Work { shared, in_step, apart };

  int rank_;
  Share share_;
  Work work_ = Work::shared;
  std::optional<Tickets> tickets_;  // while a sweep is being shared
};

}  // namespace littoral::mpi
