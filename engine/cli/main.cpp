#include <unistd.h>

#include "commands.hpp"

int main(int argc, char** argv) {
  littoral::cli::Team alone;
  // Under mpirun, the runner that links MPI takes over, so that this one starts quickly and needs no MPI.
  const char* ranks = std::getenv("OMPI_COMM_WORLD_SIZE");  // NOLINT(concurrency-mt-unsafe): no threads yet
  if (ranks == nullptr || ranks == std::string_view("1")) return littoral::cli::run(argc, argv, alone);
  std::error_code ignored;
  const auto runner = std::filesystem::canonical("/proc/self/exe", ignored).replace_filename("littoral-mpi");
  execv(runner.c_str(), argv);
  return alone.fail("this build has no MPI runner; configure it with -DLITTORAL_MPI=ON", littoral::cli::failed);
}
