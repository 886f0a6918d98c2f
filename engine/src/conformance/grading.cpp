#include "conformance/kit.hpp"

namespace littoral::detail {

void check_grading(const Loaded<sdk::Grading>& grading, Checks& checks) {
  const auto jet = [&](double s) {
    std::array<double, 4> w{};
    grading->evaluate({&s, 1}, {&w, 1});
    return w;
  };
  checks.at_most("its halves join: w(1/2) = 1/2, w''(1/2) = 0", 1e-11,
                 [&] { return std::abs(jet(0.5)[0] - 0.5) + std::abs(jet(0.5)[2]); });
  checks.at_most("steps at which it fails to increase", 0, [&] {
    int failures = 0;
    for (int j = 2; j <= 1000; ++j)
      failures += jet(j / 2000.0)[0] > jet((j - 1) / 2000.0)[0] && jet(j / 2000.0)[1] > 0 ? 0 : 1;
    return failures;
  });
  checks.at_most("derivatives agree with values", 1e-7, [&] {
    double error = 0;
    for (int j = 1; j < 20; ++j) {
      const double s = j / 41.0;
      for (std::size_t order = 1; order <= 3; ++order) {
        const Complex slope = differentiate([&](double d) { return jet(s + d)[order - 1]; }, s / 400);
        error =
            worse(error, std::abs(slope - jet(s)[order]) / (std::abs(jet(s)[order]) + std::abs(jet(s)[order - 1]) / s));
      }
    }
    return error;
  });
  checks.at_least("flat to its order: observed over declared", 0.99,
                  [&] { return std::log2(jet(2e-6)[0] / jet(1e-6)[0]) / grading->order(); });
  checks.same_on_threads([&](int variant) {
    const auto w = jet(0.05 * (variant + 1));
    return std::vector<Complex>(w.begin(), w.end());
  });
}

}  // namespace littoral::detail
