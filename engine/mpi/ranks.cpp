#include "ranks.hpp"

#include <fmt/format.h>
#include <mpi.h>

#include <algorithm>
#include <set>

#include "messages.hpp"
#include "scalapack.hpp"

namespace littoral::mpi {

namespace {

constexpr std::size_t agreeing = 0;  // steps that are not the size of a system
constexpr std::size_t collecting = std::numeric_limits<std::size_t>::max();

constexpr const char* how_to_part =
    "To solve a different problem on each rank, give each its own --out, or give --alone";

void require_same_problem(const std::optional<Solver>& solver) {
  const std::vector<std::size_t> all = gather(std::hash<std::string>()(solver ? solver->fingerprint() : ""));
  const auto other = std::ranges::find_if(all, [&](std::size_t hash) { return hash != all[0]; });
  if (other != all.end()) {
    throw InputError(fmt::format("ranks 0 and {} have different problems, data files or plugins. {}",
                                 other - all.begin(), how_to_part));
  }
}

}  // namespace

Ranks::Ranks() : rank_(own_rank()), share_(find_share()) {}

void Ranks::meet(const std::string& folder) {
  const std::vector<std::size_t> all = gather(std::hash<std::string>()(folder));
  const std::size_t distinct = std::set(all.begin(), all.end()).size();
  if (distinct == all.size()) work_ = Work::apart;
  if (distinct != 1 && distinct != all.size())
    throw InputError(fmt::format("some ranks have the same output folder, and others not. {}", how_to_part));
}

// LU is distributed if there are too few wavenumbers to go round, or if a matrix does not fit one rank.
Solver Ranks::make_solver(Problem problem, const Registry& registry, Options options, bool may_join) {
  options.memory = share_.memory;
  if (options.threads == 0) options.threads = share_.threads;
  if (work_ == Work::apart) return Solver(std::move(problem), registry, std::move(options));
  const bool dense = may_join && problem.method.solver.name == "lu";
  auto solves = static_cast<double>(problem.wavenumbers.size());
  for (const UserVariable& variable : problem.variables)
    solves *= static_cast<double>(std::max<std::size_t>(variable.values.size(), 1));
  std::optional<Solver> solver;
  try {
    if (!dense || solves >= rank_count()) solver.emplace(problem, registry, options);
  } catch (const InputError&) {
    if (!dense) throw;  // any cause but memory shows again below
  }
  require_same_problem(solver);
  if (solver) {
    tickets_.emplace();
    return *solver;
  }
  work_ = Work::in_step;
  options.external_solver = std::make_shared<Scalapack>();
  solver.emplace(std::move(problem), registry, std::move(options));
  require_same_problem(solver);
  return *solver;
}

bool Ranks::agree(bool value) {
  if (!in_step()) return value;
  require_same_step(agreeing);
  return gather(value ? 1 : 0)[0] != 0;
}

cli::Records Ranks::collect(const cli::Records& own) {
  if (in_step()) require_same_step(collecting);
  if (!tickets_) return {};
  tickets_->finish();
  if (!leads()) {
    for (const auto& [task, record] : own) send(0, Topic::results, fmt::format("{} {}", task, record));
    send(0, Topic::results, "");
    return {};
  }
  cli::Records others;
  for (int rank = 1; rank < rank_count(); ++rank) {
    for (std::string text = receive(rank, Topic::results); !text.empty(); text = receive(rank, Topic::results))
      others[std::stoul(text)] = text.substr(text.find(' ') + 1);
  }
  return others;
}

// If all ranks fail alike, the leader ends the job before the others have spoken.
int Ranks::fail(const std::string& message, int status) {
  if (tickets_) tickets_->abandon();
  if (!leads()) std::this_thread::sleep_for(std::chrono::seconds(1));
  Team::fail(rank_ == 0 ? message : fmt::format("rank {}: {}", rank_, message), status);
  if (work_ != Work::apart) MPI_Abort(MPI_COMM_WORLD, status);
  return status;
}

}  // namespace littoral::mpi
