// Solves a problem on a curve of the program's own, with no shared library.
#include <iostream>
#include <littoral/littoral.hpp>
#include <littoral/sdk.hpp>

class Bean final : public littoral::sdk::Geometry {
 public:
  void evaluate(std::span<const double> t, const littoral::sdk::CurvePoints& out) const override {
    for (std::size_t i = 0; i < t.size(); ++i) {
      const double c = std::cos(t[i]);
      const double s = std::sin(t[i]);
      out.set(i, {c, (s + c * c) / 2}, {-s, c / 2 - s * c}, {-c, s * s - c * c - s / 2});
    }
  }
};

int main() try {
  littoral::Registry registry;
  registry.add(littoral::sdk::entry<Bean>("bean", "A bean"));
  const littoral::Problem problem{.wavenumbers = {5},
                                  .incident = {littoral::PlaneWave{.angles = {0.3}}},
                                  .obstacles = {{.shape = {"bean"}, .boundary = {"neumann"}}}};
  const littoral::Run run = littoral::solve(problem, registry).at(0);
  const std::vector<littoral::Point> points{{2, 0}};
  std::cout << "scattering cross section " << run.cross_section.value().scattering << ", field at (2, 0) "
            << run.solution.value().field(points).total[0] << ", error " << run.error_estimate.value() << '\n';
  return run.shortfall.empty() ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
