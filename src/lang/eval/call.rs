//! One call of a builtin: picks its form, and matches arguments to parameters.

use std::ops::Deref;

use smallvec::SmallVec;

use super::builtin::Signature;
use super::ir::CallSite;
use super::{Arg, Context, Error, Form, Result, Value, habits, listing, with_article};

/// What a builtin is given. It derefs to the [`Context`] of the call.
pub struct Call<'a> {
    context: Context<'a>,
    form: &'static Form,
    site: &'a CallSite,
    values: &'a [Value],
    /// Empty when the arguments are simply in order.
    matched: Matched,
}

/// For each parameter, which argument it was given.
pub(super) type Matched = SmallVec<[Option<u16>; 12]>;

impl<'a> Call<'a> {
    pub(super) fn run(
        forms: &'static [Form],
        site: &'a CallSite,
        values: &'a [Value],
        context: Context<'a>,
    ) -> Result<Value> {
        let form = match forms {
            [only] if only.signature().kinds.is_empty() => only,
            _ => choose(forms, site, values, &context)?,
        };
        let Signature {
            formals,
            variadic,
            required,
            ..
        } = form.signature();
        let in_order = !site.has_names
            && values.len() >= *required
            && (*variadic || values.len() <= formals.len());
        let matched = match in_order {
            true => Matched::new(),
            false if *variadic && site.has_names => {
                return Err(Error::new(format!(
                    "`{}` takes no named arguments",
                    form.builtin.name()
                ))
                .hint("leave the names out"));
            }
            false => {
                let wanted = formals
                    .iter()
                    .map(|formal| (formal.names().collect(), formal.default.is_none()));
                match_arguments(
                    form.builtin.name(),
                    &|| form.builtin.signature.into(),
                    &wanted.collect::<Vec<_>>(),
                    site,
                    values.len(),
                )?
            }
        };
        form.builtin.run(&Call {
            context,
            form,
            site,
            values,
            matched,
        })
    }

    /// The builtin's name.
    pub fn name(&self) -> &'static str {
        self.form.builtin.name()
    }

    fn formal(&self, name: &str) -> usize {
        let formals = &self.form.signature().formals;
        let found = formals.iter().position(|formal| formal.name == name);
        found.unwrap_or_else(|| panic!("`{}` declares no `{name}`", self.form.builtin.signature))
    }

    fn argument_for(&self, formal: usize) -> Option<usize> {
        match self.matched.get(formal) {
            Some(matched) => matched.map(usize::from),
            None => (formal < self.values.len()).then_some(formal),
        }
    }

    /// The argument for a declared parameter, or its default.
    pub fn arg(&self, name: &str) -> Arg<'_> {
        self.nth(self.formal(name))
    }

    /// As [`Self::arg`], by the parameter's position.
    pub fn nth(&self, position: usize) -> Arg<'_> {
        let formal = &self.form.signature().formals[position];
        match self.argument_for(position) {
            Some(given) => {
                let name = self.site.name(given).unwrap_or(formal.name);
                let is_diameter = name == "d" && formal.name == "r";
                Arg::new(
                    &self.values[given],
                    name,
                    self.site.span_of(given),
                    &self.context,
                )
                .halved(is_diameter)
            }
            None => Arg::new(
                formal.default.as_ref().unwrap_or(&Value::None),
                formal.name,
                self.span(),
                &self.context,
            ),
        }
    }

    /// The argument, unless it is `none`.
    pub fn optional(&self, name: &str) -> Option<Arg<'_>> {
        Some(self.arg(name)).filter(|arg| !arg.value.is_none())
    }

    /// Reads the argument, unless it is `none`: `call.given("axis", Arg::direction)`.
    pub fn given<'b, T>(
        &'b self,
        name: &str,
        read: impl FnOnce(&Arg<'b>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.optional(name).as_ref().map(read).transpose()
    }

    /// The name that the script gave this parameter by; `None` if it was left to its default.
    pub fn written_as(&self, name: &str) -> Option<&str> {
        let formal = self.formal(name);
        self.argument_for(formal).map(|_| self.nth(formal).name())
    }

    /// Whether the script wrote a name before this parameter's argument.
    pub fn is_named(&self, name: &str) -> bool {
        let given = self.argument_for(self.formal(name));
        given.is_some_and(|given| self.site.name(given).is_some())
    }

    /// Whether the first argument is written before a dot.
    pub fn is_method(&self) -> bool {
        self.site.is_method
    }

    /// The arguments of a last parameter that is declared with `...`.
    pub fn rest(&self) -> impl ExactSizeIterator<Item = Arg<'_>> {
        let formals = &self.form.signature().formals;
        let last = formals.len() - 1;
        (last..self.values.len()).map(move |given| {
            Arg::new(
                &self.values[given],
                formals[last].name,
                self.site.span_of(given),
                &self.context,
            )
        })
    }
}

impl<'a> Deref for Call<'a> {
    type Target = Context<'a>;

    fn deref(&self) -> &Context<'a> {
        &self.context
    }
}

fn choose(
    forms: &'static [Form],
    site: &CallSite,
    values: &[Value],
    context: &Context,
) -> Result<&'static Form> {
    let first_for = |form: &Form| {
        let name = form.signature().formals.first()?.name;
        let named = (0..values.len()).find(|&given| site.name(given) == Some(name));
        named.or((0..values.len()).find(|&given| site.name(given).is_none()))
    };
    let is_for = |form: &Form, kind: &str| form.signature().kinds.contains(&kind);
    let fits_exactly =
        |form: &&Form| first_for(form).is_some_and(|first| is_for(form, values[first].kind()));
    let takes_anything = |form: &&Form| form.signature().kinds.is_empty();
    let exact = forms.iter().find(fits_exactly);
    if let Some(form) = exact.or_else(|| forms.iter().find(takes_anything)) {
        return Ok(form);
    }
    let Some(first) = first_for(&forms[0]) else {
        return Ok(&forms[0]);
    };
    let value = &values[first];
    if let Some(form) = forms.iter().find(|form| is_for(form, "solid"))
        && value
            .as_object()
            .is_some_and(|object| object.to_solid(context).is_some())
    {
        return Ok(form);
    }
    Err(no_form_for(forms, value).at(site.span_of(first)))
}

fn no_form_for(forms: &[Form], value: &Value) -> Error {
    /// Words before a dot that only name the parameter, and the list that they stand for.
    const NO_SHAPES: [&str; 4] = ["point", "curves", "sketches", "list"];
    let kinds = || forms.iter().flat_map(|form| &form.signature().kinds);
    let shapes = kinds().filter(|kind| !NO_SHAPES.contains(kind));
    let wanted = listing(shapes.map(|kind| with_article(kind)), "or");
    let (name, given) = (forms[0].builtin.name(), value.describe());
    let error = Error::new(format!("`{name}` works on {wanted}, not on {given}"));
    if matches!(value, Value::List(_)) && value.holds_geometry() {
        return error.hint("make the list one shape first, with `union(list)`");
    }
    if let Some(hint) = kinds().find_map(|wanted| habits::conversion(value.kind(), wanted)) {
        return error.hint(hint);
    }
    let signatures = forms
        .iter()
        .map(|form| format!("`{}`", form.builtin.signature));
    error.hint(format!("it is called as {}", listing(signatures, "or")))
}

/// Matches `count` arguments to parameters, each of which has its names and whether it is required.
/// An unnamed argument after a named one takes the next free parameter.
pub(super) fn match_arguments(
    function: &str,
    signature: &dyn Fn() -> String,
    wanted: &[(SmallVec<[&str; 2]>, bool)],
    site: &CallSite,
    count: usize,
) -> Result<Matched> {
    let refuse =
        |message: String| Error::new(message).hint(format!("it is called as `{}`", signature()));
    let mut matched: Matched = SmallVec::from_elem(None, wanted.len());
    let leading = (0..count)
        .take_while(|&given| site.name(given).is_none())
        .count();
    let (named, late): (SmallVec<[_; 8]>, SmallVec<[_; 8]>) =
        (leading..count).partition(|&given| site.name(given).is_some());
    for given in (0..leading).chain(named).chain(late) {
        let formal = match site.name(given) {
            Some(name) => wanted
                .iter()
                .position(|(names, _)| names.contains(&name))
                .ok_or_else(|| {
                    refuse(format!("`{function}` has no parameter `{name}`"))
                        .did_you_mean(name, wanted.iter().flat_map(|(names, _)| names).copied())
                        .hint_at_habit(function, name, wanted)
                        .at(site.name_span(given))
                })?,
            None => matched.iter().position(Option::is_none).ok_or_else(|| {
                // What stands before the dot is not seen as an argument.
                let unseen = usize::from(site.is_method).min(wanted.len());
                let (most, count) = (wanted.len() - unseen, count - unseen);
                let most = match most {
                    0 => "no arguments".into(),
                    1 => "at most 1 argument".into(),
                    _ => format!("at most {most} arguments"),
                };
                refuse(format!("`{function}` takes {most}, but is given {count}"))
                    .at(site.span_of(given))
            })?,
        };
        if matched[formal].replace(given as u16).is_some() {
            let (name, written) = (wanted[formal].0[0], site.name(given).unwrap_or_default());
            let how = if name == written {
                String::new()
            } else {
                format!(", since `{written}` stands in for it")
            };
            return Err(refuse(format!("`{name}` is given twice{how}")).at(site.name_span(given)));
        }
    }
    let missing = wanted
        .iter()
        .zip(&matched)
        .filter(|((_, required), given)| *required && given.is_none());
    match listing(
        missing.map(|((names, _), _)| format!("`{}`", names[0])),
        "and",
    ) {
        missing if missing.is_empty() => Ok(matched),
        missing => Err(refuse(format!("`{function}` needs {missing}"))),
    }
}

impl Error {
    /// For the name of an argument that is no misspelling, but is right in another language.
    fn hint_at_habit(
        self,
        function: &str,
        name: &str,
        wanted: &[(SmallVec<[&str; 2]>, bool)],
    ) -> Self {
        let is_wanted = |short: &&str| wanted.iter().any(|(names, _)| names.contains(short));
        match habits::short_name(name).filter(is_wanted) {
            Some(short) => self.hint(format!("did you mean `{short}`?")),
            None => match habits::foreign_parameter(function, name) {
                Some(hint) => self.hint(hint),
                None => self,
            },
        }
    }
}
