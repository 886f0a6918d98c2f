#include "operators/dense.hpp"

#include "operators/row_builder.hpp"
#include "support/memory.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t tile_size = 96;         // nodes; the four layers of a tile then stay in a core's own cache
constexpr std::size_t widest_in_cache = 300;  // entries in a row, of a matrix that fits in the next cache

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

/// Where the entries of a matrix lie, in one strip or in one for each own chain.
class Destination {
 public:
  Destination(const Equations& equations, std::span<Strip> strips)
      : equations_(equations), strips_(strips), whole_(strips[0].transpose.n_cols == equations.size()) {
    for (const Strip& strip : strips) {
      std::vector<std::size_t>& offsets = offsets_.emplace_back(equations.meshes().size(), none);
      for (std::size_t next = 0; const std::size_t chain : strip.chains)
        offsets[chain] = std::exchange(next, next + equations.meshes()[chain].unknowns());
    }
  }

  [[nodiscard]] std::size_t own_chains() const { return whole_ ? equations_.meshes().size() : strips_.size(); }
  [[nodiscard]] std::size_t rows() const { return strips_.back().first_row + strips_.back().transpose.n_cols; }
  [[nodiscard]] int shift_of(const ChainMesh& mesh) const { return Period::pair_of(mesh.index / own_chains()); }

  /// The entries between two chains.
  struct Block {
    Complex* first = nullptr;  ///< null if there are none
    std::size_t width = 0;     ///< from one row to the next
  };

  /// A copy sees an own chain as its original sees the opposite copy of that.
  [[nodiscard]] Block between(const ChainMesh& targets, const ChainMesh& sources) const {
    const std::size_t own = targets.index % own_chains();
    const auto shift = static_cast<std::size_t>(shift_of(targets));
    Strip& strip = strips_[whole_ ? 0 : own];
    const std::size_t offset = offsets_[whole_ ? 0 : own][sources.index + 2 * shift * own_chains()];
    if (offset == none) return {};
    return {strip.transpose.colptr(equations_.meshes()[own].first_unknown - strip.first_row) + offset,
            strip.transpose.n_rows};
  }

  void correct(const ChainMesh& mesh, std::size_t unknown, const Row& row) const {
    Strip& strip = strips_[whole_ ? 0 : mesh.index];
    Complex* const entries = strip.transpose.colptr(unknown - strip.first_row);
    if (whole_) return row.correct({entries, strip.transpose.n_rows});
    for (std::size_t j = 0; j < row.columns.size(); ++j) {
      const ChainMesh& source = *equations_.discretisation().locate(row.columns[j]).mesh;
      const std::size_t offset = offsets_[mesh.index][source.index];
      if (offset == none) continue;  // it shares no region with the row, so its entry is zero
      Complex& entry = entries[offset + row.columns[j] - source.first_unknown];
      entry = (j < row.replacing ? 0 : entry) + row.values[j];
    }
  }

 private:
  const Equations& equations_;
  std::span<Strip> strips_;
  bool whole_;
  std::vector<std::vector<std::size_t>> offsets_;  // by strip and chain
};

/// Layers, each with its factor. Those with none are left out.
struct LayerSum {
  std::array<sdk::SplitComplex, 4> layers{};
  std::array<Complex, 4> factors{};
  std::size_t count = 0;

  void add(Complex factor, sdk::SplitComplex layer) {
    if (factor == 0.0) return;
    layers[count] = layer;
    factors[count++] = factor;
  }
};

/// out[j] = scale[j] times the sum, if there are scales. Returns whether all are finite.
LITTORAL_VECTORISED bool add_up(const LayerSum& sum, const double* scale, std::span<Complex> out) {
  auto* parts = reinterpret_cast<double*>(out.data());
  double total = 0;
  if (sum.count == 0) std::ranges::fill(out, Complex());
  for (std::size_t t = 0; t < sum.count; t += 2) {
    const bool pair = t + 1 < sum.count;
    const sdk::SplitComplex x = sum.layers[t];
    const sdk::SplitComplex y = sum.layers[pair ? t + 1 : t];
    const Complex a = sum.factors[t];
    const Complex b = pair ? sum.factors[t + 1] : 0;
    const auto pass = [&](auto first, auto scaled) __attribute__((always_inline)) {
#pragma omp simd reduction(+ : total)
      for (std::size_t j = 0; j < out.size(); ++j) {
        double re = a.real() * x.re[j] - a.imag() * x.im[j] + b.real() * y.re[j] - b.imag() * y.im[j];
        double im = a.real() * x.im[j] + a.imag() * x.re[j] + b.real() * y.im[j] + b.imag() * y.re[j];
        if constexpr (scaled) {
          re *= scale[j];
          im *= scale[j];
        }
        parts[2 * j] = first ? re : parts[2 * j] + re;
        parts[2 * j + 1] = first ? im : parts[2 * j + 1] + im;
        total += re + im;
      }
    };
    if (t == 0 && scale == nullptr) pass(std::true_type(), std::false_type());
    if (t == 0 && scale != nullptr) pass(std::true_type(), std::true_type());
    if (t > 0 && scale == nullptr) pass(std::false_type(), std::false_type());
    if (t > 0 && scale != nullptr) pass(std::false_type(), std::true_type());
  }
  return std::isfinite(total);
}

/// out[j] = in[j * stride] * scale[j] * factor
LITTORAL_VECTORISED void take_column(const double* in, std::size_t stride, const double* scale, double factor,
                                     std::span<double> out) {
#pragma omp simd
  for (std::size_t j = 0; j < out.size(); ++j) out[j] = in[j * stride] * scale[j] * factor;
}

/// By reciprocity, the kernels from one batch to another also give the entries the other way.
class TileWriter {
 public:
  TileWriter(const Equations& equations, const Destination& destination, std::vector<CurveSums>& sums)
      : equations_(equations), destination_(destination), sums_(sums) {}

  /// Both tiles between two batches, of which `sources` is not the earlier.
  void write(const Batch& targets, const Batch& sources) {
    ahead_ = tile_of(targets, sources);
    back_ = tile_of(sources, targets);
    if (ahead_.first == nullptr && back_.first == nullptr) return;
    // Entries are written across the rows of the second, and each would miss the cache if those lay far apart.
    const Tile distant = &targets != &sources && back_.width > widest_in_cache ? back_ : Tile();
    const std::size_t width = targets.count * targets.mesh->components;
    const std::size_t height = sources.count * sources.mesh->components;
    if (distant.first != nullptr) {
      buffer_.resize(std::max(buffer_.size(), (width + 4) * height));
      back_ = {buffer_.data(), width + 4};
    }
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
    if (blank_) write_zeros(ahead_, targets, sources);
    if (blank_) write_zeros(back_, sources, targets);
    for (std::size_t j = 0; distant.first != nullptr && j < height; ++j)
      std::copy_n(back_.first + j * back_.width, width, distant.first + j * distant.width);
  }

 private:
  struct Face {
    const Batch& batch;
    const Side& side;
  };
  using Tile = Destination::Block;

  [[nodiscard]] Tile tile_of(const Batch& rows, const Batch& columns) const {
    const auto [first, width] = destination_.between(*rows.mesh, *columns.mesh);
    if (first == nullptr) return {};
    return {first + rows.first * rows.mesh->components * width + columns.first * columns.mesh->components, width};
  }

  static void write_zeros(const Tile& tile, const Batch& rows, const Batch& columns) {
    for (std::size_t i = 0; tile.first != nullptr && i < rows.count * rows.mesh->components; ++i)
      std::fill_n(tile.first + i * tile.width, columns.count * columns.mesh->components, Complex());
  }

  static bool needs(const Side& side, Complex Functional::*part) {
    return std::ranges::any_of(side.equations, [&](const Functional& f) { return f.*part != 0.0; });
  }

  void write_part(const Face& targets, const Face& sources, const Medium& medium, int term) {
    const ChainMesh& mesh = *targets.batch.mesh;
    const ChainMesh& other = *sources.batch.mesh;
    const std::size_t m = targets.batch.count;
    const std::size_t n = sources.batch.count;
    const bool diagonal = &targets.batch == &sources.batch;
    const bool smoothed = term == 0 && &mesh == &other && mesh.method->smoothed;
    const bool fluxes = needs(targets.side, &Functional::flux) || needs(sources.side, &Functional::flux);
    const std::size_t kept = smoothed ? m * n : n;  // smoothing needs the columns too
    const LayerViews tile{tile_[0].view(kept), tile_[1].view(kept), tile_[2].view(kept),
                          tile_[3].view(fluxes ? kept : 0)};
    const Complex ratio = medium.transmitted ? targets.side.medium.flux_ratio / medium.flux_ratio : 1;
    for (std::size_t j = 0; j < n; ++j) inverse_weights_[j] = 1 / other.nodes.weight[sources.batch.first + j];
    for (std::size_t i = 0; i < m; ++i) {
      const std::size_t node = targets.batch.first + i;
      const std::size_t skipped = diagonal && !smoothed ? i : 0;
      const std::size_t count = n - skipped;
      samples_.take_nodes(other.nodes, sources.batch.first + skipped, count, mesh.nodes.position(node));
      if (term == 0 && &mesh == &other) weigh_singular(mesh, node, sources.batch.first + skipped, medium);
      if (term > 0 && targets.side.on_ground) samples_.drop_coincident();
      const auto part = [&](sdk::SplitComplex layer) { return slice(layer, smoothed ? i * n : 0, count); };
      const LayerViews row{part(tile.single), part(tile.dipole), part(tile.adjoint), part(tile.hypersingular)};
      KernelEvaluator::evaluate(medium, term, mesh.nodes.position(node), mesh.nodes.normal(node), samples_, row);
      bool finite = ahead_.first == nullptr || write_row(targets.side, sources.side, row, i, skipped);
      if (smoothed) add_smoothing(targets, node, sources.batch, row);
      if (back_.first != nullptr && !(diagonal && smoothed))
        finite &= write_column(sources.side, targets.side, row, ratio * mesh.nodes.weight[node], i, skipped, diagonal);
      medium.green->kernel.guard.require_finite(finite);
    }
    for (std::size_t j = 0; smoothed && !diagonal && j < n; ++j) {
      const std::size_t node = sources.batch.first + j;
      const auto column = [&](sdk::SplitComplex from, std::size_t slot, Complex Functional::*wanted) {
        const sdk::SplitComplex to = columns_[slot].view(needs(sources.side, wanted) ? m : 0);
        if (!to.wanted()) return to;
        take_column(&from.re[j], n, &mesh.nodes.weight[targets.batch.first], inverse_weights_[j], to.re);
        take_column(&from.im[j], n, &mesh.nodes.weight[targets.batch.first], inverse_weights_[j], to.im);
        return to;
      };
      samples_.take_nodes(mesh.nodes, targets.batch.first, m, mesh.nodes.position(node));
      add_smoothing(sources, node, targets.batch,
                    {column(tile.single, 0, &Functional::value), column(tile.adjoint, 1, &Functional::value),
                     column(tile.dipole, 2, &Functional::flux), column(tile.hypersingular, 3, &Functional::flux)});
    }
  }

  void weigh_singular(const ChainMesh& mesh, std::size_t node, std::size_t first, const Medium& medium) {
    if (!mesh.dense_log_weights.empty() && !medium.integrated) {
      samples_.log_weight = samples_.weight;
      for (std::size_t j = 0; j < samples_.size(); ++j) samples_.log_weight[j] *= mesh.log_weight(first + j, node);
    }
    if (node >= first) samples_.drop_coincident();
  }

  static LayerSum entries_of(const Functional& f, const Layer& layer, Complex factor, const LayerViews& layers) {
    LayerSum sum;
    sum.add(factor * f.value * layer.charge, layers.single);
    sum.add(factor * f.value * layer.dipole, layers.dipole);
    sum.add(factor * f.flux * layer.charge, layers.adjoint);
    sum.add(factor * f.flux * layer.dipole, layers.hypersingular);
    return sum;
  }

  /// Entries lie `step` apart from `first` on. Returns whether they are finite.
  bool write_line(const LayerSum& sum, const double* scale, std::size_t count, Complex* first, std::size_t step) {
    if (blank_ && step == 1) return add_up(sum, scale, {first, count});
    if (!blank_ && sum.count == 0) return true;
    const bool finite = add_up(sum, scale, {line_.data(), count});
    for (std::size_t j = 0; blank_ && j < count; ++j) first[j * step] = line_[j];
    for (std::size_t j = 0; !blank_ && j < count; ++j) first[j * step] += line_[j];
    return finite;
  }

  /// The rows of the i-th target, from the source that has so many before it.
  bool write_row(const Side& target, const Side& source, const LayerViews& layers, std::size_t i, std::size_t skipped) {
    const std::size_t equations = target.equations.size();
    const std::size_t components = source.layers.size();
    bool finite = true;
    for (std::size_t e = 0; e < equations; ++e) {
      for (std::size_t c = 0; c < components; ++c)
        finite &= write_line(entries_of(target.equations[e], source.layers[c], 1, layers), nullptr, samples_.size(),
                             ahead_.first + (i * equations + e) * ahead_.width + skipped * components + c, components);
    }
    return finite;
  }

  /// The same layers with source and target exchanged, and the weight of the other. On the diagonal, the first is the
  /// node itself.
  bool write_column(const Side& target, const Side& source, const LayerViews& layers, Complex weight, std::size_t i,
                    std::size_t skipped, bool diagonal) {
    const std::size_t equations = target.equations.size();
    const std::size_t components = source.layers.size();
    const std::size_t first = diagonal ? 1 : 0;
    const std::size_t count = samples_.size() - first;
    const auto rest = [&](sdk::SplitComplex layer) { return slice(layer, first, count); };
    const LayerViews exchanged{rest(layers.single), rest(layers.adjoint), rest(layers.dipole),
                               rest(layers.hypersingular)};
    bool finite = true;
    for (std::size_t e = 0; e < equations && count > 0; ++e) {
      for (std::size_t c = 0; c < components; ++c)
        finite &= write_line(entries_of(target.equations[e], source.layers[c], weight, exchanged),
                             &inverse_weights_[skipped + first], count,
                             back_.first + ((skipped + first) * equations + e) * back_.width + i * components + c,
                             equations * back_.width);
    }
    return finite;
  }

  void add_smoothing(const Face& targets, std::size_t node, const Batch& sources, const LayerViews& layers) {
    const ChainMesh& mesh = *targets.batch.mesh;
    CurveSums& sums = sums_[mesh.index];
    const auto side = static_cast<std::size_t>(&targets.side - equations_.formulation(mesh).sides.data());
    for (std::size_t e = 0; e < mesh.components; ++e) {
      smoothing_.add(
          mesh, sums.anchors[side][node], mesh.nodes.position(node), samples_,
          evaluator_.combine(targets.side.medium, targets.side.equations[e], layers), 1,
          sums.at(node * mesh.components + e, sources.number).subspan(side * sums.functions, sums.functions));
    }
  }

  const Equations& equations_;
  const Destination& destination_;
  std::vector<CurveSums>& sums_;
  Tile ahead_, back_;  // from the sources to the targets, and the other way
  bool blank_ = true;  // nothing has been written to them
  KernelEvaluator evaluator_;
  SmoothingSums smoothing_;
  Samples samples_;
  std::array<SplitVector, 4> tile_, columns_;
  std::array<double, tile_size> inverse_weights_{};  // of the sources
  std::array<Complex, tile_size> line_{};
  std::vector<Complex> buffer_;
};

/// Adds the plain sum row by row. Tiles leave out tangential traces, which have no reciprocal among the four layers,
/// what varies along a chain, and all traces of sides that cannot share their work.
void add_untiled(const Context& context, const Equations& equations, Strip& strip) {
  if (!equations.side_by_side() && std::ranges::none_of(equations.formulations(), [](const Formulation& one) {
        return one.has_tangential() || one.has_varying_admittance();
      }))
    return;
  const Columns columns(equations, strip.columns);
  context.parallel_ranges("assembling", strip.transpose.n_cols, tile_size, [&](std::size_t first, std::size_t last) {
    PlainSum plain;
    for (std::size_t i = first; i < last; ++i) {
      const std::span<Complex> row(strip.transpose.colptr(i), columns.size());
      const Unknown unknown = equations.discretisation().locate(strip.first_row + i);
      Target target = equations.target(unknown);
      if (equations.side_by_side()) {
        std::ranges::fill(row, Complex());
      } else {
        target.traces = only(target.traces, &Trace::tangential);
        for (const Side& side : equations.formulation(*unknown.mesh).sides) {
          if (!side.varying_values.empty())
            target.impose(equations.media(), side.medium.region,
                          {(*side.varying_values[unknown.component])[unknown.node], 0});
        }
      }
      plain.add_row(target, columns, row);
    }
  });
}

void correct_rows(const Context& context, const Equations& equations, const Destination& destination,
                  std::vector<CurveSums>& sums) {
  const std::size_t size = destination.rows();
  context.parallel_ranges(
      "correcting", size, std::clamp<std::size_t>(size / 16, 48, 256), [&](std::size_t first, std::size_t last) {
        RowBuilder builder(equations);
        std::vector<Complex> plain_sums;
        for (std::size_t i = first; i < last; ++i) {
          const ChainMesh& mesh = *equations.discretisation().locate(i).mesh;
          CurveSums& own = sums[mesh.index];
          // The tiles' sums lack a varying admittance, so such a row finds its own.
          plain_sums.assign(equations.formulation(mesh).has_varying_admittance() ? 0 : own.sides * own.functions, 0);
          for (std::size_t batch = 0; batch < own.batches; ++batch)
            std::ranges::transform(plain_sums, own.at(i - mesh.first_unknown, batch), plain_sums.begin(), std::plus());
          destination.correct(mesh, i, builder.for_unknown(i, plain_sums));
        }
      });
}

Strip make_strip(const Equations& equations, std::size_t first_row, std::size_t rows, std::vector<std::size_t> chains) {
  Strip strip{first_row, std::move(chains)};
  for (const std::size_t chain : strip.chains) equations.meshes()[chain].append_unknowns(strip.columns);
  strip.transpose.set_size(strip.columns.size(), rows);
  advise_huge_pages(strip.transpose.memptr(), strip.transpose.size() * sizeof(Complex));
  return strip;
}

void assemble(const Context& context, const Equations& equations, std::span<Strip> strips) {
  const Destination destination(equations, strips);
  std::size_t own_batches = 0;
  std::vector<Batch> batches;
  std::vector<CurveSums> sums;
  for (const ChainMesh& mesh : equations.meshes()) {
    if (destination.shift_of(mesh) < 0) continue;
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
    if (destination.shift_of(mesh) > 0) continue;
    own_batches = batches.size();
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
  context.parallel_for("assembling", equations.side_by_side() ? 0 : own_batches, [&](std::size_t first) {
    TileWriter writer(equations, destination, sums);
    for (std::size_t second = first; second < batches.size(); ++second) writer.write(batches[first], batches[second]);
  });
  for (Strip& strip : strips) add_untiled(context, equations, strip);
  correct_rows(context, equations, destination, sums);
}

}  // namespace

arma::cx_mat assemble_transpose(const Context& context, const Equations& equations) {
  Strip whole = make_strip(equations, 0, equations.size(), tabulated(equations.meshes().size()));
  assemble(context, equations, {&whole, 1});
  return std::move(whole.transpose);
}

std::vector<Strip> assemble_strips(const Context& context, const Equations& equations,
                                   std::vector<std::vector<std::size_t>> sources) {
  std::vector<Strip> strips = tabulated(sources.size(), [&](std::size_t chain) {
    const ChainMesh& mesh = equations.meshes()[chain];
    return make_strip(equations, mesh.first_unknown, mesh.unknowns(), std::move(sources[chain]));
  });
  assemble(context, equations, strips);
  return strips;
}

}  // namespace littoral::detail
