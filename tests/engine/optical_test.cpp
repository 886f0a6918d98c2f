// Files of optical constants, in each layout and with each flaw.
#include <fmt/format.h>

#include "problem/index_table.hpp"
#include "support/helpers.hpp"

using namespace testing;

namespace {

detail::IndexTable constants(const std::string& text, const std::vector<std::string>& words = {}) {
  return {text, words};
}

void check_unusable(const std::string& text, const std::string& cause, double nanometres = 500) {
  INFO(text.substr(0, 200));
  CHECK_THROWS_WITH_AS(std::ignore = constants(text).at(nanometres * 1e-9), doctest::Contains(cause.c_str()),
                       std::invalid_argument);
}

std::string formula_page(int formula, const std::string& coefficients) {
  return fmt::format("DATA:\n  - type: formula {}\n    wavelength_range: 0.2 5\n    coefficients: {}\n", formula,
                     coefficients);
}

}  // namespace

TEST_CASE("every layout of optical constants gives the index that it holds") {
  const std::string rows = "400 1 0.25\n500 2 0.5\n600 3 0.75\n";
  const std::string squares = "400 9 1\n500 3.75 2\n600 -4 1\n";
  for (const std::string& text : std::vector<std::string>{
           "nm n k\n" + rows,
           "# Wavelength (nm)  n  k\n# Source: K. N. Example\n" + rows,
           "Measured by K. N. Example\n# wavelengths in nm\n" + rows,
           "nm\tn\tk\n# k n\n" + rows,
           "nm\n# Source: K N\nAuthor: K N\n" + rows,
           "Wave length [nm] k n\n400 0 1\n600 1 3\n",
           "# columns: wl(nm) k n\n400 0 1\n600 1 3\n",
           "Au 50 nm, 300 K\nwavelength/nm Re(n) Im(n)\n" + rows + "End of data\n",
           "Wavelength (nm) Refractive index Extinction coefficient\n" + rows,
           "A film, 2 of 3\nnm\nNK\n" + rows,
           "A film\nnm\ne1e2\n" + squares,
           "Units=nm,E1E2\nBegin of array\n" + squares,
           "wl(nm) eps' eps''\n" + squares,
           "\u03BB [nm]\t\u03B5\u2081\t\u03B5\u2082\n" + squares,
           "# wavelength_nm, epsilon_real, epsilon_imag\n" + squares,
           "k;e2;n;e1;wl (nm);E (eV)\n0,5;2;2;3,75;500;2,48\n1;1;1;1;600;2\n",
           "nm,eps_i,eps_r\n400,1,(4)\n500,2,3.75\n",
           ";  Lambda (A)  n  k\n;------\n; 1 2 3\n4000 1 0\n6000 3 1\n",
           " eV\tn\tk\tR(th=0)\t; Copper\n2.4796839686640051 2 0.5 0.9\n3 1 1 0.5\n",
           "Wavenumber (1/cm),n,k\n30000,3,1\n10000,1,0\n",
           "frequency (THz) n k\n599.584916 2 0.5\n700 1 1\n",
           "wavelength (microns), Re(index)\n0.4, 1\n0.6, 3\n\nwavelength (microns), Im(index)\n0.5, 0.5\n0.7, 1\n",
           "4 400 600 2\n1 0\n2 0.5\n3 1\n",
           "2,0.6,0.4,1\n3,1\n1,0\n",
           "VERSION*1*\nFORMAT*1*\nPOINTS*2*\nDATA1*1*4e2*1*0*\nDATA1*2*6e2*3*1*\nCOMMENT*a*\nEOF*\n",
           "COMMENTS: |\n  k n\nDATA:\n  - type: tabulated nk\n    data: |\n      0.4 1 0\n      0.6 3 1\n",
           "c: &c 2\nDATA: [{type: formula 5, range: [0.4, 1], coefficients: *c}, {type: tabulated k, data: .5 .5}]"}) {
    INFO(text);
    CHECK(std::abs(constants(text).at(500e-9) - (2.0 + 0.5 * i)) < 1e-13);
  }
  CHECK(std::abs(constants(squares, {"nm", "permittivity"}).at(500e-9) - (2.0 + 0.5 * i)) < 1e-13);
  CHECK(constants("# permittivity\n" + rows, {"nm", "index"}).at(500e-9) == 2.0 + 0.5 * i);
}

TEST_CASE("the database's formulas give what is worked out by hand") {
  // At 2 um.
  const std::vector<std::pair<std::string, double>> squares{{"0.5 3 1 1 3", 1.5 + 4 - 0.8},
                                                            {"0.5 3 1 1 9", 1.5 + 4 - 0.8},
                                                            {"1 2 2 8 -2", 11},
                                                            {"1 3 2 1 5 2 1 0.25 0.5 4 -1", 1 + 4 + 4 / 3.5 + 2},
                                                            {"1 4 -2 8 -4", 6.25},
                                                            {"0.5 1 1.25", 6.25},
                                                            {"1 3.972 15.776784 0.25 0.0625 0.015625", 36},
                                                            {"0.1 0.075 1 0.075", 4},
                                                            {"1 6 1 5 0.5 0.25", 6}};
  for (int formula = 1; formula <= 9; ++formula) {
    INFO(formula);
    const auto& [coefficients, square] = squares[static_cast<std::size_t>(formula - 1)];
    CHECK(constants(formula_page(formula, coefficients)).at(2e-6).real() ==
          doctest::Approx(std::sqrt(square)).epsilon(1e-13));
  }
  // Malitson's fused silica, at the helium d line.
  const auto silica = constants(formula_page(1, "0 0.6961663 0.0684043 0.4079426 0.1162414 0.8974794 9.896161"));
  CHECK(std::abs(silica.at(587.56e-9) - 1.45846) < 1e-5);
}

TEST_CASE("a flaw in a table is a note far from the wavelength, and a refusal at it") {
  const std::vector<std::array<std::string, 3>> flaws{{"900,2,0\n900,3,0\n1000,3,0\n", "repeated", "as both"},
                                                      {"1000,3,0\n900,2,0\n1100,3,0\n", "out of order", "as both"},
                                                      {"900,2,-1e-5\n1000,2,0\n", "negative", "gain"}};
  for (const auto& [rows, note, refusal] : flaws) {
    const std::string text = "nm,n,k\n400,1,0\n600,3,1\n700,3,0\n" + rows;
    CHECK(std::abs(constants(text).at(500e-9) - (2.0 + 0.5 * i)) < 1e-13);
    CHECK_CONTAINS(constants(text).notes().at(0), note);
    check_unusable(text, refusal, 900);
  }
  CHECK(constants("nm,n,k\n400,2,0\n500,2,0\n500,2,0\n600,2,0\n").at(500e-9) == 2.0);
  CHECK_CONTAINS(constants("nm,n,k\n400,2\n600,2\n").notes().at(0), "taken as 0");
  CHECK_CONTAINS(constants("nm,n,T\n400,2,20\n600,2,20\n").notes().at(0), "taken as 0");
  check_unusable("nm,n,k\n400,2,1\n450,2,\n600,2,1\n", "left out");
}

TEST_CASE("optical constants that could be misread are refused") {
  const std::string rows = "400 1 0\n600 3 1\n";
  const std::vector<std::array<std::string, 2>> cases{
      {rows, "unit of its first column is not stated"},
      {"Film 50 nm thick\n" + rows, "not stated"},
      {"# Dielectric function of gold\nnm\n" + rows, "speaks of a permittivity"},
      {"nm\n400 -1 0\n600 3 1\n", "n is negative"},
      {"nm psi delta\n" + rows, "not n and k"},
      {"wavelength (nm), n, alpha (1/cm)\n400,1,0\n600,3,1\n", "not n and k"},
      {"nm no ko ne ke\n400 1 0 1 0\n600 3 1 2 1\n", "one n and one k"},
      {"# wavelength (nm), k from Palik, n from Weaver\n" + rows, "not clear whether this comment"},
      {"nm n e2\n" + rows, "one n and one k"},
      {"nm n k\n400 1 0\n500 2\n600 3 1\n", "line 3"},
      {"nm n k\n400 1 0\n500 2.o 1\n600 3 1\n", "line 3"},
      {"nm n k\n100 1 0\n200 3 1\n", "never extrapolated"},
      {"4 400 600 3\n1 0\n2 0.5\n3 1\n", "take 4 rows"},
      {"DATA:\n - type: tabulated k\n   data: 0.5 1\n", "no n"},
      {"DATA:\n - type: tabulated n2\n   data: 0.5 1\n", "nonlinear"},
      {"DATA:\n - type: tabulated nk\n   data: |\n    0.4 1 0\n    0.6 1\n", "line 5"},
      {"DATA:\n\t- type: formula 1\n", "not valid YAML"},
      {formula_page(3, "0 1 -2000"), "no finite value"}};
  for (const auto& [text, cause] : cases) check_unusable(text, cause);
  CHECK_THROWS_WITH_AS(constants("nm n k\n" + rows, {"um"}), doctest::Contains("in nm and in um"),
                       std::invalid_argument);
}

TEST_CASE("YAML's aliases are never expanded, and they and its nesting are limited") {
  const auto doubling = [](int levels) {
    std::string text = formula_page(5, "2") + "a0: &a0 [1, 1]\n";
    for (int j = 1; j < levels; ++j) text += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", j, j - 1);
    return text;
  };
  CHECK(constants(doubling(200)).at(500e-9) == 2.0);
  check_unusable(doubling(400), "limit of 1000 anchors");
  check_unusable(formula_page(5, std::string(100000, '[')), "nested beyond the limit");
  check_unusable("DATA: &a\n - type: formula 5\n   range: 0.2 5\n   coefficients: *a\n", "expected from 1 to");
}
