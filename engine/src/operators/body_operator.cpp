#include "operators/body_operator.hpp"

#include <map>

#include "operators/row_builder.hpp"

namespace littoral::detail {

namespace {

constexpr std::size_t most_compared = 50;  // kinds with the same moment, which keeps the search linear

/// A node that is out of place by a share of its spacing changes its entries by that share, and those of a flux are
/// as much larger than their sum as the spacing is less than the radius.
bool is_copy(const Equations& equations, const Body& body, const Body& model, double tolerance) {
  const Vec turn = body.heading / model.heading;
  const auto same_chain = [&](std::size_t own, std::size_t other) {
    const ChainMesh& a = equations.meshes()[own];
    const ChainMesh& b = equations.meshes()[other];
    if (a.nodes.size() != b.nodes.size() || a.chain->curve->closed() != b.chain->curve->closed() ||
        a.method->quadrature.description != b.method->quadrature.description ||
        !have_same_equations(equations.formulation(a), equations.formulation(b)))
      return false;
    for (std::size_t i = 0; i < a.nodes.size(); ++i) {
      const double spacing = a.nodes.weight[i];
      const double allowed = tolerance * spacing * (equations.formulation(a).has_flux() ? spacing / body.radius : 1);
      if (length(a.nodes.position(i).high - body.center - turn * (b.nodes.position(i).high - model.center)) > allowed)
        return false;
    }
    return true;
  };
  return std::ranges::equal(body.chains, model.chains, same_chain);
}

std::vector<Copies> find_copies(const BoundarySystem& system, double tolerance, std::span<const std::size_t> marks) {
  const std::vector<Body>& bodies = system.scene().bodies;
  std::vector<Copies> kinds;
  std::vector<std::vector<arma::uword>> unknowns;
  std::multimap<double, std::size_t> by_moment;
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    std::vector<arma::uword> own;
    double moment = 0;
    for (const std::size_t chain : bodies[b].chains) {
      const ChainMesh& mesh = system.meshes()[chain];
      for (std::size_t j = 0; j < mesh.unknowns(); ++j) {
        own.push_back(mesh.first_unknown + j);
        moment += mesh.nodes.weight[j / mesh.components] * std::sqrt(static_cast<double>(own.size()));
      }
    }
    std::size_t kind = kinds.size();
    auto next = by_moment.lower_bound(moment * (1 - 1e-9));
    for (std::size_t tried = 0;
         tried < most_compared && kind == kinds.size() && next != by_moment.end() && next->first < moment * (1 + 1e-9);
         ++tried, ++next) {
      const std::size_t model = kinds[next->second].bodies[0];
      if ((marks.empty() || marks[b] == marks[model]) &&
          is_copy(system.equations(), bodies[b], bodies[model], tolerance))
        kind = next->second;
    }
    if (kind == kinds.size()) {
      by_moment.emplace(moment, kind);
      kinds.emplace_back();
      unknowns.emplace_back();
    }
    kinds[kind].bodies.push_back(b);
    unknowns[kind].insert(unknowns[kind].end(), own.begin(), own.end());
  }
  for (std::size_t kind = 0; kind < kinds.size(); ++kind) {
    const std::size_t count = kinds[kind].bodies.size();
    kinds[kind].unknowns = arma::umat(unknowns[kind].data(), unknowns[kind].size() / count, count);
  }
  return kinds;
}

std::vector<Row> rows_between(const Context& context, const BoundarySystem& system) {
  const std::vector<Body>& bodies = system.scene().bodies;
  std::vector<std::size_t> body_of(system.meshes().size());
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    for (const std::size_t chain : bodies[b].chains) body_of[chain] = b;
  }
  std::vector<Row> rows(system.size());
  context.parallel_ranges(rows.size(), 1024, [&](std::size_t first, std::size_t last) {
    RowBuilder builder(system.equations());
    std::vector<NearElement> near;
    for (std::size_t i = first; i < last; ++i) {
      const Unknown unknown = system.discretisation().locate(i);
      const auto is_foreign = [&](std::size_t chain) { return body_of[chain] != body_of[unknown.mesh->index]; };
      if (unknown.component == 0 || i == first) system.discretisation().find_near(unknown.position(), near);
      if (std::ranges::none_of(near, is_foreign, &NearElement::mesh)) continue;
      const Row whole = builder.for_unknown(i);
      for (std::size_t j = 0; j < whole.columns.size(); ++j) {
        if (!is_foreign(system.discretisation().locate(whole.columns[j]).mesh->index)) continue;
        rows[i].columns.push_back(whole.columns[j]);
        rows[i].values.push_back(whole.values[j]);
        rows[i].replacing += j < whole.replacing ? 1 : 0;
      }
    }
  });
  return rows;
}

}  // namespace

BodyOperator::BodyOperator(const Context& context, const BoundarySystem& system, double tolerance,
                           std::span<const std::size_t> marks)
    : context_(context),
      kinds_(find_copies(system, tolerance, marks)),
      beyond_sum_(kinds_.size()),
      between_(context, system.equations(), system.layout().regions().first(1), rows_between(context, system),
               tolerance) {
  context.parallel_for("assembling", kinds_.size(), [&](std::size_t kind) {
    const std::size_t n = kinds_[kind].unknowns.n_rows;
    const std::vector<std::size_t> unknowns(kinds_[kind].unknowns.begin(), kinds_[kind].unknowns.begin() + n);
    arma::cx_mat transpose(n, n, arma::fill::none);
    system.entries(context, {}, unknowns, unknowns, {transpose.memptr(), n * n});
    kinds_[kind].matrix = transpose.st();
    transpose.zeros();
    const Columns columns(system.equations(), unknowns);
    PlainSum plain;
    for (std::size_t i = 0; i < n; ++i) {
      Target target = system.equations().target(columns[i]);
      target.traces = only(target.traces, [](const Trace& trace) { return trace.medium->region == background; });
      plain.add_row(target, columns, {transpose.colptr(i), n}, true);
    }
    beyond_sum_[kind] = kinds_[kind].matrix - transpose.st();
  });
}

void BodyOperator::apply(std::span<const Complex> in, std::span<Complex> out) {
  between_.apply(context_, in, out);
  context_.parallel_for(kinds_.size(), [&](std::size_t kind) {
    const arma::umat& unknowns = kinds_[kind].unknowns;
    arma::cx_mat part(arma::size(unknowns), arma::fill::none);
    for (std::size_t i = 0; i < part.size(); ++i) part[i] = in[unknowns[i]];
    part = beyond_sum_[kind] * part;
    for (std::size_t i = 0; i < part.size(); ++i) out[unknowns[i]] += part[i];
  });
}

}  // namespace littoral::detail
