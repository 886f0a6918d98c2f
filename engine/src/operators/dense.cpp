#include "operators/dense.hpp"

#include "operators/row_builder.hpp"
#include "support/memory.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t tile_size = 96;  // nodes; the four layers of a tile then stay in a core's own cache

/// Consecutive nodes of one curve.
struct Batch {
  const ChainMesh* mesh;
  std::size_t first, count;
  std::size_t number;     // along its curve
  const Block* unwanted;  // if they are in a block that has no entries
};

/// The smoothing functions of a curve's nodes on each side, and their sums over each batch of that curve.
struct CurveSums {
  std::array<std::vector<Anchor>, 2> anchors;
  std::size_t batches = 0, sides = 0, functions = 0;
  std::vector<Complex> partial;

  /// For each side in turn. Rows are counted from the curve's first.
  std::span<Complex> at(std::size_t row, std::size_t batch) {
    return std::span(partial).subspan((row * batches + batch) * sides * functions, sides * functions);
  }
};

LITTORAL_VECTORISED void write_entries(const Layer& layer, const Response& response, bool first, std::size_t stride,
                                       Complex* out) {
  const sdk::SplitComplex charge = response.charge;
  const sdk::SplitComplex dipole = response.dipole;
  const Complex c = layer.charge;
  const Complex d = layer.dipole;
  auto* parts = reinterpret_cast<double*>(out);
  const auto re = [&](std::size_t i) {
    return c.real() * charge.re[i] - c.imag() * charge.im[i] + d.real() * dipole.re[i] - d.imag() * dipole.im[i];
  };
  const auto im = [&](std::size_t i) {
    return c.real() * charge.im[i] + c.imag() * charge.re[i] + d.real() * dipole.im[i] + d.imag() * dipole.re[i];
  };
  if (first && stride == 1) {
#pragma omp simd
    for (std::size_t i = 0; i < charge.re.size(); ++i) {
      parts[2 * i] = re(i);
      parts[2 * i + 1] = im(i);
    }
    return;
  }
  for (std::size_t i = 0; i < charge.re.size(); ++i)
    out[i * stride] = (first ? 0.0 : out[i * stride]) + Complex(re(i), im(i));
}

/// out[j] = in[j * stride] * scale[j] * factor
LITTORAL_VECTORISED void take_column(const double* in, std::size_t stride, const double* scale, double factor,
                                     std::span<double> out) {
#pragma omp simd
  for (std::size_t j = 0; j < out.size(); ++j) out[j] = in[j * stride] * scale[j] * factor;
}

class TileWriter {
 public:
  TileWriter(const Equations& equations, std::span<Complex> matrix, std::vector<CurveSums>& sums)
      : equations_(equations), matrix_(matrix), sums_(sums) {}

  /// Both tiles between two batches, of which `sources` is not the earlier.
  void write(const Batch& targets, const Batch& sources) {
    blank_ = true;
    for (const Side& side : equations_.formulation(*targets.mesh).sides) {
      if (targets.unwanted != nullptr && targets.unwanted == sources.unwanted) break;
      for (const Medium& medium : equations_.media().reaching(side.medium.region)) {
        const Side* facing = equations_.formulation(*sources.mesh).side_facing(medium.region);
        for (int term = 0; facing != nullptr && term < medium.green->terms; ++term) {
          write_part({targets, side}, {sources, *facing}, medium, term);
          blank_ = false;
        }
      }
    }
    if (!blank_) return;
    write_zeros(targets, sources);
    write_zeros(sources, targets);
  }

 private:
  struct Face {
    const Batch& batch;
    const Side& side;
  };

  [[nodiscard]] Complex* row_start(std::size_t row, const Batch& sources) const {
    return &matrix_[row * equations_.size() + sources.mesh->unknown(sources.first, 0)];
  }

  void write_zeros(const Batch& targets, const Batch& sources) {
    for (std::size_t i = 0; i < targets.count * targets.mesh->components; ++i)
      std::fill_n(row_start(targets.mesh->unknown(targets.first, 0) + i, sources),
                  sources.count * sources.mesh->components, Complex());
  }

  void write_part(const Face& targets, const Face& sources, const Medium& medium, int term) {
    const ChainMesh& mesh = *targets.batch.mesh;
    const ChainMesh& other = *sources.batch.mesh;
    const std::size_t m = targets.batch.count;
    const std::size_t n = sources.batch.count;
    const auto needs = [](const Side& side, Complex Functional::*part) {
      return std::ranges::any_of(side.equations, [&](const Functional& f) { return f.*part != 0.0; });
    };
    const bool fluxes = needs(targets.side, &Functional::flux) || needs(sources.side, &Functional::flux);
    const LayerViews tile{tile_[0].view(m * n), tile_[1].view(m * n), tile_[2].view(m * n),
                          tile_[3].view(fluxes ? m * n : 0)};
    for (std::size_t i = 0; i < m; ++i) {
      const std::size_t node = targets.batch.first + i;
      samples_.take_nodes(other.nodes, sources.batch.first, n, mesh.nodes.position(node));
      if (term == 0 && &mesh == &other) weigh_singular(mesh, node, sources.batch, medium);
      if (term > 0 && targets.side.on_ground) samples_.drop_coincident();
      const LayerViews row{slice(tile.single, i * n, n), slice(tile.dipole, i * n, n), slice(tile.adjoint, i * n, n),
                           slice(tile.hypersingular, i * n, n)};
      KernelEvaluator::evaluate(medium, term, mesh.nodes.position(node), mesh.nodes.normal(node), samples_, row);
      emit(targets, node, sources, term, row, 1);
    }
    if (&targets.batch == &sources.batch) return;
    const bool values = needs(sources.side, &Functional::value);
    const bool flux = needs(sources.side, &Functional::flux);
    for (std::size_t j = 0; j < n; ++j) {  // by reciprocity, with the weight of the other node
      const std::size_t node = sources.batch.first + j;
      const auto column = [&](sdk::SplitComplex from, std::size_t slot, bool wanted) {
        const sdk::SplitComplex to = columns_[slot].view(wanted ? m : 0);
        if (!wanted) return to;
        take_column(&from.re[j], n, &mesh.nodes.weight[targets.batch.first], 1 / other.nodes.weight[node], to.re);
        take_column(&from.im[j], n, &mesh.nodes.weight[targets.batch.first], 1 / other.nodes.weight[node], to.im);
        return to;
      };
      if (&other == &mesh && mesh.method->smoothed)
        samples_.take_nodes(mesh.nodes, targets.batch.first, m, mesh.nodes.position(node));
      emit(sources, node, targets, term,
           {column(tile.single, 0, values), column(tile.adjoint, 1, values), column(tile.dipole, 2, flux),
            column(tile.hypersingular, 3, flux)},
           medium.transmitted ? targets.side.medium.flux_ratio / medium.flux_ratio : 1);
    }
  }

  void weigh_singular(const ChainMesh& mesh, std::size_t node, const Batch& sources, const Medium& medium) {
    if (!mesh.dense_log_weights.empty() && !medium.integrated) {
      samples_.log_weight = samples_.weight;
      for (std::size_t j = 0; j < sources.count; ++j)
        samples_.log_weight[j] *= mesh.log_weight(sources.first + j, node);
    }
    if (node >= sources.first) samples_.drop_coincident();
  }

  void emit(const Face& targets, std::size_t node, const Face& sources, int term, const LayerViews& layers,
            Complex factor) {
    const ChainMesh& mesh = *targets.batch.mesh;
    const std::size_t components = sources.batch.mesh->components;
    for (std::size_t equation = 0; equation < mesh.components; ++equation) {
      const Functional& f = targets.side.equations[equation];
      const Response response = evaluator_.combine(targets.side.medium, {factor * f.value, factor * f.flux}, layers);
      for (std::size_t c = 0; c < components; ++c)
        write_entries(sources.side.layers[c], response, blank_, components,
                      row_start(mesh.unknown(node, equation), sources.batch) + c);
      if (term > 0 || &mesh != sources.batch.mesh || !mesh.method->smoothed) continue;
      CurveSums& sums = sums_[mesh.index];
      const auto side = static_cast<std::size_t>(&targets.side - equations_.formulation(mesh).sides.data());
      smoothing_.add(mesh, sums.anchors[side][node], mesh.nodes.position(node), samples_, response, 1,
                     sums.at(node * mesh.components + equation, sources.batch.number)
                         .subspan(side * sums.functions, sums.functions));
    }
  }

  const Equations& equations_;
  std::span<Complex> matrix_;
  std::vector<CurveSums>& sums_;
  bool blank_ = true;  // nothing has been written to the current tiles
  KernelEvaluator evaluator_;
  SmoothingSums smoothing_;
  Samples samples_;
  std::array<SplitVector, 4> tile_, columns_;
};

/// Adds the plain sum row by row. Tiles leave out tangential traces, which have no reciprocal among the four layers,
/// and all traces of sides that cannot share their work.
void add_untiled(const Context& context, const Equations& equations, std::span<Complex> matrix) {
  if (!equations.side_by_side() && std::ranges::none_of(equations.formulations(), &Formulation::has_tangential)) return;
  const std::vector<std::size_t> all = tabulated(equations.size());
  const Columns columns(equations, all);
  context.parallel_ranges("assembling", all.size(), tile_size, [&](std::size_t first, std::size_t last) {
    PlainSum plain;
    for (std::size_t i = first; i < last; ++i) {
      const std::span<Complex> row = matrix.subspan(i * all.size(), all.size());
      Target target = equations.target(columns[i]);
      if (equations.side_by_side()) {
        std::ranges::fill(row, Complex());
      } else {
        target.traces = only(target.traces, &Trace::tangential);
      }
      plain.add_row(target, columns, row);
    }
  });
}

void correct_rows(const Context& context, const Equations& equations, std::span<Complex> matrix,
                  std::vector<CurveSums>& sums) {
  const std::size_t size = equations.size();
  context.parallel_ranges(
      "correcting", size, std::clamp<std::size_t>(size / 16, 48, 256), [&](std::size_t first, std::size_t last) {
        RowBuilder builder(equations);
        std::vector<Complex> plain_sums;
        for (std::size_t i = first; i < last; ++i) {
          const ChainMesh& mesh = *equations.discretisation().locate(i).mesh;
          CurveSums& own = sums[mesh.index];
          plain_sums.assign(own.sides * own.functions, 0);
          for (std::size_t batch = 0; batch < own.batches; ++batch)
            std::ranges::transform(plain_sums, own.at(i - mesh.first_unknown, batch), plain_sums.begin(), std::plus());
          builder.for_unknown(i, plain_sums).correct(matrix.subspan(i * size, size));
        }
      });
}

}  // namespace

arma::cx_mat assemble_transpose(const Context& context, const Equations& equations) {
  arma::cx_mat transpose(equations.size(), equations.size(), arma::fill::none);
  const std::span matrix(transpose.memptr(), transpose.size());
  advise_huge_pages(matrix.data(), matrix.size_bytes());
  std::vector<Batch> batches;
  std::vector<CurveSums> sums;
  for (const ChainMesh& mesh : equations.meshes()) {
    const std::size_t n = mesh.nodes.size();
    const auto unwanted = [&](std::size_t node) {
      const Block* block = equations.block_of(mesh.unknown(node, 0));
      return block != nullptr && !block->matrix ? block : nullptr;
    };
    for (std::size_t node = 0; node < n; ++node) {
      if (node == 0 || batches.back().count == tile_size || batches.back().unwanted != unwanted(node))
        batches.push_back({&mesh, node, 0, node == 0 ? 0 : batches.back().number + 1, unwanted(node)});
      ++batches.back().count;
    }
    CurveSums& own = sums.emplace_back();
    if (!mesh.method->smoothed || equations.side_by_side()) continue;
    const std::span<const Side> sides = equations.formulation(mesh).sides;
    own = {{}, batches.back().number + 1, sides.size(), static_cast<std::size_t>(mesh.method->smoother_order) + 1, {}};
    own.partial.resize(mesh.unknowns() * own.batches * own.sides * own.functions);
    for (std::size_t s = 0; s < sides.size(); ++s) {
      own.anchors[s].resize(n);
      context.parallel_ranges(n, 256, [&](std::size_t first, std::size_t last) {
        for (std::size_t i = first; i < last; ++i) own.anchors[s][i] = make_anchor(mesh, sides[s], mesh.places[i]);
      });
    }
  }
  context.parallel_for("assembling", equations.side_by_side() ? 0 : batches.size(), [&](std::size_t first) {
    TileWriter writer(equations, matrix, sums);
    for (std::size_t second = first; second < batches.size(); ++second) writer.write(batches[first], batches[second]);
  });
  add_untiled(context, equations, matrix);
  correct_rows(context, equations, matrix, sums);
  return transpose;
}

}  // namespace littoral::detail
