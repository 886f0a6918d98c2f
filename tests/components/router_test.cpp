#include "components/fixture.hpp"

using namespace testing;

namespace {

constexpr double ample_memory = 1e11;

Strategy chosen(const Workload& work, double unknowns, double memory = ample_memory) {
  return Router(work, {}, memory).choose(unknowns, 8);
}

}  // namespace

TEST_CASE("the router factorises what is small or has many sides, and iterates on the rest") {
  CHECK(chosen({}, 100).route == Route::lu);
  CHECK(chosen({.phase = 1e4}, 1e5).route == Route::fmm);
  CHECK(chosen({.sides = 1000, .phase = 1e3}, 2e4).route == Route::direct);
  CHECK(chosen({.phase = 1e3, .summable = false}, 1e5).route == Route::direct);
  CHECK(chosen({.local = false}, 3000).route == Route::preconditioned_gmres);
  CHECK(chosen({.obstacles = 100, .body_share = 0.01}, 1e4).route == Route::bodies);
  CHECK(chosen({.obstacles = 2, .body_share = 0.5}, 1e4).route != Route::bodies);
}

TEST_CASE("an iteration has a budget, and is not tried again once it has been given up") {
  Router router({.phase = 1e3}, {}, ample_memory);
  const Strategy first = router.choose(1e4, 8);
  REQUIRE(first.fallback == Route::direct);
  CHECK(first.most_iterations < router.choice().most_iterations);
  router.give_up_iterating();
  CHECK(router.choose(1e4, 8).route == Route::direct);
}

TEST_CASE("the router keeps within memory if it can, and otherwise says what to change") {
  const Workload work{.sides = 1000, .phase = 1e4};
  const Strategy quickest = chosen(work, 2e4);
  const Strategy smaller = chosen(work, 2e4, 0.9 * quickest.bytes);
  CHECK(smaller.bytes < 0.9 * quickest.bytes);
  const Router named({}, {SolverChoice::Name::lu}, 1e9);
  const Strategy dense = named.choose(1e5, 8);
  CHECK(dense.bytes > 16e10);
  CHECK(!named.fits(dense));
  CHECK_CONTAINS(named.shortage(dense, 1e5), "leave the solver");
}

TEST_CASE("a bordered system is factorised by LU alone, at a cost that its band sets") {
  Workload work{.copies = 3, .border_rank = 500};
  CHECK(chosen(work, 600).route == Route::lu);
  CHECK(chosen(work, 3e4).route == Route::fmm);
  CHECK(chosen(work, 3e4).fallback == Route::lu);
  const Router named(work, {SolverChoice::Name::gmres}, 1e9);
  CHECK(named.choose(600, 8).route == Route::gmres);
  CHECK(named.choose(3e4, 8).route == Route::fmm);
  work.band_share = 0.01;
  CHECK(chosen(work, 3e4).route == Route::lu);
}
