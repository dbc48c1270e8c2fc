//! The colours of solids, shells and faces. A style that cannot be read is passed over.

use rustc_hash::FxHashMap;

use super::entity::{Entity, Field};
use super::syntax::{File, Id};
use crate::kernel::brep::Color;

const NAMED_COLORS: [(&str, [u8; 3]); 8] = [
    ("black", [0, 0, 0]),
    ("red", [255, 0, 0]),
    ("green", [0, 255, 0]),
    ("blue", [0, 0, 255]),
    ("yellow", [255, 255, 0]),
    ("magenta", [255, 0, 255]),
    ("cyan", [0, 255, 255]),
    ("white", [255, 255, 255]),
];

/// From a styled item down to a colour, each of these types leads to the next, by the attribute at
/// this position. Styles of curves, and those that hold for one instance only, lead nowhere.
const LINKS: [(&str, usize); 8] = [
    ("PRESENTATION_STYLE_ASSIGNMENT", 0),
    ("SURFACE_STYLE_USAGE", 1),
    ("SURFACE_SIDE_STYLE", 1),
    ("SURFACE_STYLE_RENDERING", 1),
    ("SURFACE_STYLE_RENDERING_WITH_PROPERTIES", 1),
    ("SURFACE_STYLE_FILL_AREA", 0),
    ("FILL_AREA_STYLE", 1),
    ("FILL_AREA_STYLE_COLOUR", 1),
];

pub struct Styles(FxHashMap<Id, Color>);

#[derive(Default)]
struct Look {
    color: Option<[u8; 3]>,
    transparency: f64,
}

impl Styles {
    pub fn read(file: &File) -> Self {
        let mut colors = FxHashMap::default();
        for wanted in ["STYLED_ITEM", "OVER_RIDING_STYLED_ITEM"] {
            let styled = file.types().filter(|(_, kind)| *kind == wanted);
            colors.extend(styled.filter_map(|(id, _)| colored_item(&file.get(id)?.ok()?)));
        }
        Self(colors)
    }

    pub fn color(&self, item: Id) -> Option<Color> {
        self.0.get(&item).copied()
    }
}

fn colored_item(styled: &Entity) -> Option<(Id, Color)> {
    let mut look = Look::default();
    look.gather(styled.fields().at(0), 0);
    let ([red, green, blue], opacity) = (look.color?, level(1.0 - look.transparency));
    let item = styled.fields().at(1).id().ok()?;
    Some((item, [red, green, blue, opacity]))
}

fn level(share: f64) -> u8 {
    (share * 255.0).round() as u8
}

impl Look {
    /// Follows a reference, or a list of them, through the [`LINKS`] from `first_link` on.
    fn gather(&mut self, field: Field, first_link: usize) {
        if let Ok(list) = field.list() {
            return list.iter().for_each(|item| self.gather(item, first_link));
        }
        let Ok(entity) = field.entity() else {
            return;
        };
        let fields = entity.all_fields();
        match entity.kind() {
            "COLOUR_RGB" => {
                let levels = [1, 2, 3].map(|i| fields.at(i).number().map_or(0, level));
                self.color.get_or_insert(levels);
            }
            "DRAUGHTING_PRE_DEFINED_COLOUR" => {
                let name = entity.name().to_lowercase();
                let named = NAMED_COLORS.iter().find(|(own, _)| *own == name);
                self.color = self.color.or(named.map(|(_, color)| *color));
            }
            "SURFACE_STYLE_TRANSPARENT" => self.transparency = fields.at(0).number().unwrap_or(0.0),
            kind => {
                let link = (first_link..LINKS.len()).find(|&link| LINKS[link].0 == kind);
                if let Some(link) = link {
                    self.gather(fields.at(LINKS[link].1), link + 1);
                    if kind.ends_with("WITH_PROPERTIES") {
                        self.gather(fields.at(2), LINKS.len());
                    }
                }
            }
        }
    }
}
