#include "studies/feasibility.hpp"

#include "problem/terms.hpp"
#include "problem/validate.hpp"
#include "studies/resolution.hpp"
#include "support/memory.hpp"

namespace littoral::detail {

namespace {

// Measured at the peak of a run of the runner.
constexpr double bytes_per_number = 200;  // which is held as a number, in JSON, in a table and in plots
constexpr double bytes_per_target = 400;  // while its field is found

constexpr std::size_t most_checked_variants = 1000;

double grid_size(const Output& output) {
  return output.grid ? static_cast<double>(output.grid->size[0] * output.grid->size[1]) : 0;
}

/// Of one wavenumber.
double result_bytes(const Setup& setup, Kept kept) {
  const Output& output = setup.problem.output;
  const auto curves = static_cast<double>(setup.layout().chains().size());
  const double numbers = 3 * static_cast<double>(output.far_field) +
                         static_cast<double>(output.points.size()) * (output.gradient ? 16 : 8) +
                         curves * (9 * static_cast<double>(output.boundary) + 8) + 20 +
                         (output.map ? 4 * static_cast<double>(output.map->size[0] * output.map->size[1]) : 0);
  return static_cast<double>(run_count(setup.problem)) *
         (bytes_per_number * numbers + (kept == Kept::grids ? grid_bytes(output) : 0));
}

}  // namespace

// The matrix is gone before the outputs are found.
double check_memory(const Setup& setup, const Scheme& scheme, Meshes meshes, double kept) {
  Resolution resolution = first_resolution(setup, scheme.planner());
  if (meshes == Meshes::quickest) resolution = scheme.quickest(resolution);
  if (!scheme.planner().fixed()) resolution = finer(scheme.planner(), resolution, 1);
  if (const std::string shortage = scheme.shortage(resolution); !shortage.empty()) {
    const auto& obstacles = setup.problem.obstacles;
    const auto largest = std::ranges::max_element(obstacles, {}, &Obstacle::nodes);
    (largest->nodes ? setup.root().obstacle(static_cast<std::size_t>(largest - obstacles.begin()), "nodes")
                    : variable_key(setup.problem))
        .fail(shortage);
  }
  const Output& output = setup.problem.output;
  const double solving =
      scheme.router(resolution).choose(scheme.planner().unknowns(resolution), resolution.digits).bytes;
  const double observing = result_bytes(setup, Kept::grids) +
                           bytes_per_target * std::max(grid_size(output), static_cast<double>(output.points.size()));
  if (const double bytes = kept + std::max(solving, observing); bytes > scheme.router().memory()) {
    (setup.root() / "output")
        .fail("the results need about {} of memory, and {} is available; ask for fewer points, angles or runs",
              describe_bytes(bytes), describe_bytes(scheme.router().memory()));
  }
  return std::max(solving, observing);
}

void check_sweep(const Context& context, const std::shared_ptr<const Setup>& setup, Kept kept) {
  const std::vector<Complex>& wavenumbers = setup->problem.wavenumbers;
  if (const auto& grid = setup->problem.output.grid; grid && grid->at) kept = Kept::tables;
  // Drawing every scene would cost a good part of solving it. A range most often goes wrong at its end.
  const std::size_t variants = variant_count(setup->problem);
  for (std::size_t v = 1; v + 1 < variants; v += variants / most_checked_variants + 1)
    naming_variant(setup->problem, v, [&] { validate(variant_of(setup->problem, v)); });
  setup_of_variant(context, setup, variants - 1);
  const Complex k = std::ranges::max(wavenumbers, {}, length);
  check_memory(*setup, Scheme(context, setup_at(context, setup, k), k), Meshes::quickest,
               static_cast<double>(solve_count(setup->problem) - 1) * result_bytes(*setup, kept));
}

}  // namespace littoral::detail
