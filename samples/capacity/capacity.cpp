// The logarithmic capacity of the unit square, from the charge that holds it at a potential of 1.
#include <iostream>
#include <littoral/operators.hpp>

int main() try {
  const std::vector<littoral::Point> corners{{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  const littoral::BoundaryMesh mesh({.obstacles = {{.shape = {"polygon", {{"vertices", corners}}}}}});
  const littoral::Operator single = mesh.layers({"laplace"}).single();
  const arma::cx_mat density = single.solve(arma::ones<arma::cx_vec>(mesh.size())).values;
  const double charge = arma::dot(arma::vec(mesh.weights()), arma::real(density));
  std::cout.precision(10);
  std::cout << std::exp(-littoral::sdk::two_pi / charge) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
