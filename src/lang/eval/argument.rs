//! An argument of a builtin, read as the type it should have. Every refusal points at where it was
//! written.

use std::fmt::Display;
use std::ops::RangeInclusive;

use glam::{DVec2, DVec3};

use super::{
    Callback, Context, Error, List, Object, Result, Span, Value, format_number, habits, limits,
    listing,
};
use crate::kernel::geom::tolerance::NEGLIGIBLE;
use crate::kernel::solid::Solid;

#[derive(Clone, Copy)]
pub struct Arg<'a> {
    pub value: &'a Value,
    pub span: Span,
    name: &'a str,
    context: &'a Context<'a>,
    /// What messages put before the name.
    role: Role,
    /// Whether this is a diameter that stands in for a radius.
    halved: bool,
}

#[derive(Clone, Copy)]
enum Role {
    Whole,
    Item,
    Result,
}

impl<'a> Arg<'a> {
    pub(super) fn new(
        value: &'a Value,
        name: &'a str,
        span: Span,
        context: &'a Context<'a>,
    ) -> Self {
        Self {
            value,
            span,
            name,
            context,
            role: Role::Whole,
            halved: false,
        }
    }

    pub(super) fn halved(self, halved: bool) -> Self {
        Self { halved, ..self }
    }

    pub(super) fn result(self) -> Self {
        Self {
            role: Role::Result,
            ..self
        }
    }

    /// A value found inside this argument, to be read with the same checks and the same place.
    pub fn part<'b>(&self, value: &'b Value) -> Arg<'b>
    where
        'a: 'b,
    {
        Arg {
            value,
            role: if let Role::Whole = self.role {
                Role::Item
            } else {
                self.role
            },
            ..*self
        }
    }

    pub fn name(&self) -> &'a str {
        self.name
    }

    /// An error at this argument.
    pub fn error(&self, message: impl Display) -> Error {
        Error::new(message).at(self.span)
    }

    /// "`r` must be `wanted`, not ..."
    pub fn expected(&self, wanted: impl Display) -> Error {
        let role = match self.role {
            Role::Whole => "",
            Role::Item => "an item of ",
            Role::Result => "the result of ",
        };
        self.error(format!(
            "{role}`{}` must be {wanted}, not {}",
            self.name,
            self.value.describe()
        ))
    }

    /// Any finite number.
    #[inline]
    pub fn number(&self) -> Result<f64> {
        match *self.value {
            Value::Number(number) if number.is_finite() => {
                Ok(if self.halved { number / 2.0 } else { number })
            }
            Value::Number(_) => Err(self
                .expected("a finite number")
                .hint("a calculation before this overflowed")),
            _ => Err(self.expected("a number")),
        }
    }

    /// A length or coordinate of either sign.
    pub fn length(&self) -> Result<f64> {
        match self.number()? {
            length if length.abs() <= limits::LENGTH => Ok(length),
            _ => Err(self
                .expected(format!("within the limit of {:e} mm", limits::LENGTH))
                .hint("lengths are in mm")),
        }
    }

    /// A length above zero.
    pub fn size(&self) -> Result<f64> {
        match self.length()? {
            size if size >= limits::SMALLEST_SIZE => Ok(size),
            size if size > 0.0 => Err(self
                .expected(format!("at least {:e} mm", limits::SMALLEST_SIZE))
                .hint("lengths are in mm")),
            0.0 => Err(self
                .expected("greater than zero")
                .hint("to leave a shape or feature out, use `if`")),
            _ => Err(self
                .expected("greater than zero")
                .hint("sizes are positive; `translate` and `mirror` place a shape")),
        }
    }

    /// A length of zero or more.
    pub fn size_or_zero(&self) -> Result<f64> {
        match self.length()? {
            size if size >= 0.0 => Ok(size),
            _ => Err(self
                .expected("zero or more")
                .hint("sizes are never negative")),
        }
    }

    pub fn number_in(&self, allowed: RangeInclusive<f64>) -> Result<f64> {
        match self.number()? {
            number if allowed.contains(&number) => Ok(number),
            _ => Err(self.expected(format!(
                "from {} to {}",
                format_number(*allowed.start()),
                format_number(*allowed.end())
            ))),
        }
    }

    /// A whole number of either sign.
    pub fn integer(&self) -> Result<i64> {
        let number = self.number()?;
        match number.round() {
            whole if (number - whole).abs() <= NEGLIGIBLE => Ok(whole as i64),
            _ => Err(self
                .expected("a whole number")
                .hint("use `round`, `floor` or `ceil`")),
        }
    }

    /// A whole number; the upper end is stated as the limit.
    pub fn count(&self, allowed: RangeInclusive<usize>) -> Result<usize> {
        match usize::try_from(self.integer()?) {
            Ok(count) if allowed.contains(&count) => Ok(count),
            Ok(count) if count > *allowed.end() => {
                Err(self.expected(format!("within the limit of {}", allowed.end())))
            }
            _ => Err(self.expected(format!("at least {}", allowed.start()))),
        }
    }

    pub fn bool(&self) -> Result<bool> {
        if let Value::Bool(truth) = self.value {
            Ok(*truth)
        } else {
            Err(self.expected("true or false"))
        }
    }

    pub fn text(&self) -> Result<&'a str> {
        self.value
            .as_text()
            .ok_or_else(|| self.expected("a text in quotes"))
    }

    /// What stands beside the word that was given.
    pub fn choice<T: Clone>(&self, choices: &[(&str, T)]) -> Result<T> {
        let word = self.value.as_text();
        let words = choices.iter().map(|(word, _)| *word);
        choices
            .iter()
            .find(|(choice, _)| Some(*choice) == word)
            .map(|(_, meaning)| meaning.clone())
            .ok_or_else(|| {
                self.expected(listing(words.clone().map(|word| format!("{word:?}")), "or"))
                    .did_you_mean(word.unwrap_or_default(), words)
            })
    }

    /// The items of a list or a range.
    pub fn list(&self) -> Result<List> {
        self.value.to_list().ok_or_else(|| self.expected("a list"))
    }

    /// Reads every item of a list: `arg.each(|item| item.point3())`.
    pub fn each<T>(&self, mut read: impl FnMut(Arg) -> Result<T>) -> Result<Vec<T>> {
        self.list()?
            .iter()
            .map(|item| read(self.part(item)))
            .collect()
    }

    /// The items of nested lists without the `none`s, or the argument itself if it is no list.
    pub fn leaves(&self) -> Vec<Arg<'a>> {
        match self.value {
            Value::List(_) => self
                .value
                .leaves()
                .into_iter()
                .map(|leaf| self.part(leaf))
                .collect(),
            _ => vec![*self],
        }
    }

    /// A list of exactly `N` items.
    pub fn array<const N: usize>(&self) -> Result<[Arg<'a>; N]> {
        match self.value {
            Value::List(list) if list.len() == N => {
                Ok(std::array::from_fn(|index| self.part(&list[index])))
            }
            _ => Err(self.expected(format!("a list of {N}"))),
        }
    }

    /// `[x, y]` or `[x, y, z]`, and whether it had a z.
    pub fn point(&self) -> Result<(DVec3, bool)> {
        match self.value {
            Value::List(list)
                if matches!(list.len(), 2 | 3)
                    && list.iter().all(|item| item.as_number().is_some()) =>
            {
                let coordinate = |axis: usize| {
                    list.get(axis)
                        .map_or(Ok(0.0), |item| self.part(item).length())
                };
                Ok((
                    DVec3::new(coordinate(0)?, coordinate(1)?, coordinate(2)?),
                    list.len() == 3,
                ))
            }
            _ => Err(self.expected("[x, y] or [x, y, z]")),
        }
    }

    /// A point or vector; `[x, y]` has z = 0.
    pub fn point3(&self) -> Result<DVec3> {
        Ok(self.point()?.0)
    }

    /// `[x, y]`, or `[x, y, 0]`.
    pub fn point2(&self) -> Result<DVec2> {
        match self.point3()? {
            point if point.z == 0.0 => Ok(point.truncate()),
            _ => Err(self.expected("a 2D point, [x, y]")),
        }
    }

    /// A vector that is not zero, scaled to length 1.
    pub fn direction(&self) -> Result<DVec3> {
        let hint = "a direction is a vector such as Z, -X or [1, 1, 0]";
        let vector = self.point3().map_err(|error| error.hint(hint))?;
        vector
            .try_normalize()
            .ok_or_else(|| self.expected("a vector with a length").hint(hint))
    }

    /// `center:`, as a factor per axis: 1 where the shape is to be centred, and 0 where not.
    pub fn center(&self) -> Result<DVec3> {
        match self.value {
            Value::Bool(all) => Ok(DVec3::splat(f64::from(*all))),
            Value::Text(axes)
                if !axes.is_empty() && axes.chars().all(|axis| "xyz".contains(axis)) =>
            {
                Ok(DVec3::from_array(
                    ['x', 'y', 'z'].map(|axis| f64::from(axes.contains(axis))),
                ))
            }
            _ => Err(self.expected("true, false, or the axes to centre on, such as \"xy\"")),
        }
    }

    /// A CSS colour, or `[red, green, blue]` from 0 to 1 with an optional opacity; as sRGB with
    /// alpha.
    pub fn color(&self) -> Result<[u8; 4]> {
        let refusal = || {
            self.expected("a colour")
                .hint("write a name such as \"tomato\", \"#ff6347\", or [1, 0.4, 0.3]")
        };
        match self.value {
            Value::Text(text) => csscolorparser::parse(text)
                .map(|color| color.to_rgba8())
                .map_err(|_| refusal()),
            Value::List(list) if matches!(list.len(), 3 | 4) => {
                let shares = self.each(|share| share.number_in(0.0..=1.0))?;
                Ok(std::array::from_fn(|channel| {
                    (shares.get(channel).unwrap_or(&1.0) * 255.0).round() as u8
                }))
            }
            _ => Err(refusal()),
        }
    }

    /// An object of one type; `wanted` is how to say so, such as "a sketch".
    pub fn object<T: Object>(&self, wanted: &str) -> Result<&'a T> {
        self.value
            .downcast()
            .ok_or_else(|| self.unconverted(wanted))
    }

    /// As [`Self::expected`], with the way from this kind of value to that one, if there is any.
    fn unconverted(&self, wanted: &str) -> Error {
        let mut error = self.expected(wanted);
        let kind = wanted.strip_prefix("a ").unwrap_or(wanted);
        error.hint = habits::conversion(self.value.kind(), kind).map(Into::into);
        error
    }

    /// A solid, or anything that can stand for one.
    pub fn solid(&self) -> Result<Solid> {
        let solid = self
            .value
            .as_object()
            .and_then(|object| object.to_solid(self.context));
        solid.unwrap_or_else(|| {
            Err(match self.value.kind() {
                "list" => self
                    .expected("a solid")
                    .hint("make a list of solids one, with `union(list)`"),
                _ => self.unconverted("a solid"),
            })
        })
    }

    pub fn function(&self) -> Result<Callback> {
        match self.value {
            Value::Function(function) => Ok(Callback::new(
                function.clone(),
                self.name,
                self.span,
                self.context,
            )),
            _ => Err(self
                .expected("a function")
                .hint("write one in place, as `|x| x * 2`")),
        }
    }
}
