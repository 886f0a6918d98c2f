#include "littoral/system.hpp"
#include "support/helpers.hpp"

using namespace testing;

namespace {

double observed_order(const std::string& wall, const Choice& rule, const Choice& smoother, std::size_t nodes) {
  const Run truth = solved(scattering({"kite"}, {wall}, 4, 1e-13));
  return std::log2(far_field_error(as_published({"kite"}, wall, 4, nodes, rule, smoother), truth) /
                   far_field_error(as_published({"kite"}, wall, 4, 2 * nodes, rule, smoother), truth));
}

Choice of_order(const char* name, int order) { return {name, {{"order", order}}}; }

}  // namespace

TEST_CASE("each rule converges at its order, for both conditions" * doctest::test_suite("slow")) {
  for (const std::string& wall : walls) {
    INFO(wall);
    CHECK(std::abs(observed_order(wall, {"tr"}, {"planewave"}, 320) - 3) < 0.1);
    CHECK(std::abs(observed_order(wall, {"tr"}, of_order("planewave", 3), 320) - 5) < 0.3);
    CHECK(observed_order(wall, {"tr"}, of_order("planewave", 5), 100) > 6.9);
    CHECK(observed_order(wall, of_order("zeta", 7), {"none"}, 160) > 6.7);
    for (const char* smoother : {"planewave", "none"}) {
      CHECK(observed_order(wall, of_order("kr", 2), {smoother}, 400) > 1.9);
      CHECK(observed_order(wall, of_order("kr", 6), {smoother}, 320) > 5.9);
      CHECK(observed_order(wall, of_order("kr", 10), {smoother}, 200) > 9.9);
      CHECK(observed_order(wall, {"mk"}, {smoother}, 40) > 20);
    }
  }
}

TEST_CASE("the smoothed and classical operators agree on smooth densities") {
  for (const std::string& wall : walls) {
    for (const std::size_t nodes : {120, 121}) {
      const System smoothed(Solver(as_published({"kite"}, wall, 3, nodes, {"mk"}), bundled()));
      const System classical(Solver(as_published({"kite"}, wall, 3, nodes, {"mk"}, {"none"}), bundled()));
      const arma::cx_mat density = classical.right_hand_sides();
      CHECK(arma::norm((smoothed.matrix() - classical.matrix()) * density) <
            1e-10 * arma::norm(classical.matrix() * density));
    }
  }
}

// With A(eta) = 1/2 + K - i eta S, two values of eta give 1/2 + K and S, and likewise N and K' - 1/2.
TEST_CASE("Green's identities hold for a plane wave, with every rule") {
  for (const char* rule : {"mk", "zeta", "panel"}) {
    const auto system = [&](const std::string& wall, double eta) {
      Problem problem = as_published({"kite"}, wall, 3, 260, {rule}, {"none"});
      problem.method.eta = eta;
      return System(Solver(problem, bundled()));
    };
    for (const std::string& wall : walls) {
      INFO(std::string(rule), " ", wall);
      const arma::cx_mat charges = (system(wall, 2).matrix() - system(wall, 1).matrix()) * i;
      const arma::cx_mat dipoles = system(wall, 1).matrix() + charges * i;
      std::vector<Point> nodes = system(wall, 1).nodes();
      arma::cx_vec value(nodes.size());
      arma::cx_vec flux(nodes.size());
      for (std::size_t j = 0; j < nodes.size(); ++j) {
        const double sine = nodes[j].y / 1.5;
        const double cosine = nodes[j].x + 1.3 * sine * sine;
        const Complex normal(1.5 * cosine, sine + 2.6 * sine * cosine);
        value[j] = std::exp(3.0 * i * nodes[j].x);
        flux[j] = 3.0 * i * value[j] * normal.real() / std::abs(normal);
      }
      CHECK(arma::abs(dipoles * value - charges * flux).max() < (wall == "dirichlet" ? 1e-11 : 1e-8));
    }
  }
}

TEST_CASE("any block of entries is that of the assembled matrix") {
  for (const char* rule : {"mk", "kr", "panel"}) {
    Problem problem = scattering({"drop"}, {"neumann"}, {2, 0.1}, 1e-5);
    problem.obstacles[0].center = {0, 1.01};
    problem.obstacles.push_back(
        {.shape = {"circle"}, .boundary = {"penetrable", {{"index", 1.4}}}, .center = {3.02, 1.1}});
    problem.method = {.kernel = {"half-plane"}, .quadrature = {rule}};
    const System system(Solver(problem, bundled()));
    const arma::cx_mat whole = system.matrix();
    const arma::uvec rows = arma::regspace<arma::uvec>(0, 7, system.size() - 1);
    const arma::uvec columns = arma::reverse(arma::regspace<arma::uvec>(1, 3, system.size() - 1));
    arma::cx_mat block(rows.size(), columns.size());
    system.entries(arma::conv_to<std::vector<std::size_t>>::from(rows),
                   arma::conv_to<std::vector<std::size_t>>::from(columns), {block.memptr(), block.size()});
    CHECK(arma::max(arma::max(arma::abs(block - whole(rows, columns)), 1) / arma::max(arma::abs(whole.rows(rows)), 1)) <
          1e-11);
  }
}
