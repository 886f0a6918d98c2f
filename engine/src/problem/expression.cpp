#include "problem/expression.hpp"

#include <fmt/format.h>
#include <boost/algorithm/string/replace.hpp>
#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>
#include <utility>

#include "problem/limits.hpp"
#include "problem/text.hpp"
#include "support/suggestion.hpp"

namespace littoral::detail {

namespace {

using sdk::Complex;
using Jet = std::array<Complex, 3>;  // a value and two derivatives

bool is_constant(const Jet& a) { return a[1] == 0.0 && a[2] == 0.0; }

/// f(a), given f, f' and f'' at the value of a.
Jet chain(const Jet& f, const Jet& a) {
  return is_constant(a) ? Jet{f[0]} : Jet{f[0], f[1] * a[1], f[2] * a[1] * a[1] + f[1] * a[2]};
}

Jet product(const Jet& a, const Jet& b) {
  return {a[0] * b[0], a[1] * b[0] + a[0] * b[1], a[2] * b[0] + 2.0 * a[1] * b[1] + a[0] * b[2]};
}

Jet quotient(const Jet& a, const Jet& b) {
  const Complex value = a[0] / b[0];
  const Complex slope = (a[1] - value * b[1]) / b[0];
  return {value, slope, (a[2] - 2.0 * slope * b[1] - value * b[2]) / b[0]};
}

// Each gives f, f' and f'' at x.
Jet exponential(Complex x) { return {std::exp(x), std::exp(x), std::exp(x)}; }
Jet logarithm(Complex x) { return {std::log(x), 1.0 / x, -1.0 / (x * x)}; }
Jet sine(Complex x) { return {std::sin(x), std::cos(x), -std::sin(x)}; }
Jet cosine(Complex x) { return {std::cos(x), -std::sin(x), -std::cos(x)}; }
Jet tangent(Complex x) { return quotient(sine(x), cosine(x)); }
Jet hyperbolic_sine(Complex x) { return {std::sinh(x), std::cosh(x), std::sinh(x)}; }
Jet hyperbolic_cosine(Complex x) { return {std::cosh(x), std::sinh(x), std::cosh(x)}; }
Jet arcsine(Complex x) {
  return {std::asin(x), 1.0 / std::sqrt(1.0 - x * x), x / (std::sqrt(1.0 - x * x) * (1.0 - x * x))};
}
Jet arccosine(Complex x) { return {std::acos(x), -arcsine(x)[1], -arcsine(x)[2]}; }
Jet arctangent(Complex x) { return {std::atan(x), 1.0 / (1.0 + x * x), -2.0 * x / ((1.0 + x * x) * (1.0 + x * x))}; }
Jet magnitude(Complex x) { return {std::abs(x), x.real() < 0 ? -1 : 1, 0}; }

Jet hyperbolic_tangent(Complex x) {
  const Complex y = std::tanh(x);
  return {y, 1.0 - y * y, -2.0 * y * (1.0 - y * y)};
}

Jet square_root(Complex x) {
  const Complex y = std::sqrt(Complex(x.real(), x.imag() + 0.0));  // -0 would choose the lower root
  return {y, 0.5 / y, -0.25 / (x * y)};
}

Jet power(const Jet& a, const Jet& b) {
  if (a[0] == 0.0 && is_constant(a) && is_constant(b) && b[0].real() > 0) return {};
  if (!is_constant(b) || a[0].imag() != 0 || b[0].imag() != 0) {
    const Jet exponent = product(b, chain(logarithm(a[0]), a));
    return chain(exponential(exponent[0]), exponent);
  }
  const double x = a[0].real();
  const double p = b[0].real();
  return chain(
      {std::pow(x, p), p == 0 ? 0 : p * std::pow(x, p - 1), p == 0 || p == 1 ? 0 : p * (p - 1) * std::pow(x, p - 2)},
      a);
}

using Function = Jet (*)(Complex);

const std::map<std::string, Function, std::less<>>& functions() {
  static const std::map<std::string, Function, std::less<>> table{{"sin", sine},
                                                                  {"cos", cosine},
                                                                  {"tan", tangent},
                                                                  {"sinh", hyperbolic_sine},
                                                                  {"cosh", hyperbolic_cosine},
                                                                  {"tanh", hyperbolic_tangent},
                                                                  {"asin", arcsine},
                                                                  {"acos", arccosine},
                                                                  {"atan", arctangent},
                                                                  {"sqrt", square_root},
                                                                  {"abs", magnitude},
                                                                  {"exp", exponential},
                                                                  {"log", logarithm},
                                                                  {"ln", logarithm}};
  return table;
}

/// The angle of the point (x, y).
Jet angle_of(const Jet& y, const Jet& x) {
  if (y[0].imag() != 0 || x[0].imag() != 0) throw std::invalid_argument("atan2 takes real numbers");
  const Jet z{Complex(x[0].real(), y[0].real()), x[1] + Complex(0, 1) * y[1], x[2] + Complex(0, 1) * y[2]};
  const Jet log = chain(logarithm(z[0]), z);
  return {log[0].imag(), log[1].imag(), log[2].imag()};
}

/// One instruction for a stack: '#' pushes the number, 't' an input, 'f' applies the function, and '@' is atan2.
struct Step {
  char operation = 0;
  Complex number{};
  std::function<Jet(Complex)> function{};
  std::size_t input = 0;
};

/// Derivatives are in the inputs, which change at this rate.
Jet run(const std::vector<Step>& program, std::span<const Complex> inputs = {}, double rate = 0) {
  boost::container::small_vector<Jet, 8> stack;
  for (const Step& step : program) {
    if (step.operation == '#' || step.operation == 't') {
      stack.push_back(step.operation == 't' ? Jet{inputs[step.input], rate} : Jet{step.number});
      continue;
    }
    const Jet b = stack.back();
    if (step.operation != 'f') stack.pop_back();
    Jet& a = stack.back();
    switch (step.operation) {
      case 'f':
        a = chain(step.function(b[0]), b);
        break;
      case '@':
        a = angle_of(a, b);
        break;
      case '+':
        a = {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
        break;
      case '-':
        a = {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
        break;
      case '*':
        a = product(a, b);
        break;
      case '/':
        a = quotient(a, b);
        break;
      default:
        a = power(a, b);
    }
  }
  return stack.back();
}

/// An expression that was pasted from a document, as it would be typed. Quotations, which name files, are kept.
std::string typed_expression(std::string_view text) {
  std::string rest(text);
  for (const char* quote : {"\u2018", "\u2019"}) {
    if (text.find_first_of("'\"") == std::string_view::npos) boost::replace_all(rest, quote, "'");
  }
  std::string plain;
  for (std::size_t at = 0; at < rest.size();) {
    const std::size_t opening = std::min(rest.find_first_of("'\"", at), rest.size());
    const std::size_t closing = std::min(rest.find(rest[opening], opening + 1), rest.size());
    std::string part = typed(std::string_view(rest).substr(at, opening - at));
    for (const char* times : {"\u00D7", "\u00B7", "\u22C5", "\u2217"}) boost::replace_all(part, times, "*");
    for (const char* micro : {"\u00B5", "\u03BC"}) boost::replace_all(part, micro, "u");
    plain.append(part).append(rest, opening, closing + 1 - opening);
    at = closing + 1;
  }
  return plain;
}

// NOLINTBEGIN(misc-no-recursion): the depth is limited
class Parser {
 public:
  /// A formula is real, and has no imaginary unit.
  Parser(std::string_view text, Vocabulary* vocabulary, std::vector<std::string> inputs = {}, bool formula = false)
      : typed_(typed_expression(text)),
        text_(typed_),
        inputs_(std::move(inputs)),
        formula_(formula),
        vocabulary_(vocabulary) {}

  std::vector<Step> parse() {
    if (text_.size() > limits::formula_length)
      fail(fmt::format("it is longer than the limit of {} characters", limits::formula_length));
    sum();
    if (take(",")) fail("a comma is not allowed; decimals take a point");
    if (at_ < text_.size()) fail("expected an operator");
    return std::move(program_);
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw std::invalid_argument(fmt::format("in \"{}\", at character {}: {}", text_.substr(0, 80), at_ + 1, cause));
  }

  bool take(std::string_view token) {
    at_ = std::min(text_.find_first_not_of(" \t\n", at_), text_.size());
    if (!text_.substr(at_).starts_with(token)) return false;
    at_ += token.size();
    return true;
  }

  void sum() {
    term();
    while (take("+") || take("-")) {
      const char operation = text_[at_ - 1];
      term();
      program_.push_back({operation});
    }
  }

  // The suffix deg applies to the whole product before it, so that 180/6 deg is 30 degrees; a second one applies to its
  // own factor. A number may stand against a name or a bracket, except in a divisor, where readers disagree.
  void term() {
    bool has_degrees = false;
    for (char operation = 0;;) {
      signed_power();
      const bool degrees = take("degrees") || take("degree") || take("deg") || take("\u00B0");
      const std::array<Step, 4> to_radians{{{'#', 180}, {'/'}, {'#', sdk::pi}, {'*'}}};
      const bool of_quotient = degrees && !std::exchange(has_degrees, true) && operation == '/';
      if (degrees && !of_quotient) program_.insert(program_.end(), to_radians.begin(), to_radians.end());
      if (operation != 0) program_.push_back({operation});
      if (of_quotient) program_.insert(program_.end(), to_radians.begin(), to_radians.end());
      if (!degrees && is_implied_product()) {
        if (std::exchange(operation, '*') == '/' || after_power_)
          fail("it is not clear what this multiplies; write * and brackets");
        in_implied_product_ = std::isalpha(static_cast<unsigned char>(text_[at_])) != 0;
      } else if (take("*") || take("/")) {
        operation = text_[at_ - 1];
      } else {
        return;
      }
    }
  }

  /// Whether a name of several letters begins here, which is then no exponent and no imaginary unit.
  static bool is_long_name(std::string_view rest) {
    return rest.size() > 1 && std::isalpha(static_cast<unsigned char>(rest[1])) != 0;
  }

  [[nodiscard]] bool is_implied_product() const {
    const std::string_view rest = text_.substr(at_);
    const bool is_name = !rest.empty() && std::isalpha(static_cast<unsigned char>(rest[0])) != 0 &&
                         (std::tolower(rest[0]) != 'e' || is_long_name(rest));
    return after_number_ && (is_name || rest.starts_with('(') || rest.starts_with("\u03C0"));
  }

  void signed_power() {
    if (++depth_ > limits::nesting) fail(fmt::format("it is nested beyond the limit of {}", limits::nesting));
    if (take("+") || take("-")) {
      const char operation = text_[at_ - 1];
      program_.push_back({'#'});
      signed_power();
      program_.push_back({operation});
    } else {
      primary();
      after_power_ = false;
      if (take("^") || take("**")) {
        signed_power();
        program_.push_back({'^'});
        after_power_ = true;
      }
    }
    --depth_;
  }

  void bracketed() {
    sum();
    if (!take(")")) fail("expected )");
    after_number_ = false;
  }

  void primary() {
    const bool may_be_unit = std::exchange(in_implied_product_, false);
    after_number_ = false;
    if (take("(")) return bracketed();
    if (take("\u03C0")) return program_.push_back({'#', sdk::pi});
    const std::size_t start = at_;
    const auto is_letter = [&] {
      return at_ < text_.size() && std::isalpha(static_cast<unsigned char>(text_[at_])) != 0;
    };
    if (is_letter()) {
      while (at_ < text_.size() && (std::isalnum(static_cast<unsigned char>(text_[at_])) != 0 || text_[at_] == '_'))
        ++at_;
      const std::string_view word = text_.substr(start, at_ - start);
      if (!may_be_unit || !unit(word)) name(lowered(word));
      after_number_ = false;
      return;
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error != std::errc()) fail("expected a number");
    at_ = static_cast<std::size_t>(end - text_.data());
    take("");
    const bool imaginary = !formula_ && !is_long_name(text_.substr(at_)) && (take("i") || take("j"));
    program_.push_back({'#', imaginary ? Complex(0, value) : Complex(value)});
    after_number_ = program_.back().number.imag() == 0;
  }

  bool unit(std::string_view word) {
    if (vocabulary_ == nullptr) return false;
    // Within a longer expression, s is more likely meant for an arc length.
    if (word == "s" && (program_.size() > 1 || at_ < text_.size())) return false;
    const bool taken = std::ranges::count(vocabulary_->names(), lowered(word)) > 0;
    std::optional<double> size;
    try {
      size = vocabulary_->unit(word);
    } catch (const std::invalid_argument&) {
      if (!taken) throw;
    }
    if (size && taken)
      fail(fmt::format("{} is both a unit and a variable; write * before the variable, or rename it", word));
    if (size) program_.push_back({'#', *size});
    return size.has_value();
  }

  void name(std::string_view word) {
    if (word == "pi" || word == "e") return program_.push_back({'#', word == "e" ? std::numbers::e : sdk::pi});
    if (const auto input = std::ranges::find(inputs_, word); input != inputs_.end())
      return program_.push_back({.operation = 't', .input = static_cast<std::size_t>(input - inputs_.begin())});
    if ((word == "i" || word == "j") && !formula_) return program_.push_back({'#', {0, 1}});
    if (word == "atan2") return angle();
    if (word == "interpolate" && vocabulary_ != nullptr && !formula_) return interpolation();
    const auto found = functions().find(word);
    if (found == functions().end()) {
      std::vector<std::string> known = vocabulary_ != nullptr ? vocabulary_->names() : std::vector<std::string>();
      if (std::ranges::count(known, word) > 0) return program_.push_back({'#', vocabulary_->value(word, arguments())});
      known.insert(known.end(), inputs_.begin(), inputs_.end());
      if (!formula_) known.emplace_back("i");
      known.insert(known.end(), {"pi", "e", "atan2"});
      for (const auto& function : functions()) known.push_back(function.first);
      at_ -= word.size();
      fail(unknown_name("name", word, known));
    }
    if (!take("(")) fail("expected (");
    bracketed();
    program_.push_back({'f', 0, found->second});
  }

  void angle() {
    if (!take("(")) fail("expected (");
    sum();
    if (!take(",")) fail("expected atan2(y, x)");
    bracketed();
    program_.push_back({'@'});
  }

  void interpolation() {
    const std::optional<std::string> file = take("(") ? quotation() : std::nullopt;
    if (!file || !take(",")) fail("expected interpolate('file.csv', x)");
    bracketed();
    program_.push_back({'f', 0, [table = vocabulary_->interpolant(*file)](Complex x) {
                          if (x.imag() != 0) throw std::invalid_argument("a table is interpolated at a real number");
                          return Jet{table(x.real())};
                        }});
  }

  std::optional<std::string> quotation() {
    if (!take("'") && !take("\"")) return std::nullopt;
    const std::size_t end = text_.find(text_[at_ - 1], at_);
    if (end == std::string_view::npos) fail("the quotation does not end");
    const std::size_t start = std::exchange(at_, end + 1);
    return std::string(text_.substr(start, end - start));
  }

  /// Constants, or text in quotes.
  std::vector<Vocabulary::Argument> arguments() {
    std::vector<Vocabulary::Argument> list;
    if (!take("(")) return list;
    do {
      if (std::optional<std::string> text = quotation()) {
        list.emplace_back(*std::move(text));
        continue;
      }
      std::vector<Step> outer = std::exchange(program_, {});
      sum();
      if (std::ranges::count(program_, 't', &Step::operation) > 0)
        fail("a model's arguments cannot vary with the place");
      list.emplace_back(run(std::exchange(program_, std::move(outer)))[0]);
    } while (take(","));
    if (!take(")")) fail("expected )");
    return list;
  }

  std::string typed_;
  std::string_view text_;
  std::vector<std::string> inputs_;
  bool formula_;
  Vocabulary* vocabulary_;
  std::size_t at_ = 0;
  int depth_ = 0;
  bool in_implied_product_ = false, after_number_ = false, after_power_ = false;
  std::vector<Step> program_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

std::function<Complex(double)> Vocabulary::interpolant(const std::string& /*file*/) {
  throw std::invalid_argument("a table can be interpolated only for a condition or a material");
}

Complex parse_constant(std::string_view text, Vocabulary* vocabulary) {
  return run(Parser(text, vocabulary).parse())[0];
}

std::vector<std::string> names_in(std::string_view text) {
  std::vector<std::string> names{""};
  char quote = 0;
  for (const char c : lowered(typed_expression(text))) {
    if (c == '\'' || c == '"') quote = quote == 0 ? c : quote == c ? '\0' : quote;
    const bool continues = !names.back().empty() && (std::isdigit(static_cast<unsigned char>(c)) != 0 || c == '_');
    if (quote == 0 && (std::isalpha(static_cast<unsigned char>(c)) != 0 || continues)) {
      names.back() += c;
    } else if (!names.back().empty()) {
      names.emplace_back();
    }
  }
  std::erase(names, "");
  return names;
}

bool is_built_in(std::string_view name) {
  const std::array words{"pi", "e", "i", "j", "atan2", "interpolate", "deg", "degree", "degrees"};
  return functions().contains(name) || std::ranges::count(words, name) > 0;
}

Expression parse_expression(std::string_view text, std::vector<std::string> inputs, Vocabulary* vocabulary) {
  std::vector<bool> uses(inputs.size());
  std::vector<Step> program = Parser(text, vocabulary, std::move(inputs)).parse();
  for (const Step& step : program) {
    if (step.operation == 't') uses[step.input] = true;
  }
  return {[program = std::move(program)](std::span<const Complex> values) { return run(program, values)[0]; }, uses};
}

sdk::Formula parse_formula(std::string_view text, Vocabulary* vocabulary) {
  return [program = Parser(text, vocabulary, {"t"}, true).parse(), shown = std::string(text.substr(0, 80))](double t) {
    const Jet jet = run(program, std::array{Complex(t)}, 1);
    for (const Complex part : jet) {
      if (part.imag() != 0 || !std::isfinite(part.real())) {
        throw std::invalid_argument(
            fmt::format("\"{}\" or a derivative of it is not a finite real number at t = {:.6g}", shown, t));
      }
    }
    return std::array{jet[0].real(), jet[1].real(), jet[2].real()};
  };
}

}  // namespace littoral::detail
