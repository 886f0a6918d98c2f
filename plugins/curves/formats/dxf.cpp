// Layers and blocks: which entities are seen, and where.
#include "curves/formats/dxf.hpp"

#include <fmt/format.h>

#include "curves/formats/dxf_entities.hpp"
#include "curves/formats/words.hpp"

namespace littoral::curves {

namespace {

constexpr int by_block = 0;
constexpr int by_layer = 256;
constexpr int foreground = 7;

struct Look {
  std::string layer = "0", line_type{};
  int colour = foreground;
};

struct Layer {
  Look look{};
  bool off = false;     // hides what is on it
  bool frozen = false;  // and all of a block that is inserted on it
};

struct Entity {
  std::span<const DxfRecord> records;  // itself and its vertices
  Look look;
  std::optional<std::optional<Mark>> mark{};  // once it has been seen
};

struct Block {
  Complex base{};
  bool external = false;
  std::vector<Entity> entities{};
};

template <class Read>
void at_line_of(const DxfRecord& record, Read read) {  // NOLINT(misc-no-recursion): the depth is limited
  try {
    read();
  } catch (const Located&) {
    throw;
  } catch (const std::invalid_argument& error) {
    throw Located(fmt::format("line {}: {:.20}: {}", record.line, record.type, error.what()));
  }
}

// NOLINTBEGIN(misc-no-recursion): the depth is limited
class DxfReader {
 public:
  DxfReader(std::string_view text, Selection& selection, Notes& notes)
      : records_(dxf_records(text)), selection_(selection), notes_(notes) {}

  std::vector<Mark> read() {
    Block* block = nullptr;
    for (std::size_t i = 0; i < records_.size(); ++i) at_line_of(records_[i], [&] { collect(i, block); });
    find_clips();
    place(model_, {}, {});
    const bool has_lines = std::ranges::count(marks_, Mark::Kind::lines, &Mark::kind) > 0;
    if (has_lines) {  // which fills then only repeat, unless they are arrowheads
      std::erase_if(marks_, [](const Mark& mark) { return mark.kind != Mark::Kind::lines; });
      ignored_.insert(filled_.begin(), filled_.end());
    }
    if (!ignored_.empty()) notes_.add(fmt::format("these entities are ignored: {}", fmt::join(ignored_, ", ")));
    return std::move(marks_);
  }

 private:
  static Look look_of(const DxfRecord& record) {
    return {record.name(8), lowered(record.name(6)), std::abs(record.whole(62, by_layer))};
  }

  void collect(std::size_t i, Block*& block) {
    const DxfRecord& record = records_[i];
    if (record.type == "LAYER") {
      const int colour = record.whole(62, foreground);
      layers_[lowered(record.name(2))] = {
          {"", lowered(record.name(6)), std::abs(colour)}, colour < 0, (record.whole(70) & 1) != 0};
    } else if (record.type == "BLOCK") {
      block = &(blocks_[lowered(record.name(2))] = {record.point(10), (record.whole(70) & 4) != 0});
    } else if (record.type == "ENDBLK") {
      block = nullptr;
    } else if (record.type != "VERTEX" && record.type != "SEQEND" && record.type != "VIEWPORT") {
      Block* owner = record.section == "ENTITIES" ? &model_ : block;
      if (owner == nullptr) return;
      if (record.whole(60) == 1 || (owner == &model_ && record.whole(67) == 1)) {
        if (owner == &model_) notes_.add("what is invisible or in paper space is left out");
        return;
      }
      std::size_t end = i + 1;
      while (end < records_.size() && records_[end].type == "VERTEX") ++end;
      owner->entities.push_back({std::span(records_).subspan(i, end - i), look_of(record)});
    }
  }

  /// A filter's owner is a dictionary in the dictionary of the INSERT that it clips.
  void find_clips() {
    constexpr int handle = 5;
    constexpr int owner = 330;
    std::map<std::string_view, std::string_view> owners;
    for (const DxfRecord& record : records_) {
      if (record.type == "DICTIONARY") owners[record.text(handle)] = record.text(owner);
    }
    for (const DxfRecord& record : records_) {
      const auto inverts = [](const DxfGroup& group) { return group.text == "ACAD_INVERTEDCLIP_ROUNDTRIP"; };
      if (record.type == "XRECORD" && std::ranges::any_of(record.groups, inverts))
        throw std::invalid_argument("a block is clipped inside out; explode and trim it");
      if (record.type != "SPATIAL_FILTER") continue;
      at_line_of(record, [&] {
        const std::string_view insert = owners[owners[record.text(owner)]];
        if (record.whole(71, 1) != 0 && !insert.empty())
          boundaries_[insert] = std::make_shared<const std::vector<Area>>(1, Area{{dxf_clip_boundary(record)}, true});
      });
    }
  }

  void count(std::size_t entities, std::size_t pieces) {
    if ((placed_ += entities) <= most_elements && (pieces_ += pieces) <= most_pieces) return;
    throw Located(fmt::format("it expands beyond the limit of {} pieces or {} entities", most_pieces, most_elements));
  }

  void place(Block& block, const Affine& map, const Look& outer) {
    count(1 + block.entities.size(), 0);
    if (block.external) notes_.add("drawings that it refers to are not opened");
    path_.push_back(&block);
    for (Entity& entity : block.entities) {
      const DxfRecord& record = entity.records[0];
      const std::optional<Look> look = resolve(entity.look, outer, record.type == "INSERT");
      if (look)
        at_line_of(record, [&] { record.type == "INSERT" ? insert(record, map, *look) : add(entity, map, *look); });
    }
    path_.pop_back();
  }

  void insert(const DxfRecord& record, const Affine& map, const Look& look) {
    constexpr std::size_t groups_of_an_entity = 50;  // so that a padded record counts for the time that it takes
    count(record.groups.size() / groups_of_an_entity, 0);
    const auto block = blocks_.find(lowered(record.name(2)));
    if (block == blocks_.end()) return notes_.add("a block that is inserted is not defined");
    if (std::ranges::count(path_, &block->second) > 0)
      throw std::invalid_argument(fmt::format("the block {:.40} contains itself", record.name(2)));
    if (path_.size() > deepest_references)
      throw std::invalid_argument(fmt::format("blocks are nested beyond the limit of {}", deepest_references));
    const Complex turn = turned_by(record.number(50));
    const Affine first = map.after(dxf_plane(record)).after({turn, turn * Complex(0, 1), record.point(10)});
    const Affine scaling{record.number(41, 1), {0, record.number(42, 1)}};
    const Complex spacing(record.number(44), record.number(45));
    const int columns = std::max(record.whole(70), 1);
    const int rows = cross(scaling.along_x, scaling.along_y) == 0 ? 0 : std::max(record.whole(71), 1);
    const auto boundary = boundaries_.find(record.text(5));
    const Affine from_base = scaling.after({.shift = -block->second.base});
    if (boundary != boundaries_.end()) clips_.push_back({boundary->second, first.after(from_base)});
    for (int row = 0; row < rows; ++row) {
      for (int column = 0; column < columns; ++column)
        place(block->second, first.after({.shift = {column * spacing.real(), row * spacing.imag()}}).after(from_base),
              look);
    }
    if (boundary != boundaries_.end()) clips_.pop_back();
  }

  /// With what it takes from its layer and its block; none if the layer hides it.
  std::optional<Look> resolve(Look look, const Look& outer, bool is_insert) {
    if (look.layer == "0" || look.layer.empty()) look.layer = outer.layer;
    const auto found = layers_.find(lowered(look.layer));
    const Layer layer = found != layers_.end() ? found->second : Layer();
    look.colour = look.colour == by_layer ? layer.look.colour : look.colour == by_block ? outer.colour : look.colour;
    look.line_type = look.line_type == "bylayer" || look.line_type.empty() ? layer.look.line_type
                     : look.line_type == "byblock"                         ? outer.line_type
                                                                           : look.line_type;
    if (!(layer.frozen || (layer.off && !is_insert)) || selection_.names(Selection::layer, look.layer)) return look;
    notes_.add("layers that are off or frozen are left out");
    return std::nullopt;
  }

  bool is_picked(const Look& look) {
    static const std::array<const char*, 8> named{"black", "red",  "yellow",  "green",
                                                  "cyan",  "blue", "magenta", "black"};
    const bool by_number = selection_.allows(Selection::colour, std::to_string(look.colour));
    const bool by_name = look.colour < std::ssize(named) &&
                         selection_.names(Selection::colour, named[static_cast<std::size_t>(look.colour)]);
    if (!selection_.allows(Selection::layer, look.layer) || !(by_number || by_name)) return false;
    const auto is_typed = [&](const char* word) { return look.line_type.find(word) != std::string::npos; };
    if (selection_.restricts() ||
        std::ranges::none_of(std::array{"center", "hidden", "phantom", "dash", "dot", "divide", "acad_iso"}, is_typed))
      return true;
    notes_.add("dashed, hidden and centre lines are left out, unless their layer or colour is picked");
    return false;
  }

  void add(Entity& entity, const Affine& map, const Look& look) {
    constexpr std::size_t most_types = 12;  // in a note
    if (!is_picked(look)) return;
    if (!entity.mark) entity.mark = dxf_mark(entity.records, notes_);
    std::optional<Mark> mark = *entity.mark;
    const std::string_view type = entity.records[0].type.substr(0, 20);
    if (!mark) {
      if (ignored_.size() < most_types) ignored_.insert(type);
      return;
    }
    for (Contour& contour : mark->area.contours) {
      count(0, contour.pieces.size());
      contour.transform(map);
    }
    count(clips_.size(), 0);
    mark->clips = clips_;
    if (mark->kind == Mark::Kind::fill) filled_.insert(type);
    if (!mark->area.contours.empty()) marks_.push_back(*std::move(mark));
  }

  std::vector<DxfRecord> records_;
  Selection& selection_;
  Notes& notes_;
  std::map<std::string, Layer> layers_;
  std::map<std::string, Block> blocks_;
  Block model_;
  std::vector<const Block*> path_;
  std::size_t placed_ = 0, pieces_ = 0;
  std::set<std::string_view> ignored_, filled_;                                      // types
  std::map<std::string_view, std::shared_ptr<const std::vector<Area>>> boundaries_;  // by the handles of INSERTs
  std::vector<Clip> clips_;                                                          // of those in the path
  std::vector<Mark> marks_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

std::vector<Mark> read_dxf(std::string_view text, Selection& selection, Notes& notes) {
  return DxfReader(text, selection, notes).read();
}

}  // namespace littoral::curves
