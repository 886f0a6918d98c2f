#include "operators/row.hpp"

namespace littoral::detail {

LITTORAL_VECTORISED void gather(sdk::SplitComplex values, std::span<const double> rows, sdk::SplitComplex out) {
  constexpr std::size_t block = 8;  // doubles in the widest register
  const std::size_t width = out.re.size();
  const std::size_t count = values.re.size();
  if (width < block) {
    for (std::size_t j = 0; j < width; ++j) {
      Complex sum = 0;
      for (std::size_t s = 0; s < count; ++s) sum += values[s] * rows[s * width + j];
      out.set(j, sum);
    }
    return;
  }
  for (std::size_t next = 0; next < width; next += 2 * block) {  // the last blocks overlap the ones before
    const std::size_t first = std::min(next, width - block);
    const std::size_t second = std::min(next + block, width - block);
    std::array<std::array<double, block>, 4> sums{};
    for (std::size_t s = 0; s < count; ++s) {
      const double* row = &rows[s * width];
      const double re = values.re[s];
      const double im = values.im[s];
#pragma omp simd
      for (std::size_t j = 0; j < block; ++j) {
        sums[0][j] += re * row[first + j];
        sums[1][j] += im * row[first + j];
        sums[2][j] += re * row[second + j];
        sums[3][j] += im * row[second + j];
      }
    }
    std::ranges::copy(sums[0], &out.re[first]);
    std::ranges::copy(sums[1], &out.im[first]);
    std::ranges::copy(sums[2], &out.re[second]);
    std::ranges::copy(sums[3], &out.im[second]);
  }
}

LITTORAL_VECTORISED Complex Row::times(std::span<const Complex> density) const {
  constexpr std::size_t block = 4;  // complex numbers in the widest register
  std::array<double, 2 * block> straight{};
  std::array<double, 2 * block> crossed{};
  Complex sum = 0;
  for (std::size_t j = 0; j < columns.size();) {
    const bool consecutive = j + block <= columns.size() && columns[j + 1] == columns[j] + 1 &&
                             columns[j + 2] == columns[j] + 2 && columns[j + 3] == columns[j] + 3;
    if (!consecutive) {
      sum += values[j] * density[columns[j]];
      ++j;
      continue;
    }
    const auto* a = reinterpret_cast<const double*>(&values[j]);
    const auto* b = reinterpret_cast<const double*>(&density[columns[j]]);
    for (std::size_t i = 0; i < 2 * block; ++i) {
      straight[i] += a[i] * b[i];
      crossed[i] += a[i] * b[i ^ 1U];
    }
    j += block;
  }
  for (std::size_t i = 0; i < 2 * block; i += 2)
    sum += Complex(straight[i] - straight[i + 1], crossed[i] + crossed[i + 1]);
  return sum;
}

RowAccumulator::RowAccumulator(const Equations& equations)
    : equations_(equations),
      traces_(equations.most_traces()),
      terms_(static_cast<std::size_t>(equations.terms())),
      buckets_(512) {}

// Fibonacci hashing, which spreads runs of consecutive columns evenly, with linear probing.
std::uint32_t RowAccumulator::bucket_of(std::size_t column) const {
  const std::size_t mask = buckets_.size() - 1;
  const std::uint32_t hash = static_cast<std::uint32_t>(column) * 2654435769U;  // 2^32 over the golden ratio
  std::size_t bucket = (hash * buckets_.size()) >> 32U;
  while (buckets_[bucket] != 0 && entries_[buckets_[bucket] - 1].column != column) bucket = (bucket + 1) & mask;
  return static_cast<std::uint32_t>(bucket);
}

std::size_t RowAccumulator::slot(std::size_t column) {
  const std::uint32_t bucket = bucket_of(column);
  if (buckets_[bucket] != 0) return buckets_[bucket] - 1;
  entries_.push_back({.column = column, .bucket = bucket});
  for (std::size_t part = 0; part < traces_ * terms_; ++part) shares_.push_back(1);
  buckets_[bucket] = static_cast<std::uint32_t>(entries_.size());
  if (4 * entries_.size() > buckets_.size()) {
    buckets_.assign(4 * buckets_.size(), 0);
    for (std::uint32_t i = 0; i < entries_.size(); ++i)
      buckets_[entries_[i].bucket = bucket_of(entries_[i].column)] = i + 1;
  }
  return entries_.size() - 1;
}

void RowAccumulator::clear() {
  for (const Entry& entry : entries_) buckets_[entry.bucket] = 0;
  entries_.clear();
  shares_.clear();
  wide_.columns.clear();
  wide_.values.clear();
}

void RowAccumulator::add(const ChainMesh& mesh, std::ptrdiff_t first_node, std::size_t component, Complex factor,
                         std::span<const double> weights) {
  const std::size_t n = mesh.nodes.size();
  const bool wide = weights.size() == n && !mesh.dense_log_weights.empty();
  if (!wide) {
    for (std::size_t j = 0; j < weights.size(); ++j)
      add(mesh.unknown(wrap(first_node + static_cast<std::ptrdiff_t>(j), n), component), factor * weights[j]);
    return;
  }
  const auto first_column = static_cast<std::uint32_t>(mesh.unknown(0, component));
  if (wide_.columns.empty() || wide_.columns[wide_.columns.size() - n] != first_column) {
    wide_.values.resize(wide_.values.size() + n);
    wide_.columns.resize(wide_.values.size());
    const auto step = static_cast<std::uint32_t>(mesh.components);
    for (std::uint32_t j = 0; j < n; ++j) wide_.columns[wide_.columns.size() - n + j] = first_column + j * step;
  }
  const std::span<Complex> values = std::span(wide_.values).last(n);
  const std::size_t first = wrap(first_node, n);
  for (std::size_t j = first; j < n; ++j) values[j] += factor * weights[j - first];
  for (std::size_t j = 0; j < first; ++j) values[j] += factor * weights[j + n - first];
}

void RowAccumulator::add_interpolated(const ChainMesh& mesh, const Side& side, const Response& response,
                                      std::ptrdiff_t first_node, std::span<const double> rows) {
  const std::size_t count = response.charge.re.size();
  const sdk::SplitComplex mixed = mixed_.view(count);
  const std::size_t width = rows.size() / count;
  const sdk::SplitComplex gathered = gathered_.view(width * mesh.components);
  for (std::size_t component = 0; component < mesh.components; ++component) {
    const Layer& layer = side.layers[component];
    if (layer == Layer()) continue;
    mix(layer.charge, response.charge, layer.dipole, response.dipole, mixed);
    gather(mixed, rows, slice(gathered, component * width, width));
  }
  for (std::size_t j = 0, node = wrap(first_node, mesh.nodes.size()); j < width; ++j, ++node) {
    if (node == mesh.nodes.size()) node = 0;
    for (std::size_t component = 0; component < mesh.components; ++component) {
      if (side.layers[component] != Layer()) add(mesh.unknown(node, component), gathered[component * width + j]);
    }
  }
}

void RowAccumulator::remove(const ChainMesh& mesh, std::size_t node, std::size_t trace, int term, double share) {
  for (std::size_t component = 0; component < mesh.components; ++component) {
    const std::size_t index = slot(mesh.unknown(node, component));
    entries_[index].replaces = true;
    shares_[(traces_ * index + trace) * terms_ + static_cast<std::size_t>(term)] -= share;
  }
}

void RowAccumulator::set(const Target& target, std::size_t column, Complex value) {
  const std::size_t index = slot(column);
  entries_[index].value = value;
  entries_[index].replaces = true;
  std::fill_n(&shares_[traces_ * index * terms_], traces_ * terms_, 0.0);
  for (std::size_t t = 0; equations_.side_by_side() && t < target.traces.size(); ++t)
    shares_[(traces_ * index + t) * terms_] = target.traces[t].medium->green->smooth ? 1 : 0;
}

WideVec RowAccumulator::sum(const ChainMesh& mesh, std::size_t component) const {
  WideVec total = 0;
  for (const Entry& entry : entries_) {
    if (mesh.components == 1 || (entry.column - mesh.first_unknown) % mesh.components == component)
      total += WideVec(entry.value);
  }
  return total;
}

void RowAccumulator::settle(std::size_t region) {
  for (std::size_t j = 0; j < wide_.columns.size(); ++j) add(wide_.columns[j], wide_.values[j]);
  wide_.columns.clear();
  wide_.values.clear();
  settled_.resize(entries_.size());
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    if (entries_[i].value == 0.0) continue;
    const Unknown source = equations_.discretisation().locate(entries_[i].column);
    const Side& side = *equations_.formulation(*source.mesh).side_facing(region);
    settled_[i] += std::exchange(entries_[i].value, 0) * value_at(side.column_profile, source.node);
  }
}

void RowAccumulator::restore() {
  for (std::size_t i = 0; i < settled_.size(); ++i) entries_[i].value += settled_[i];
  settled_.clear();
}

Row RowAccumulator::finish(const Target& target) {
  partial_.clear();
  unknowns_.clear();
  const auto remains = [&](std::size_t entry) {
    for (std::size_t d = 0; d < target.traces.size(); ++d) {
      const auto shares = std::span(shares_).subspan((traces_ * entry + d) * terms_,
                                                     static_cast<std::size_t>(target.traces[d].medium->green->terms));
      if (std::ranges::any_of(shares, [](double share) { return share != 0; })) return true;
    }
    return false;
  };
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    if (!entries_[i].replaces || !remains(i)) continue;
    partial_.push_back(i);
    unknowns_.push_back(entries_[i].column);
  }
  columns_.assign(equations_, unknowns_);
  plain_values_.assign(partial_.size(), 0);
  plain_.add_row(target, columns_, plain_values_, false, [&](std::size_t column, std::size_t trace, int term) {
    return shares_[(traces_ * partial_[column] + trace) * terms_ + static_cast<std::size_t>(term)];
  });
  for (std::size_t i = 0; i < partial_.size(); ++i) entries_[partial_[i]].value += plain_values_[i];
  Row row{std::vector<std::uint32_t>(entries_.size()), std::vector<Complex>(entries_.size())};
  auto added = static_cast<std::size_t>(std::ranges::count(entries_, true, &Entry::replaces));
  for (const Entry& entry : entries_) {
    const std::size_t place = entry.replaces ? row.replacing++ : added++;
    row.columns[place] = static_cast<std::uint32_t>(entry.column);
    row.values[place] = entry.value;
  }
  row.columns.insert(row.columns.end(), wide_.columns.begin(), wide_.columns.end());
  row.values.insert(row.values.end(), wide_.values.begin(), wide_.values.end());
  clear();
  return row;
}

Row RowAccumulator::relative_to_fast_sum(const Target& target, Row row) {
  unknowns_.assign(row.columns.begin(), row.columns.begin() + static_cast<std::ptrdiff_t>(row.replacing));
  columns_.assign(equations_, unknowns_);
  plain_values_.assign(row.replacing, 0);
  plain_.add_row(target, columns_, plain_values_, true);
  for (std::size_t i = 0; i < row.replacing; ++i) row.values[i] -= plain_values_[i];
  row.replacing = 0;
  return row;
}

}  // namespace littoral::detail
