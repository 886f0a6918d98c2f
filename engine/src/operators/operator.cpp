#include "operators/operator.hpp"

#include "operators/assembler.hpp"
#include "operators/row_builder.hpp"
#include "support/job.hpp"

namespace littoral::detail {

Operator::Operator(std::shared_ptr<const Setup> setup, const Medium& medium, std::vector<Strip> strips)
    : setup_(std::move(setup)), discretisation_(medium, std::move(strips)) {
  parallel_for(
      discretisation_.strips().size(),
      [&](std::size_t s) {
        const Strip& strip = discretisation_.strips()[s];
        const auto* refinement = strip.rule([&] { return sdk::ability_of<sdk::CornerRefinement>(*strip.mesh); });
        if (refinement == nullptr) return;
        std::vector<sdk::Block> blocks =
            strip.rule([&] { return refinement->compress(PatchAssembler(medium, strip)); });
        if (blocks.size() != strip.body->curve.corners().size())
          strip.rule.fail("it did not make one block for each corner");
        discretisation_.set_blocks(s, std::move(blocks));
      },
      "compressing corners");
}

std::span<const Row> Operator::keep_rows() {
  if (!rows_.empty()) return rows_;
  std::vector<Row> rows(size());
  parallel_ranges(
      size(), 256,
      [&](std::size_t first, std::size_t last) {
        RowBuilder builder(discretisation_);
        for (std::size_t i = first; i < last; ++i) rows[i] = builder.for_unknown(i);
      },
      "correcting");
  return rows_ = std::move(rows);
}

void Operator::entries(std::span<const std::size_t> rows, std::span<const std::size_t> columns,
                       std::span<Complex> out) const {
  if (columns.empty()) return;
  Columns sources;
  sources.assign(discretisation_, columns);
  std::vector<std::pair<std::size_t, std::size_t>> sorted;  // each column, and where it stands
  for (std::size_t j = 0; j < columns.size(); ++j) sorted.emplace_back(columns[j], j);
  std::ranges::sort(sorted);
  parallel_ranges(rows.size(), 64, [&](std::size_t first, std::size_t last) {
    PlainSum plain(discretisation_.medium());
    std::optional<RowBuilder> builder;
    if (rows_.empty()) builder.emplace(discretisation_);
    Row built;
    for (std::size_t i = first; i < last; ++i) {
      const std::span<Complex> line = out.subspan(i * columns.size(), columns.size());
      std::ranges::fill(line, Complex());
      plain.add_row(equation_of(discretisation_.locate(rows[i])), sources, line);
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

double Operator::row_scale(std::size_t row) const {
  const auto [strip, node, component] = discretisation_.locate(row);
  const Formulation& formulation = strip->formulation;
  if (formulation.components > 1) return 0.5 / std::abs(formulation.jump(component, component));
  const Functional& imposed = formulation.sides[outside].equations[0];
  return 1 / (std::abs(imposed.value) + std::abs(imposed.flux) * (formulation.eta + 1 / strip->nodes.weight[node]));
}

}  // namespace littoral::detail
