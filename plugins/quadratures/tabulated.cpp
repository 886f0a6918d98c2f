// Rules whose weights are parameters, so that one can be tried without compiling anything.
#include <charconv>
#include <sstream>

#include "littoral/sdk.hpp"

namespace littoral::quadratures {
namespace {

using Rows = std::vector<std::vector<double>>;

/// Numbers are parted by spaces or commas, and rows by semicolons.
Rows rows_in(const sdk::Arguments& arguments, const std::string& name) {
  std::string text = arguments.word(name);
  std::ranges::replace(text, ',', ' ');
  if (text.find_first_not_of(" \t\n") == std::string::npos) return {};
  Rows rows;
  std::istringstream lines(text + ";");
  for (std::string line; std::getline(lines, line, ';');) {
    std::vector<double>& row = rows.emplace_back();
    std::istringstream words(line);
    for (std::string word; words >> word;) {
      const char* end = word.data() + word.size();
      const auto [stop, error] = std::from_chars(word.data() + (word[0] == '+' ? 1 : 0), end, row.emplace_back());
      if (stop != end || error != std::errc() || !std::isfinite(row.back()))
        throw std::invalid_argument(name + ": \"" + word.substr(0, 40) + "\" is no finite number");
    }
  }
  return rows;
}

std::vector<double> list_in(const sdk::Arguments& arguments, const std::string& name) {
  const Rows rows = rows_in(arguments, name);
  if (rows.size() > 1) throw std::invalid_argument(name + " is one list, with no semicolon");
  return rows.empty() ? std::vector<double>() : rows[0];
}

class Periodic final : public sdk::Quadrature {
 public:
  explicit Periodic(const sdk::Arguments& arguments)
      : rule_{list_in(arguments, "weights"), list_in(arguments, "log_weights"), list_in(arguments, "offsets"),
              list_in(arguments, "offset_weights"), list_in(arguments, "dense_log_weights")},
        order_(arguments.integer("order")) {
    if (rule_.weights.empty()) throw std::invalid_argument("weights needs at least the target's own");
    if (rule_.offsets.size() != rule_.offset_weights.size() || std::ranges::count(rule_.offsets, 0.0) > 0)
      throw std::invalid_argument("offsets and offset_weights must be equally long, and no offset 0");
  }

  [[nodiscard]] sdk::QuadratureTraits traits() const override {
    return {.order = order_,
            .fewest_nodes = 4 * std::max({rule_.weights.size(), rule_.log_weights.size(), std::size_t{2}}),
            .local = rule_.dense_log_weights.empty()};
  }

  [[nodiscard]] std::unique_ptr<sdk::Mesh> mesh(const sdk::MeshRequest& request) const override {
    sdk::PeriodicRule rule = rule_;
    if (const std::size_t dense = rule.dense_log_weights.size(); dense > 0 && dense != request.nodes)
      throw std::invalid_argument("dense_log_weights is for " + std::to_string(dense) +
                                  " nodes, so give every obstacle so many");
    if (!rule.dense_log_weights.empty()) rule.difference_radius = request.nodes;
    return std::make_unique<sdk::PeriodicMesh>(request, std::move(rule));
  }

 private:
  sdk::PeriodicRule rule_;
  int order_;
};

sdk::PanelWeights panel_weights(const sdk::Arguments& arguments) {
  using Target = sdk::PanelWeights::Target;
  constexpr std::size_t most_nodes = 128;  // beyond which interpolation on a panel overflows
  const std::vector<double> nodes = list_in(arguments, "nodes");
  if (nodes.size() > most_nodes) throw std::invalid_argument("a panel has at most 128 nodes");
  sdk::PanelWeights rule{
      {nodes.begin(), nodes.end()}, list_in(arguments, "weights"), std::vector<Target>(nodes.size())};
  for (const auto& [name, member] :
       {std::pair("target_weights", &Target::weights), std::pair("log_weights", &Target::log_weights),
        std::pair("offsets", &Target::offsets), std::pair("offset_weights", &Target::offset_weights),
        std::pair("offset_log_weights", &Target::offset_log_weights)}) {
    const Rows rows = rows_in(arguments, name);
    if (!rows.empty() && rows.size() != nodes.size())
      throw std::invalid_argument(std::string(name) + " must have a row for each node");
    for (std::size_t i = 0; i < rows.size(); ++i) rule.targets[i].*member = rows[i];
  }
  return rule;
}

std::unique_ptr<sdk::Component> make_panels(const sdk::Arguments& arguments) {
  try {
    return std::make_unique<sdk::PanelQuadrature>(panel_weights(arguments), arguments.integer("order"));
  } catch (const std::logic_error& error) {  // here the user is the author
    throw std::invalid_argument(error.what());
  }
}

sdk::Parameter numbers(std::string name, std::string help, std::string fallback = "") {
  return {std::move(name), sdk::Type::word, std::move(help), std::move(fallback)};
}

sdk::Parameter order(std::string fallback) {
  return {"order", sdk::Type::integer, "of convergence, or 0 if it is spectral", std::move(fallback), 0, 128};
}

sdk::Entry periodic_rule() {
  return sdk::entry<Periodic>(
      "periodic-rule", "A corrected trapezoidal rule with your own weights, as lists of numbers in text",
      {order("3"), numbers("weights", "of the integrand at 0, 1, 2, ... nodes from the target", "1"),
       numbers("log_weights", "of the logarithm's coefficient there", "-1.8378770664093456"),
       numbers("offsets", "of points off the grid"), numbers("offset_weights", "of the integrand there"),
       numbers("dense_log_weights", "for every node of a dense rule")});
}

// The defaults are product integration on two Gauss nodes.
sdk::Entry panel_rule() {
  return {sdk::Kind::quadrature,
          "panel-weights",
          "Panels with your own weights, as text with a semicolon between the rows of two targets",
          {order("2"), numbers("nodes", "in (-1, 1)", "-0.5773502691896257 0.5773502691896257"),
           numbers("weights", "of the plain sum", "1 1"), numbers("target_weights", "of the integrand at the nodes"),
           numbers("log_weights", "of the logarithm's coefficient there",
                   "-1.7027325540540823 -0.08622759397902621; -0.08622759397902621 -1.7027325540540823"),
           numbers("offsets", "of points off the nodes"), numbers("offset_weights", "of the integrand there"),
           numbers("offset_log_weights", "of the logarithm's coefficient there")},
          make_panels};
}

}  // namespace
}  // namespace littoral::quadratures

LITTORAL_PLUGIN(littoral::quadratures::periodic_rule(), littoral::quadratures::panel_rule())
