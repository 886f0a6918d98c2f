#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "littoral/results.hpp"
#include "output/checkpoints.hpp"
#include "output/manifest.hpp"
#include "output/plots.hpp"
#include "output/products.hpp"
#include "output/scene_picture.hpp"
#include "output/staging.hpp"
#include "output/tables.hpp"
#include "problem/validate.hpp"
#include "support/access.hpp"
#include "support/memory.hpp"

namespace littoral {

namespace fs = std::filesystem;
using namespace detail;

namespace {

/// A sweep's finished wavenumbers are worth keeping after a failure; a single one is not.
template <class Write>
auto tidily(const Solver& solver, Checkpoints& checkpoints, Write write) {
  try {
    return write();
  } catch (...) {
    if (solver.size() == 1) checkpoints.discard();
    throw;
  }
}

void check_stop(const Solver& solver) {
  if (Access::options(solver).stop.stop_requested()) throw Cancelled();
}

}  // namespace

ResultFolder::ResultFolder(fs::path folder, Solver solver)
    : folder_(std::move(folder)),
      solver_(std::move(solver)),
      checkpoints_(std::make_shared<Checkpoints>(folder_ / (".unfinished-" + solver_.fingerprint()))) {
  const Problem& problem = solver_.problem();
  require_runs(problem);
  const std::size_t runs = solve_count(problem) * run_count(problem);
  std::vector<std::string> names{result_name};
  for (const Product& product : summary_products(Access::setup(solver_))) names.push_back(product.name);
  for (std::size_t run = 0; run < runs; ++run) {
    for (const Product& product : grid_products(Access::setup(solver_), run)) names.push_back(product.name);
  }
  const Staging trial(folder_);
  trial.check_free(names, earlier_results(folder_));
  const auto with_grids =
      std::ranges::count_if(tabulated(solver_.size()), std::bind_front(is_drawn, std::cref(problem)));
  if (const double needed =
          grid_bytes(problem.output) * static_cast<double>(with_grids) * static_cast<double>(run_count(problem));
      needed > 0) {
    std::error_code unknown;
    const double room = static_cast<double>(fs::space(folder_, unknown).available) + checkpoints_->size();
    if (needed > room)
      fail_to_write(
          folder_, fmt::format("the grids need {}, and the disk has {}", describe_bytes(needed), describe_bytes(room)));
  }
}

std::optional<std::vector<Run>> ResultFolder::saved(std::size_t index) const {
  const std::vector<fs::path> files = checkpoints_->files(index);
  if (files.empty()) return std::nullopt;
  std::ostringstream text;
  text << std::ifstream(files.back()).rdbuf();
  std::vector<Run> runs = from_json(text.str());
  return runs.size() == run_count(solver_.problem()) ? std::optional(std::move(runs)) : std::nullopt;
}

void ResultFolder::save(std::size_t index, std::span<const Run> runs) const {
  const auto& grid = solver_.problem().output.grid;
  if (grid && is_drawn(solver_.problem(), index) &&
      std::ranges::any_of(runs, [&](const Run& run) { return run.grid.total.size() != grid->size[0] * grid->size[1]; }))
    throw InputError("the runs to save do not have this problem's grid");
  tidily(solver_, *checkpoints_, [&] {
    checkpoints_->save(index, [&](const Checkpoints::Writer& write) {
      for (std::size_t i = 0; i < runs.size(); ++i) {
        check_stop(solver_);
        for (const Product& product : grid_products(Access::setup(solver_), index * runs.size() + i))
          write(product.name, product.bytes(runs.subspan(i, 1)));
      }
      write(fmt::format("{}.json", index), to_json(runs));
    });
  });
}

std::vector<std::string> ResultFolder::publish(std::span<const Run> runs) const {
  const Problem& problem = solver_.problem();
  if (runs.size() != solve_count(problem) * run_count(problem))
    throw InputError("the runs to publish are not all those of the problem");
  return tidily(solver_, *checkpoints_, [&] {
    Staging staging(folder_);
    for (const Product& product : summary_products(Access::setup(solver_), runs))
      staging.write(product.name, product.bytes(runs));
    for (std::size_t index = 0; problem.output.grid && index < solve_count(problem); ++index) {
      const std::vector<fs::path> files = checkpoints_->files(index);
      if (files.empty() && checkpoints_->was_saved(index))
        fail_to_write(folder_, "a grid has been damaged since it was saved; run it again");
      for (std::size_t i = 0; i + 1 < files.size(); ++i) staging.adopt(files[i]);
    }
    const Listing listing{staging, result_name};
    staging.write(result_name, result_document(problem, runs, &listing));
    check_stop(solver_);
    staging.replace(earlier_results(folder_));
    checkpoints_->discard();
    return staging.names();
  });
}

std::string to_json(const Problem& problem, std::span<const Run> runs) { return result_document(problem, runs); }

std::vector<std::string> write_scene(const fs::path& folder, Problem problem, const Registry& registry,
                                     const Options& options) {
  const std::string name = "scene.png";
  const auto write = [&](const std::string& picture) {
    Staging staging(folder);
    staging.write(name, sealed_png(picture));
    const std::string there = contents_of(folder / name);
    staging.replace(is_sealed_png(there) || there == picture ? std::set{name} : std::set<std::string>());
  };
  try {
    const Setup setup(Context(options), std::move(problem), registry);
    write(scene_picture(setup));
    return setup.notes;
  } catch (const GeometryError& error) {
    try {
      write(refusal_picture(error));
    } catch (const std::runtime_error& unwritten) {
      throw InputError(fmt::format("{}. Its picture, {}", error.what(), unwritten.what()));
    }
    throw InputError(fmt::format("{}; see {}", error.what(), (folder / name).string()));
  }
}

namespace {

void publish_convergence(const fs::path& folder, const std::string& table, std::span<const Convergence> methods,
                         bool timed) {
  Staging staging(folder);
  staging.write("convergence.csv", table);
  if (timed) staging.write("convergence-time.svg", sealed_svg(svg_file(convergence_chart(methods, true)), table));
  staging.write("convergence.svg", sealed_svg(svg_file(convergence_chart(methods, false)), table));
  const std::string header = table.substr(0, table.find('\n'));
  std::set<std::string> old = earlier_chart(folder / "convergence.svg", folder / "convergence.csv", header);
  old.merge(earlier_chart(folder / "convergence-time.svg", folder / "convergence.csv", header));
  staging.replace(old);
}

}  // namespace

void write_convergence(const fs::path& folder, std::span<const ConvergenceStep> steps) {
  publish_convergence(folder, convergence_table(steps), std::array{Convergence{"", {steps.begin(), steps.end()}}},
                      false);
}

void write_convergence_of_methods(const fs::path& folder, std::span<const Convergence> methods) {
  publish_convergence(folder, convergence_table(methods), methods, true);
}

}  // namespace littoral
