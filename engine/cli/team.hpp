#pragma once

#include "littoral/littoral.hpp"

namespace littoral::cli {

using Records = std::map<std::size_t, std::string>;  ///< by task

/// The processes that run one command. This one is a team of one; the MPI runner supplies another.
class Team {
 public:
  virtual ~Team() = default;

  /// Told first where this process's results go: a folder, or nothing for standard output.
  virtual void meet(const std::string& /*folder*/) {}
  /// The leader prints and publishes.
  [[nodiscard]] virtual bool leads() const { return true; }
  /// If it `may_join`, the processes may all take part in each dense solve.
  virtual Solver make_solver(Problem problem, const Registry& registry, Options options, bool may_join);
  /// Whether every process takes part in every solve, and so has all results.
  [[nodiscard]] virtual bool in_step() const { return false; }
  /// Whether it should claim all tasks before it starts on any.
  [[nodiscard]] virtual bool claims_all() const { return true; }
  /// The number of a task that no process has had.
  virtual std::size_t claim() { return next_++; }
  /// The leader's value, on every process.
  virtual bool agree(bool value) { return value; }
  /// Hands the leader the results of this process's tasks, and returns what the others have handed to it.
  virtual Records collect(const Records& /*own*/) { return {}; }
  /// Reports a failure, and returns the exit status unless it ends all processes.
  virtual int fail(const std::string& message, int status);

  /// Does this process's share of the tasks, but for those that `resume` takes up from an earlier run, whose number it
  /// returns. The last call of `work` may have none.
  std::size_t share(std::size_t count, const std::function<bool(std::size_t)>& resume,
                    const std::function<void(std::span<const std::size_t>)>& work);

 private:
  std::size_t next_ = 0;
};

/// Parses the command line and runs the command. Returns the exit status.
int run(int argc, char** argv, Team& team);

}  // namespace littoral::cli
