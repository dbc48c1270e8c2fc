//! How to look at a scene, and the words for it on a command line.

use std::str::FromStr;

use super::camera::Heading;

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// Without one, a scene that lies in XY is seen from the top and any other isometrically.
    pub view: Option<View>,
    pub size: Option<Size>,
    pub style: Style,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    /// In degrees: the azimuth runs from the front round to the right, and the elevation up from
    /// there.
    From { azimuth: f64, elevation: f64 },
    /// A sheet of four views with the overall dimensions.
    All,
}

impl FromStr for View {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.eq_ignore_ascii_case("all") {
            return Ok(Self::All);
        }
        let Some(Heading { azimuth, elevation }) = heading(text) else {
            let names = Heading::NAMED.map(|(name, _)| name).join(", ");
            return Err(format!(
                "expected {names}, all, or two angles such as 30,20"
            ));
        };
        Ok(Self::From { azimuth, elevation })
    }
}

/// By its name, or by two angles.
fn heading(text: &str) -> Option<Heading> {
    for (name, heading) in Heading::NAMED {
        if name.eq_ignore_ascii_case(text) {
            return Some(heading);
        }
    }
    let angle = |text: &str| text.trim().parse().ok().filter(|x: &f64| x.is_finite());
    let (azimuth, elevation) = text.split_once(',')?;
    Some(Heading {
        azimuth: angle(azimuth)?,
        elevation: angle(elevation)?,
    })
}

/// A picture's size in pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    const SIDES: std::ops::RangeInclusive<u32> = 16..=6000;

    pub(super) fn pixels(self) -> usize {
        self.width as usize * self.height as usize
    }
}

impl Default for Size {
    fn default() -> Self {
        Self {
            width: 1200,
            height: 900,
        }
    }
}

impl FromStr for Size {
    type Err = String;

    /// Reads `WIDTHxHEIGHT`, or a width alone for a picture of 4 to 3.
    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| text.trim().parse::<u32>().ok();
        let sides = match text.split_once(['x', 'X', '×', ',']) {
            Some((width, height)) => number(width).zip(number(height)),
            None => number(text).map(|width| (width, width - width / 4)),
        };
        let (width, height) = sides.ok_or("expected a size in pixels such as 1200x900")?;
        if !Self::SIDES.contains(&width) || !Self::SIDES.contains(&height) {
            return Err(format!(
                "each side must be {} to {} pixels",
                Self::SIDES.start(),
                Self::SIDES.end()
            ));
        }
        Ok(Self { width, height })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    /// Lit faces and the edges in sight.
    #[default]
    Shaded,
    /// Every edge, the hidden ones fainter.
    Wireframe,
    /// The edges in sight and nothing else.
    HiddenLine,
}

impl FromStr for Style {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "shaded" => Ok(Self::Shaded),
            "wireframe" => Ok(Self::Wireframe),
            "hidden-line" => Ok(Self::HiddenLine),
            _ => Err("expected shaded, wireframe or hidden-line".into()),
        }
    }
}
