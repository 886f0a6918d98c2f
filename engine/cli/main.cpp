// Under mpirun, the runner that links MPI takes over a solve or a search, so that this one starts quickly and needs no
// MPI.
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "commands.hpp"

namespace {

std::string variable(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): no threads yet
  return value != nullptr ? value : "";
}

/// Or else it is part of a rank's script.
bool started_by_launcher() {
  std::string parent;
  std::ifstream(fmt::format("/proc/{}/comm", getppid())) >> parent;
  return parent.starts_with("mpirun") || parent.starts_with("mpiexec") || parent.starts_with("orte") ||
         parent.starts_with("prte");
}

/// A rank can start MPI only once. It leaves a mark in the job's own folder, which the launcher removes.
bool is_first_in_rank() {
  const std::string folder = variable("PMIX_SERVER_TMPDIR");
  if (folder.empty() || started_by_launcher()) return true;
  const std::string mark = fmt::format("{}/littoral-{}-{}", folder, variable("PMIX_NAMESPACE"), variable("PMIX_RANK"));
  const int file = open(mark.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file < 0) return errno != EEXIST;
  close(file);
  return true;
}

}  // namespace

int main(int argc, char** argv) {
  using namespace littoral::cli;
  Team alone;
  const std::vector<std::string_view> words(argv, argv + argc);
  const std::string ranks = variable("OMPI_COMM_WORLD_SIZE");
  if (ranks.empty() || ranks == "1" || std::ranges::count(words, "--alone") > 0) return run(argc, argv, alone);
  std::error_code ignored;
  const auto runner = std::filesystem::canonical("/proc/self/exe", ignored).replace_filename("littoral-mpi");
  // In a rank's script, a search leaves the one start of MPI to a solve.
  if (argc > 1 && words[1] == "resonances" && started_by_launcher()) execv(runner.c_str(), argv);
  if (argc < 2 || words[1] != "solve")
    return started_by_launcher() && variable("OMPI_COMM_WORLD_RANK") != "0" ? done : run(argc, argv, alone);
  if (!is_first_in_rank()) {
    std::fputs(
        "littoral: note: a rank can start MPI only once, so it solves this alone; use one mpirun for each solve\n",
        stderr);
    return run(argc, argv, alone);
  }
  execv(runner.c_str(), argv);
  return alone.fail("this build has no MPI runner; configure it with -DLITTORAL_MPI=ON, or give --alone", failed);
}
