#include "output/products.hpp"

#include <fmt/format.h>

#include "fields/near_field.hpp"
#include "fields/near_outputs.hpp"
#include "output/field_picture.hpp"
#include "output/plots.hpp"
#include "output/tables.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

namespace {

struct Picture {
  std::string_view name, title;
  ColourScale::Part part;
};

constexpr std::array<Picture, 5> known_pictures{{{"field", "Total field, real part", ColourScale::Part::real},
                                                 {"magnitude", "Total field, magnitude", ColourScale::Part::magnitude},
                                                 {"db", "Total field in dB", ColourScale::Part::decibels},
                                                 {"phase", "Total field, phase in degrees", ColourScale::Part::phase},
                                                 {"intensity", "|u|\u00B2", ColourScale::Part::magnitude}}};

std::vector<Complex> intensities(const Field& field) {
  if (field.electric.empty()) return mapped(field.total, [](Complex u) { return Complex(std::norm(u)); });
  return mapped(field.electric,
                [](const auto& e) { return Complex(std::norm(e[0]) + std::norm(e[1]) + std::norm(e[2])); });
}

std::string draw(const Picture& picture, const Setup& setup, const Grid& grid, const Run& run) {
  const bool intensity = picture.name == "intensity";
  const std::string_view title = intensity && !setup.problem.terms.polarization.empty() ? "|E|\u00B2" : picture.title;
  return field_picture(grid, intensity ? intensities(run.grid) : run.grid.total, picture.part, setup.layout(),
                       fmt::format("{}: {}", title, describe_run(run)));
}

}  // namespace

std::vector<Product> summary_products(const Problem& problem) {
  using Runs = std::span<const Run>;
  std::vector<Product> products{{"spectrum.csv", spectrum_table}};
  const Output& output = problem.output;
  if (output.far_field > 0)
    products.push_back({"far_field.csv", [&](Runs runs) { return far_field_table(problem, runs); }});
  if (problem.period) products.push_back({"orders.csv", orders_table});
  if (problem.period && problem.wavenumbers.size() > 1 && run_count(problem) > 1)
    products.push_back({"reflectance.png", [&](Runs runs) { return reflectance_map(problem, runs); }});
  if (!output.points.empty()) products.push_back({"points.csv", points_table});
  if (output.absorbed) products.push_back({"absorbed.csv", absorbed_table});
  if (output.boundary > 0) products.push_back({"boundary.csv", boundary_table});
  if (output.grid) {
    const Grid& grid = *output.grid;
    products.push_back({"grid_x.npy", [&](Runs /*runs*/) { return npy_file(grid_axis(grid.x, grid.size[0])); }});
    products.push_back({"grid_y.npy", [&](Runs /*runs*/) { return npy_file(grid_axis(grid.y, grid.size[1])); }});
  }
  for (const Plot& plot : plots_for(problem))
    products.push_back({plot.name, [&problem, plot](Runs runs) { return svg_file(plot.draw(problem, runs)); }});
  return products;
}

bool is_drawn(const Problem& problem, std::size_t index) {
  const std::size_t each = problem.wavenumbers.size();
  if (!problem.output.grid || !problem.output.grid->at) return problem.output.grid.has_value();
  return has_grid(problem, problem.expressions.empty() ? problem.wavenumbers[index % each]
                                                       : variant_of(problem, index / each).wavenumbers[index % each]);
}

std::vector<Product> grid_products(const std::shared_ptr<const Setup>& whole, std::size_t run) {
  using Runs = std::span<const Run>;
  const Setup& setup = *whole;
  const std::size_t index = run / run_count(setup.problem);
  if (!is_drawn(setup.problem, index)) return {};
  const Grid& grid = *setup.problem.output.grid;
  const std::size_t total = run_count(setup.problem) * solve_count(setup.problem);
  const std::string suffix = total == 1 ? "" : fmt::format("-{:0{}}", run + 1, std::to_string(total).size());
  std::vector<Product> products;
  const auto add_array = [&](const std::string& name, auto Field::*values) {
    products.push_back({"grid_" + name + suffix + ".npy",
                        [&, values](Runs one) { return npy_file(one[0].grid.*values, grid.size[1]); }});
  };
  add_array("total", &Field::total);
  add_array("scattered", &Field::scattered);
  if (grid.gradient) add_array("total_gradient", &Field::total_gradient);
  if (grid.gradient) add_array("scattered_gradient", &Field::scattered_gradient);
  if (setup.problem.output.electromagnetic) add_array("electric", &Field::electric);
  if (setup.problem.output.electromagnetic) add_array("magnetic", &Field::magnetic);
  for (const Picture& picture : known_pictures) {
    if (picture.name != "field" && std::ranges::count(setup.problem.output.pictures, picture.name) == 0) continue;
    products.push_back({fmt::format("{}{}.png", picture.name, suffix), [&, index](Runs one) {
                          return draw(picture,
                                      one[0].solution ? *source_of(one[0]).first.setup
                                                      : *solve_at(Context(), whole, index).setup,
                                      grid, one[0]);
                        }});
  }
  return products;
}

}  // namespace littoral::detail
