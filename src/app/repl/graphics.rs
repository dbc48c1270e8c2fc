//! A picture as text for the terminal: by kitty's or iTerm2's protocol where one is known to work,
//! else in half blocks.

use std::fmt::Write;

use base64::prelude::{BASE64_STANDARD, Engine};
use image::imageops::{FilterType, resize};
use image::{Rgba, RgbaImage};
use terminal_size::{Height, Width, terminal_size};

use crate::io::formats::{self, ExportOptions, Format, Part};
use crate::io::render::{self, Size};
use crate::kernel::context::BuildContext;
use crate::lang::eval::{Error, Result};

const MAX_ROWS: u32 = 36;
/// Pixels drawn for each row of the terminal. Half blocks are reduced from these, which smooths
/// them.
const FINE: u32 = 30;
const COARSE: u32 = 10;
const KITTY_CHUNK: usize = 4096;

#[derive(Debug, PartialEq)]
enum Protocol {
    Kitty,
    Iterm,
    Blocks { true_color: bool },
}

impl Protocol {
    /// `setting` reads an environment variable, and gives empty text where there is none.
    fn choose(setting: impl Fn(&str) -> String, is_terminal: bool) -> Result<Self> {
        let (term, program) = (setting("TERM"), setting("TERM_PROGRAM"));
        let blocks = Self::Blocks {
            true_color: matches!(setting("COLORTERM").as_str(), "truecolor" | "24bit"),
        };
        // A multiplexer inherits the variables of its terminal, and drops the pictures.
        let is_direct = is_terminal && !term.starts_with("screen") && setting("TMUX").is_empty();
        Ok(match setting("GEO_GRAPHICS").as_str() {
            "kitty" => Self::Kitty,
            "iterm" => Self::Iterm,
            "" if is_direct && (term.contains("kitty") || term.contains("ghostty")) => Self::Kitty,
            "" if is_direct
                && (matches!(&*program, "iTerm.app" | "WezTerm")
                    || setting("LC_TERMINAL") == "iTerm2") =>
            {
                Self::Iterm
            }
            "" | "blocks" => blocks,
            other => {
                return Err(Error::new(format!("GEO_GRAPHICS is `{other}`"))
                    .hint("set it to kitty, iterm or blocks"));
            }
        })
    }
}

/// Text that fits the terminal, and leaves the cursor below the picture.
pub fn draw(parts: &[Part], context: &BuildContext) -> Result<String> {
    let is_terminal = std::io::IsTerminal::is_terminal(&std::io::stdout());
    let protocol = Protocol::choose(|name| std::env::var(name).unwrap_or_default(), is_terminal)?;
    let (Width(columns), Height(lines)) = terminal_size().unwrap_or((Width(80), Height(24)));
    // A cell is about twice as high as it is wide, and the picture is 4 to 3.
    let rows = u32::from(lines.saturating_sub(2))
        .min(u32::from(columns) * 3 / 8)
        .clamp(2, MAX_ROWS);
    let options = |per_row: u32| {
        let size = Some(Size {
            width: rows * per_row * 4 / 3,
            height: rows * per_row,
        });
        ExportOptions {
            picture: render::Options {
                size,
                ..render::Options::default()
            },
            ..ExportOptions::default()
        }
    };
    let png =
        || formats::export(parts, Format::Png, &options(FINE), context).map(|file| file.bytes);
    Ok(match protocol {
        Protocol::Kitty => kitty(&png()?, rows),
        Protocol::Iterm => iterm(&png()?, rows),
        Protocol::Blocks { true_color } => {
            let image = formats::picture(parts, &options(COARSE), context)?;
            let [width, height] =
                [image.width(), image.height()].map(|side| (2 * side / COARSE).max(2));
            half_blocks(
                &resize(&image, width, height, FilterType::Triangle),
                true_color,
            )
        }
    })
}

fn kitty(png: &[u8], rows: u32) -> String {
    let data = BASE64_STANDARD.encode(png);
    let mut text = String::new();
    for start in (0..data.len()).step_by(KITTY_CHUNK) {
        let end = data.len().min(start + KITTY_CHUNK);
        let keys = if start == 0 {
            format!("a=T,f=100,q=2,r={rows},")
        } else {
            String::new()
        };
        let _ = write!(
            text,
            "\x1b_G{keys}m={};{}\x1b\\",
            u8::from(end < data.len()),
            &data[start..end]
        );
    }
    text + "\n"
}

fn iterm(png: &[u8], rows: u32) -> String {
    format!(
        "\x1b]1337;File=inline=1;size={};height={rows}:{}\x07\n",
        png.len(),
        BASE64_STANDARD.encode(png)
    )
}

/// Each cell is an upper half block: one pixel in its ink and the one below in its background.
fn half_blocks(image: &RgbaImage, true_color: bool) -> String {
    let color = |&Rgba([red, green, blue, _]): &Rgba<u8>| match true_color {
        true => format!("2;{red};{green};{blue}"),
        false => format!("5;{}", palette_index([red, green, blue])),
    };
    let mut text = String::new();
    for row in 0..image.height() / 2 {
        let mut last = String::new();
        for x in 0..image.width() {
            let [upper, lower] = [0, 1].map(|half| color(image.get_pixel(x, 2 * row + half)));
            let style = format!("\x1b[38;{upper};48;{lower}m");
            text.extend([if style == last { "" } else { &style }, "▀"]);
            last = style;
        }
        text += "\x1b[0m\n";
    }
    text
}

/// The nearest of xterm's cube of 216 colours and 24 greys.
fn palette_index(wanted: [u8; 3]) -> u8 {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let color = |index: u8| match index.checked_sub(232) {
        Some(grey) => [8 + 10 * grey; 3],
        None => [36, 6, 1].map(|place| level((index - 16) / place % 6)),
    };
    let distance = |index: &u8| {
        color(*index)
            .iter()
            .zip(wanted)
            .map(|(a, b)| u32::from(a.abs_diff(b)).pow(2))
            .sum::<u32>()
    };
    (16..=u8::MAX).min_by_key(distance).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(settings: &[(&str, &str)]) -> Protocol {
        let setting = |name: &str| {
            settings
                .iter()
                .find(|(own, _)| *own == name)
                .map_or("", |(_, value)| value)
                .into()
        };
        Protocol::choose(setting, true).unwrap()
    }

    #[test]
    fn the_protocol_follows_the_terminal() {
        assert_eq!(chosen(&[("TERM", "xterm-kitty")]), Protocol::Kitty);
        assert_eq!(chosen(&[("TERM_PROGRAM", "iTerm.app")]), Protocol::Iterm);
        assert_eq!(
            chosen(&[("LC_TERMINAL", "iTerm2"), ("TMUX", "1")]),
            Protocol::Blocks { true_color: false }
        );
        assert_eq!(
            chosen(&[("COLORTERM", "truecolor")]),
            Protocol::Blocks { true_color: true }
        );
    }

    #[test]
    fn kitty_gets_chunks_of_which_only_the_last_says_so() {
        let text = kitty(&[0; 3075], 9);
        assert_eq!(
            text,
            format!(
                "\x1b_Ga=T,f=100,q=2,r=9,m=1;{}\x1b\\\x1b_Gm=0;AAAA\x1b\\\n",
                "A".repeat(4096)
            )
        );
    }

    #[test]
    fn a_cell_holds_two_pixels() {
        let image = RgbaImage::from_fn(2, 2, |_, y| Rgba([255, 255 * y as u8, 255 * y as u8, 255]));
        assert_eq!(
            half_blocks(&image, true),
            "\x1b[38;2;255;0;0;48;2;255;255;255m▀▀\x1b[0m\n"
        );
        assert_eq!(
            half_blocks(&image, false),
            "\x1b[38;5;196;48;5;231m▀▀\x1b[0m\n"
        );
    }
}
