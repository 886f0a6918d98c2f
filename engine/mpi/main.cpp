// The runner under mpirun. Ranks share out the wavenumbers of a sweep, or work together on each dense solve.
#include <mpi.h>
#include <omp.h>

#include <thread>

#include "scalapack.hpp"
#include "team.hpp"

namespace littoral::mpi {
namespace {

enum Step { agreeing = -1, collecting = -2 };

class Ranks final : public cli::Team {
 public:
  Ranks() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    MPI_Comm machine = nullptr;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours_);
    MPI_Comm_free(&machine);
    memory_ = available_memory() / neighbours_;
    MPI_Allreduce(MPI_IN_PLACE, &memory_, 1, MPI_DOUBLE, MPI_MIN, MPI_COMM_WORLD);
    long* counter = nullptr;
    MPI_Win_allocate(sizeof(long), sizeof(long), MPI_INFO_NULL, MPI_COMM_WORLD, &counter, &tasks_);
    *counter = 0;
    MPI_Barrier(MPI_COMM_WORLD);
  }
  ~Ranks() override { MPI_Win_free(&tasks_); }
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;

  [[nodiscard]] bool leads() const override { return rank_ == 0; }
  [[nodiscard]] bool in_step() const override { return in_step_; }

  // LU is distributed if there are too few wavenumbers to go round, or if a matrix does not fit one rank.
  Solver make_solver(Problem problem, const Registry& registry, Options options) override {
    options.memory = memory_;
    const int fair_share = std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / neighbours_);
    if (options.threads == 0) options.threads = std::min(omp_get_max_threads(), fair_share);
    const bool dense = problem.method.solver.name == "lu";
    if (!dense || problem.wavenumbers.size() >= static_cast<std::size_t>(size_)) {
      try {
        return Solver(problem, registry, options);
      } catch (const InputError&) {
        if (!dense) throw;  // any cause but memory shows again below
      }
    }
    in_step_ = true;
    require_same_step(agreeing);
    options.external_solver = std::make_shared<Scalapack>();
    return Solver(std::move(problem), registry, std::move(options));
  }

  std::size_t claim() override {
    if (in_step_) return Team::claim();
    const long one = 1;
    long task = 0;
    MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, tasks_);
    MPI_Fetch_and_op(&one, &task, MPI_LONG, 0, 0, MPI_SUM, tasks_);
    MPI_Win_unlock(0, tasks_);
    return static_cast<std::size_t>(task);
  }

  bool agree(bool value) override {
    if (!in_step_) return value;
    require_same_step(agreeing);
    MPI_Bcast(&value, 1, MPI_CXX_BOOL, 0, MPI_COMM_WORLD);
    return value;
  }

  void collect(std::map<std::size_t, std::vector<Run>>& runs) override {
    require_same_step(collecting);
    if (!leads()) {
      for (const auto& [index, some] : runs) send(std::to_string(index) + to_json(some));
      return send("");
    }
    for (int rank = 1; rank < size_; ++rank) {
      for (std::string text = receive(rank); !text.empty(); text = receive(rank))
        runs[std::stoul(text)] = from_json(std::string_view(text).substr(text.find('{')));
    }
  }

  // If all ranks fail alike, the leader ends the job before the others have spoken.
  int fail(const std::string& message, int status) override {
    if (!leads()) std::this_thread::sleep_for(std::chrono::seconds(1));
    Team::fail(leads() ? message : "rank " + std::to_string(rank_) + ": " + message, status);
    MPI_Abort(MPI_COMM_WORLD, status);
    return status;
  }

 private:
  static void send(const std::string& text) {
    if (text.size() > std::numeric_limits<int>::max())
      throw std::runtime_error("the results of one wavenumber are too large to send");
    MPI_Send(text.data(), static_cast<int>(text.size()), MPI_CHAR, 0, 0, MPI_COMM_WORLD);
  }

  static std::string receive(int rank) {
    MPI_Status status;
    MPI_Probe(rank, 0, MPI_COMM_WORLD, &status);
    int size = 0;
    MPI_Get_count(&status, MPI_CHAR, &size);
    std::string text(static_cast<std::size_t>(size), '\0');
    MPI_Recv(text.data(), size, MPI_CHAR, rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return text;
  }

  int rank_ = 0, size_ = 1, neighbours_ = 1;
  double memory_ = 0;
  bool in_step_ = false;
  MPI_Win tasks_ = nullptr;  // a counter on the leader, which the others advance without its help
};

}  // namespace
}  // namespace littoral::mpi

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  int status = 0;
  {
    littoral::mpi::Ranks team;
    status = littoral::cli::run(argc, argv, team);
  }
  MPI_Finalize();
  return status;
}
