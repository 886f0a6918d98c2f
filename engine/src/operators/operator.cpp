#include "operators/operator.hpp"

#include <fmt/format.h>

#include "media/field_function.hpp"
#include "operators/row_builder.hpp"
#include "operators/vertex_compression.hpp"
#include "problem/validate.hpp"

namespace littoral::detail {

namespace {

void subtract_imposed(const ChainMesh& mesh, const std::array<Functional, 2>& equations, std::span<const Complex> value,
                      std::span<const Complex> derivative, std::span<Complex> sides) {
  for (std::size_t i = 0; i < value.size(); ++i) {
    for (std::size_t c = 0; c < mesh.components; ++c)
      sides[mesh.unknown(i, c)] -= equations[c].value * value[i] + equations[c].flux * derivative[i];
  }
}

}  // namespace

Operator::Operator(const Context& context, std::shared_ptr<const Setup> setup, Equations equations)
    : setup_(std::move(setup)), equations_(std::move(equations)) {
  for (Block& block : compress_vertices(context, scene(), equations_)) equations_.add_block(std::move(block));
  if (setup_->problem.field) check_field_function(setup_->problem, layout(), media());
  if (const auto& period = layout().period()) {
    add_far_copies(*period);
    return;
  }
  double densest = 0;
  for (std::size_t region = 0; region < layout().regions().size(); ++region)
    densest = std::max(densest, std::abs(medium(region).k));
  long_waves_ = LongWaves::of(setup_->problem, layout(), *setup_->illumination, media(), densest);
}

// Where a region runs on upwards or downwards, its box does so until few orders are left.
void Operator::add_far_copies(const Period& period) {
  constexpr double margin_waves = 1.5;
  const std::span<const Region> regions = layout().regions();
  for (std::size_t r = 0; r < regions.size(); ++r) {
    if (!regions[r].periodic || regions[r].chains.empty()) continue;
    const double margin = std::min(std::max(period.length / 2, (regions[r].box.top - regions[r].box.bottom) / 8),
                                   margin_waves * two_pi / std::abs(k()));
    const Box box{period.box.left, period.box.right, regions[r].box.bottom - (r == period.lowest_region ? margin : 0),
                  regions[r].box.top + (r == background ? margin : 0)};
    try {
      far_copies_.try_emplace(r, medium(r).k, period, box, discretisation().precision().digits);
    } catch (const InputError& error) {
      (setup_->root() / "period").fail(error.what());
    }
  }
}

std::span<const Row> Operator::keep_rows(const Context& context) {
  if (!rows_.empty()) return rows_;
  std::vector<Row> rows(size());
  context.parallel_ranges(
      size(), 256,
      [&](std::size_t first, std::size_t last) {
        RowBuilder builder(equations_);
        for (std::size_t i = first; i < last; ++i) rows[i] = builder.for_unknown(i);
      },
      "correcting");
  return rows_ = std::move(rows);
}

void Operator::entries(const Context& context, std::span<const std::size_t> rows, std::span<const std::size_t> columns,
                       std::span<Complex> out) const {
  if (columns.empty()) return;
  Columns sources;
  sources.assign(equations_, columns);
  std::vector<std::pair<std::size_t, std::size_t>> sorted;  // each column, and where it stands
  sorted.reserve(columns.size());
  for (std::size_t j = 0; j < columns.size(); ++j) sorted.emplace_back(columns[j], j);
  std::ranges::sort(sorted);
  context.parallel_ranges(rows.size(), 64, [&](std::size_t first, std::size_t last) {
    PlainSum plain;
    std::optional<RowBuilder> builder;
    if (rows_.empty()) builder.emplace(equations_);
    Row built;
    for (std::size_t i = first; i < last; ++i) {
      const std::span<Complex> line = out.subspan(i * columns.size(), columns.size());
      std::ranges::fill(line, Complex());
      plain.add_row(equations_.target(discretisation().locate(rows[i])), sources, line);
      const Row& row = builder ? built = builder->for_unknown(rows[i]) : rows_[rows[i]];
      for (std::size_t j = 0; j < row.columns.size(); ++j) {
        const std::size_t column = row.columns[j];
        if (column < sorted.front().first || column > sorted.back().first) continue;
        for (auto at = std::ranges::lower_bound(sorted, std::pair(column, std::size_t{0}));
             at != sorted.end() && at->first == column; ++at) {
          line[at->second] = j < row.replacing ? row.values[j] : line[at->second] + row.values[j];
        }
      }
    }
  });
}

std::size_t Operator::columns() const { return angle_count(setup_->problem) + (long_waves_ ? 1 : 0); }

void Operator::add_given_fields(const Context& context, const ChainMesh& mesh, std::size_t column,
                                std::span<Complex> sides) const {
  std::vector<Complex> value(mesh.nodes.size());
  std::vector<Complex> derivative(value.size());
  const auto impose = [&](const std::array<Functional, 2>& equations) {
    for (std::size_t i = 0; i < value.size(); ++i) {
      if (!(std::abs(value[i].real()) + std::abs(value[i].imag()) < 1e140)) {
        (setup_->root() / "incident")
            .fail(fmt::format("the field that the kernel {} gives at obstacle {} is NaN or overflows",
                              setup_->outside().green().kernel.description,
                              scene().outline_of(*mesh.chain).obstacle + 1));
      }
    }
    subtract_imposed(mesh, equations, value, derivative, sides);
  };
  std::array<Functional, 2> on_incident{};  // with long waves, which all sides share, this cancels exactly
  for (const Side& side : equations_.formulation(mesh).wet_sides()) {
    if (long_waves_) {
      for (std::size_t c = 0; c < 2; ++c)
        on_incident[c] = {on_incident[c].value + side.equations[c].value, on_incident[c].flux + side.equations[c].flux};
      value = derivative = std::vector<Complex>(value.size());
      long_waves_->add_excess(media().material(side.medium.region).index, column, mesh.nodes, value, derivative);
      impose(side.equations);
    } else if (setup_->illumination->lights(side.medium.region)) {
      setup_->illumination->evaluate(context, media(), side.medium.region, column, mesh.nodes, value, derivative);
      impose(side.equations);
    }
  }
  if (!long_waves_) return;
  setup_->illumination->evaluate(context, media(), background, column, mesh.nodes, value, derivative);
  for (std::size_t i = 0; column + 1 == columns() && i < value.size(); ++i)
    std::tie(value[i], derivative[i]) =
        std::tuple_cat(long_waves_->regular_wave(0, mesh.nodes.position(i).high, mesh.nodes.normal(i)));
  impose(on_incident);
}

std::vector<Complex> Operator::right_hand_sides(const Context& context) const {
  const std::size_t chains = equations_.meshes().size();
  std::vector<Complex> sides(size() * columns());
  context.parallel_for(chains * columns(), [&](std::size_t task) {
    add_given_fields(context, equations_.meshes()[task % chains], task / chains,
                     std::span(sides).subspan(task / chains * size(), size()));
  });
  return sides;
}

std::vector<Complex> Operator::right_hand_sides(const Context& context, const GivenField& field) const {
  const std::size_t chains = equations_.meshes().size();
  const std::size_t runs = angle_count(setup_->problem);
  std::vector<Complex> sides(size() * runs);
  context.parallel_for(chains * runs, [&](std::size_t task) {
    const ChainMesh& mesh = equations_.meshes()[task % chains];
    for (const Side& side : equations_.formulation(mesh).wet_sides()) {
      std::vector<Complex> value(mesh.nodes.size());
      std::vector<Complex> derivative(value.size());
      field(task / chains, {media(), side.medium, mesh.nodes, 0, value, derivative});
      subtract_imposed(mesh, side.equations, value, derivative,
                       std::span(sides).subspan(task / chains * size(), size()));
    }
  });
  return sides;
}

std::array<double, 2> Operator::scales(std::size_t unknown) const {
  const auto [mesh, node, component] = discretisation().locate(unknown);
  const Formulation& formulation = equations_.formulation(*mesh);
  return {formulation.row_scale(component, mesh->nodes.weight[node]),
          formulation.column_scale(component, mesh->nodes.weight[node])};
}

}  // namespace littoral::detail
