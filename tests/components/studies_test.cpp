// The mechanisms that studies share, on made-up studies.
#include <mutex>

#include "components/fixture.hpp"
#include "studies/refinement.hpp"
#include "studies/sweep.hpp"

using namespace testing;

namespace {

struct Refining {
  std::vector<double> digits;
  double kept = 0;
  Refined refined;
};

/// A study whose error and resonance are these functions of the digits.
Refining refining(double tolerance, const std::function<double(double)>& error_at, double inverse_norm = 0,
                  double most_digits_in_memory = HUGE_VAL) {
  Refining log;
  const auto solve = [&](const Resolution& resolution) {
    Verdict verdict{.resonance_risk = inverse_norm * std::pow(10, -resolution.digits)};
    if (!log.digits.empty()) verdict.excess = verdict.difference = error_at(log.digits.back()) / tolerance;
    log.digits.push_back(resolution.digits);
    return verdict;
  };
  const auto shortage = [&](const Resolution& resolution) {
    return resolution.digits > most_digits_in_memory ? "no room" : "";
  };
  log.refined = refine(Setting{{{{"kite"}}}, 5}.planner(), {-std::log10(tolerance)}, tolerance,
                       {solve, [&] { log.kept = log.digits.back(); }, shortage});
  return log;
}

}  // namespace

TEST_CASE("refinement checks a good mesh once, and removes a large excess in one step") {
  CHECK(refining(1e-6, [](double digits) { return std::pow(10, -digits - 1); }).digits.size() == 2);
  const Refining hard = refining(1e-6, [](double digits) { return std::pow(10, 2.5 - digits); });
  CHECK(hard.digits.size() == 4);
  CHECK(hard.kept == hard.digits.back());
  CHECK(hard.refined.reason.empty());
}

TEST_CASE("refinement goes on while a resonance is unresolved, whatever two meshes say") {
  CHECK(refining(
            1e-3, [](double) { return 0; }, 1e9)
            .kept >= 9);
}

TEST_CASE("refinement stops at rounding with its best mesh, and when memory runs out") {
  const Refining stalled = refining(1e-13, [](double digits) { return 1e-12 * digits; });
  CHECK(stalled.digits.size() == 4);
  CHECK(stalled.kept == stalled.digits[1]);
  CHECK(stalled.refined.at_rounding);
  CHECK_CONTAINS(stalled.refined.reason, "rounding errors dominate");
  CHECK(refining(
            1e-6, [](double) { return 1; }, 0, 9)
            .refined.reason == "no room");
}

TEST_CASE("a sweep solves each place once, and after its references") {
  std::vector<Complex> values(60);
  for (unsigned j = 0; j < values.size(); ++j) values[j] = j < 50 ? 0.1 * j : j;
  const std::vector<References> references =
      choose_references(values, [&](std::size_t a, std::size_t b) { return std::abs(values[a] - values[b]) <= 0.75; });
  CHECK(references[3] == References{0, 7});
  CHECK(references[55] == References{none, none});
  for (const double unknowns : {100.0, 1e6}) {
    std::vector<int> done(values.size());
    std::mutex mutex;
    bool in_order = true;
    sweep(context, {values.size(), unknowns, 0, references}, [&](std::size_t place) {
      const std::lock_guard lock(mutex);
      const auto [before, after] = references[place];
      in_order &= before == after || (done[before] == 1 && done[after] == 1);
      ++done[place];
    });
    CHECK(in_order);
    CHECK(done == std::vector(values.size(), 1));
  }
}
