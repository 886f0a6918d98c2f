// Optical constants in columns: CSV, and the text of Luxpop, Woollam, Lumerical and their like.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "problem/index_header.hpp"
#include "problem/limits.hpp"

namespace littoral::detail {

namespace {

class ColumnReader {
 public:
  ColumnReader(std::string_view text, std::optional<OpticalQuantity> stated)
      : delimiter_(choose_delimiter(text)), numbers_(text, delimiter_), stated_(stated) {}

  void read(Line line) {
    const std::size_t start = line.text.find_first_not_of(" \t");
    if (delimiter_ != ';' && start != std::string::npos && line.text[start] == ';') {
      line = {line.text.substr(line.text.find_first_not_of("; \t")), line.number, true};
    }
    const Fields fields =
        split_fields(delimiter_ == ';' ? line.text : line.text.substr(0, line.text.find(';')), delimiter_);
    if (line.comment || !is_row(fields)) {
      constexpr std::size_t most_remembered = 1000;
      if (above_.size() < most_remembered) above_.push_back(std::move(line));
      return;
    }
    if (!header_) {
      header_ = first_header(line, fields);
    } else {
      continue_after_text(fields.size());
    }
    above_.clear();
    read_row(line, fields, *header_);
  }

  OpticalConstants finish() {
    const auto is_blank = [](const OpticalSample& row) { return std::isnan(row.value); };
    if (!file_.imaginary.empty() && std::ranges::all_of(file_.imaginary, is_blank)) {
      file_.notes.emplace_back("no row has the loss that its header names, so it is taken as 0");
      file_.imaginary.clear();
    }
    if (header_ && header_->width > 2 && !header_->imaginary && file_.imaginary.empty())
      file_.notes.emplace_back("no column is named as k or an imaginary part, so the loss is taken as 0");
    return std::move(file_);
  }

 private:
  /// Whole or damaged. A title may have numbers too, but among words.
  [[nodiscard]] bool is_row(const Fields& fields) const {
    const std::size_t numbers = count_numbers(fields);
    const auto filled =
        static_cast<std::size_t>(std::ranges::count_if(fields, [](const std::string& f) { return !f.empty(); }));
    if (header_ && header_->variable.value_or(0) < fields.size() && read_number(fields[header_->variable.value_or(0)]))
      return numbers > 1 || filled <= header_->width;
    return numbers >= 2 && (delimiter_ != ' ' || 2 * numbers > filled);
  }

  /// The nearest above the rows. A comment serves only if no other line does.
  std::optional<IndexHeader> find_header(std::size_t width) {
    for (const bool comment : {false, true}) {
      for (auto line = above_.rbegin(); line != above_.rend(); ++line) {
        auto header = line->comment == comment ? index_header(*line, delimiter_, width) : std::nullopt;
        if (!header) continue;
        agree(file_.unit, header->unit, *line);
        if (file_.quantity && header->quantity && file_.quantity != header->quantity)
          fail_at(*line, "it has both an index and a permittivity; keep one");
        if (header->quantity) file_.quantity = header->quantity;
        return header;
      }
    }
    return std::nullopt;
  }

  static void agree(std::optional<SpectralUnit>& held, const std::optional<SpectralUnit>& unit, const Line& line) {
    if (held && unit && held->name != unit->name)
      fail_at(line, fmt::format("its first column is said to be in {} and in {}", held->name, unit->name));
    if (unit) held = unit;
  }

  IndexHeader first_header(const Line& row, const Fields& fields) {
    const std::optional<IndexHeader> named = find_header(fields.size());
    read_remarks();
    if (named) return *named;
    const auto first = static_cast<std::size_t>(
        std::ranges::find_if(fields, [](const std::string& f) { return !f.empty(); }) - fields.begin());
    if (fields.size() > first + 3)
      fail_at(row,
              fmt::format("it has {} columns; name them in a header, such as \"nm n k\", and use semicolons between "
                          "numbers that have decimal commas",
                          fields.size() - first));
    return {first, first + 1, fields.size() == first + 3 ? std::optional(first + 2) : std::nullopt, fields.size()};
  }

  /// They give what no header has.
  void read_remarks() {
    constexpr std::size_t longest_title = 8;  // words; a longer line may be a citation
    std::optional<SpectralUnit> unit;
    const Line* doubtful = nullptr;
    bool of_index = false;
    for (const Line& line : above_) {
      const IndexRemark remark = index_remark(line.text);
      if (!file_.unit) agree(unit, remark.unit, line);
      if (!file_.quantity) file_.quantity = remark.quantity;
      of_index |= remark.mentions_index;
      if (remark.mentions_permittivity && (doubtful == nullptr || remark.words <= longest_title)) doubtful = &line;
    }
    if (unit) file_.unit = unit;
    if (file_.quantity || stated_ || doubtful == nullptr) return;
    if (!of_index && index_remark(doubtful->text).words <= longest_title)
      fail_at(*doubtful,
              "it speaks of a permittivity, but does not name its columns; write table('file.csv', 'nm', "
              "'permittivity'), or 'index' if they are n and k");
    file_.notes.push_back(fmt::format("line {} speaks of a permittivity, but its unnamed columns are taken for n and k",
                                      doubtful->number));
  }

  /// Text between rows is a comment, or the header of another block.
  void continue_after_text(std::size_t width) {
    if (above_.empty()) return;
    if (const auto next = find_header(width)) {
      header_ = next;
    } else if (const auto text = std::ranges::find(above_, false, &Line::comment); text != above_.end()) {
      fail_at(*text, fmt::format("it is neither numbers nor a header: \"{:.60}\"", text->text));
    }
  }

  void read_row(const Line& line, const Fields& fields, const IndexHeader& header) {
    // Between spaces, only the last columns can be left out, and then from every row.
    const std::size_t needed = std::max(header.real.value_or(0), header.imaginary.value_or(0)) + 1;
    const bool shortened = fields.size() < needed && (delimiter_ == ' ' || !file_.quantity);
    if (fields.size() > header.width || (shortened && !file_.real.empty() && fields.size() != width_))
      fail_at(line, fmt::format("it has {} columns where {} are expected: \"{:.60}\"", fields.size(), header.width,
                                line.text));
    width_ = fields.size();
    if (++rows_ > limits::points) fail_at(line, fmt::format("more than the limit of {} rows", limits::points));
    const auto field = [&](std::size_t column) { return column < fields.size() ? fields[column] : ""; };
    const double place = numbers_.read(line, field(header.variable.value_or(0)));
    for (const auto& [column, list] :
         {std::pair(header.real, &file_.real), std::pair(header.imaginary, &file_.imaginary)}) {
      if (!column) continue;
      const bool blank = field(*column).empty() || std::isnan(read_number(field(*column)).value_or(0));
      list->push_back({place, blank ? NAN : numbers_.read(line, field(*column)), line.number});
    }
  }

  char delimiter_;
  NumberStyle numbers_;
  std::optional<OpticalQuantity> stated_;
  std::vector<Line> above_;  // the text since the last row
  std::optional<IndexHeader> header_;
  std::size_t rows_ = 0, width_ = 0;
  OpticalConstants file_;
};

}  // namespace

OpticalConstants read_index_columns(std::string_view text, std::optional<OpticalQuantity> stated) {
  ColumnReader reader(text, stated);
  for_each_line(text, [&](const Line& line) {
    reader.read(line);
    return true;
  });
  return reader.finish();
}

}  // namespace littoral::detail
