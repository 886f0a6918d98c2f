#include "components/fixture.hpp"
#include "support/disjoint_sets.hpp"

using namespace testing;

TEST_CASE("lists keep their order, and their greatest value passes over NaN") {
  const std::vector<double> squares = tabulated(4, [](double j) { return j * j; });
  CHECK(squares == std::vector<double>{0, 1, 4, 9});
  CHECK(mapped(squares, std::negate()) == std::vector<double>{0, -1, -4, -9});
  CHECK(sum_of(squares) == 14);
  CHECK(greatest_of(std::array{1.0, missing, 3.0, missing}, std::identity()) == 3);
  CHECK(greatest_of(squares, std::identity(), 20) == 20);
}

TEST_CASE("disjoint sets are listed by their least members") {
  DisjointSets sets(5);
  sets.unite(4, 1);
  sets.unite(3, 0);
  CHECK(sets.members() == std::vector<std::vector<std::size_t>>{{0, 3}, {1, 4}, {2}});
}

TEST_CASE("a complex number is shown as a problem file writes it") {
  CHECK(describe_number(0.1) == "0.1");
  CHECK(describe_number({-1e-20, 2.5}) == "-1e-20+2.5i");
  CHECK(describe_number({pi, -pi}, 3) == "3.14-3.14i");
}

TEST_CASE("a key names its place, and keeps braces in a user's text") {
  const Origin origin;
  const Key key = Key(origin).obstacle(1, "boundary");
  CHECK(key.message("{} is {}", "{x}", 2) == "obstacle[2].boundary: {x} is 2");
  CHECK(key.message("{x}") == "obstacle[2].boundary: {x}");
  CHECK(key.choose("wall", "hard", {"soft", "hard"}) == 1);
  CHECK_CONTAINS(refusal([&] { key.choose("wall", "sift", {"soft", "hard"}); }), R"(did you mean "soft"?)");
}
