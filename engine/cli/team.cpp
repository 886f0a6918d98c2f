#include "team.hpp"

#include <cstdio>

namespace littoral::cli {

Solver Team::make_solver(Problem problem, const Registry& registry, Options options, bool /*may_join*/) {
  return Solver(std::move(problem), registry, std::move(options));
}

int Team::fail(const std::string& message, int status) {
  std::fprintf(stderr, "littoral: %s\n", message.c_str());
  return status;
}

std::size_t Team::share(std::size_t count, const std::function<bool(std::size_t)>& resume,
                        const std::function<void(std::span<const std::size_t>)>& work) {
  std::size_t resumed = 0;
  std::vector<std::size_t> pending;
  for (std::size_t task = claim(); task < count; task = claim()) {
    if (agree(resume(task))) {
      ++resumed;
    } else if (claims_all()) {
      pending.push_back(task);
    } else {
      work({&task, 1});
    }
  }
  work(pending);
  return resumed;
}

}  // namespace littoral::cli
