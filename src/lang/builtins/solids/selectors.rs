//! Selectors as values. A `where:` test is a script's function, so it is run here when the selector
//! meets a solid, and the kernel is given its verdicts.

use std::sync::Arc;

use glam::DVec3;

use crate::kernel::brep::EdgeKind;
use crate::kernel::geom::{Bounds, SurfaceKind};
use crate::kernel::select::{Criteria, Element, Item, Record, Selector};
use crate::kernel::solid::{Mark, Solid};
use crate::lang::eval::{
    Arg, Builtin, Call, Callback, Context, Error, Object, Result, SetOp, Value,
};

/// How many simple selectors one may be combined from.
const MAX_TERMS: usize = 1_000;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        "faces(normal = none, kind = none, tag = none, at = none, x = none, y = none, z = none, \
         radius = none, within = none, max = none, min = none, where = none)",
        "Describes faces; every condition must hold. Selectors combine with `+`, `-` and `&`, and \
         a text stands for `faces(tag: text)`.\n\n\
         | Condition | Picks |\n|---|---|\n\
         | `normal: v` | flat faces that look along `v` |\n\
         | `kind: k` | `\"plane\"`, `\"cylinder\"`, `\"cone\"`, `\"sphere\"`, `\"torus\"` or \
         `\"freeform\"` |\n\
         | `tag: name` | what is left of the faces that were given that tag |\n\
         | `x:`, `y:`, `z:` | those that lie wholly at that coordinate |\n\
         | `radius: r` | those of that radius |\n\
         | `within: [lo, hi]` | those wholly inside that box |\n\
         | `where: f` | those for whose record, as `select` gives it, `f` is true |\n\
         | `max: v`, `min: v` | of the rest, those whose centre lies farthest along `v`, or \
         against it |\n\
         | `at: p` | of the rest, the one nearest to `p` |",
        "cylinder(10, 20).shell(2, open: faces(normal: Z))",
        faces,
    ),
    Builtin::new(
        "edges(of = none, between = none, parallel = none, kind = none, convex = none, \
         concave = none, smooth = false, at = none, x = none, y = none, z = none, radius = none, \
         within = none, max = none, min = none, where = none)",
        "Describes edges; every condition must hold. Those from `at` on are as for `faces`. Faces \
         stand for their edges wherever edges are wanted.\n\n\
         | Condition | Picks |\n|---|---|\n\
         | `of: f` | the edges of these faces |\n\
         | `between: [f, g]` | those with an `f` on one side and a `g` on the other |\n\
         | `parallel: v` | straight edges along `v` or `-v` |\n\
         | `kind: k` | `\"line\"`, `\"circle\"`, `\"ellipse\"` or `\"freeform\"` |\n\
         | `convex: true`, `concave: true` | by the angle in the material |\n\
         | `smooth: true` | also edges whose faces meet at 0.5 degrees or less |",
        "box(30, 20, 10).fillet(4, edges(parallel: Z))",
        edges,
    ),
    Builtin::new(
        "top",
        "The highest flat faces that look up.",
        "cube(10).chamfer(1, top)",
        |_| side(DVec3::Z),
    ),
    Builtin::new(
        "bottom",
        "The lowest flat faces that look down.",
        "cube(10).chamfer(1, bottom)",
        |_| side(DVec3::NEG_Z),
    ),
    Builtin::new(
        "right",
        "The outermost flat faces that look along +X.",
        "cube(10).chamfer(1, right)",
        |_| side(DVec3::X),
    ),
    Builtin::new(
        "left",
        "The outermost flat faces that look along -X.",
        "cube(10).chamfer(1, left)",
        |_| side(DVec3::NEG_X),
    ),
    Builtin::new(
        "back",
        "The outermost flat faces that look along +Y.",
        "cube(10).chamfer(1, back)",
        |_| side(DVec3::Y),
    ),
    Builtin::new(
        "front",
        "The outermost flat faces that look along -Y.",
        "cube(10).chamfer(1, front)",
        |_| side(DVec3::NEG_Y),
    ),
    Builtin::new(
        "solid.tag(name)",
        "Names all the faces that a solid has now. The tag stays with what is left of them \
         through motions, set operations and features.",
        "(cube(20).tag(\"base\") + cylinder(4, 30).translate(10, 10).tag(\"post\"))\n  \
         .fillet(2, edges(between: [\"base\", \"post\"]))",
        |call| {
            call.made(
                call.arg("solid")
                    .solid()?
                    .marked(Mark::Tag(call.arg("name").text()?.into())),
            )
        },
    ),
    Builtin::new(
        "solid.select(selector)",
        "A record for each face or edge that a selector picks: `kind`, `center`, `area` or \
         `length`, and `radius`, `normal` and `direction`, which are `none` where they do not \
         apply.",
        "assert_near(cylinder(5, 9).select(edges(max: Z))[0].radius, 5)",
        select,
    ),
];

#[derive(Clone)]
struct Description {
    term: Arc<Term>,
    terms: usize,
}

enum Term {
    Matching {
        element: Element,
        criteria: Box<Criteria>,
        of: Option<Description>,
        between: Option<[Description; 2]>,
        test: Option<Callback>,
    },
    Combined(SetOp, [Description; 2]),
}

impl Description {
    fn new(term: Term) -> Result<Self> {
        let inner = match &term {
            Term::Matching { of, between, .. } => {
                1 + of
                    .iter()
                    .chain(between.iter().flatten())
                    .map(|it| it.terms)
                    .sum::<usize>()
            }
            Term::Combined(_, [a, b]) => a.terms + b.terms,
        };
        if inner > MAX_TERMS {
            return Err(Error::new(format!(
                "this selector combines more than the limit of {MAX_TERMS} others"
            ))
            .hint("describe the whole set at once, with a tag or `where:`"));
        }
        Ok(Self {
            term: Arc::new(term),
            terms: inner,
        })
    }

    fn simple(element: Element, criteria: Criteria) -> Result<Self> {
        Self::new(Term::Matching {
            element,
            criteria: Box::new(criteria),
            of: None,
            between: None,
            test: None,
        })
    }

    fn of_value(value: &Value) -> Option<Result<Self>> {
        match value {
            Value::Text(tag) => Some(Self::simple(
                Element::Face,
                Criteria {
                    tag: Some(tag.clone()),
                    ..Criteria::default()
                },
            )),
            _ => value.downcast().cloned().map(Ok),
        }
    }

    fn combined(op: SetOp, operands: &[&Value]) -> Option<Result<Self>> {
        let operands = operands
            .iter()
            .map(|operand| Self::of_value(operand))
            .collect::<Option<Vec<_>>>()?;
        operands
            .into_iter()
            .reduce(|a, b| Self::new(Term::Combined(op, [a?, b?])))
    }

    /// A selector, a tag, or a list of them for their union.
    fn read(arg: Arg) -> Result<Self> {
        Self::combined(SetOp::Union, &arg.value.leaves()).unwrap_or_else(|| {
            Err(arg.expected("a selector").hint(match arg.value {
                Value::Function(_) => "call it: `edges()` or `faces()`",
                _ => "write `edges(...)`, `faces(...)`, a side such as `top`, or a tag in quotes",
            }))
        })
    }

    fn subtracts(&self) -> bool {
        match &*self.term {
            Term::Matching { of, between, .. } => of
                .iter()
                .chain(between.iter().flatten())
                .any(Self::subtracts),
            Term::Combined(op, sides) => {
                *op == SetOp::Difference || sides.iter().any(Self::subtracts)
            }
        }
    }

    fn for_solid(&self, solid: &Solid, context: &Context) -> Result<Selector> {
        let lower = |inner: &Self| inner.for_solid(solid, context);
        let (element, mut criteria, test) = match &*self.term {
            Term::Combined(op, [a, b]) => return Ok(lower(a)?.combined(*op, lower(b)?)),
            Term::Matching {
                element,
                criteria,
                of,
                between,
                test,
            } => {
                let between = between
                    .as_ref()
                    .map(|[f, g]| Result::Ok([lower(f)?, lower(g)?]))
                    .transpose()?;
                (
                    *element,
                    Criteria {
                        of: of.as_ref().map(lower).transpose()?,
                        between,
                        ..(**criteria).clone()
                    },
                    test,
                )
            }
        };
        if let Some(test) = test {
            // The test sees only what meets the plain conditions, so it can rely on them.
            let brep = context.evaluate(solid)?;
            let plain = Criteria {
                extremes: Vec::new(),
                at: None,
                ..criteria.clone()
            };
            let verdict = |item: Item| {
                let record = item.record(&brep);
                let passes =
                    test.call_for(&[record_value(element, &record)], |passes| passes.bool())?;
                Ok((record, passes))
            };
            let candidates = Selector::Matching(element, Arc::new(plain))
                .resolve(&brep)?
                .items;
            criteria.verdicts = Some(candidates.into_iter().map(verdict).collect::<Result<_>>()?);
        }
        Ok(Selector::Matching(element, Arc::new(criteria)))
    }
}

impl Object for Description {
    fn kind(&self) -> &'static str {
        "selector"
    }

    fn combine(&self, op: SetOp, operands: &[&Value], _context: &Context) -> Option<Result<Value>> {
        Some(Self::combined(op, operands)?.map(Value::from))
    }
}

/// Reads an argument as a selector that is to be resolved on `solid`. It warns of a `-` that
/// removes nothing.
pub fn read_selector(arg: Arg, solid: &Solid, context: &Context) -> Result<Selector> {
    let description = Description::read(arg)?;
    let selector = description.for_solid(solid, context)?;
    if description.subtracts() && selector.resolve(&*context.evaluate(solid)?)?.idle_minus {
        let hint = match selector.element() {
            Element::Face => {
                "between two face selectors `-` works on faces; to drop an edge, write \
                 `edges(of: top) - left`"
            }
            Element::Edge => {
                "what follows the `-` picks none of the edges before it, and `x:`, `y:` and `z:` \
                 want a whole edge at that coordinate; `solid.highlight(selector)` shows a pick"
            }
        };
        context.warn(
            arg.error("a `-` in this selector removes nothing")
                .hint(hint),
        );
    }
    Ok(selector)
}

/// A value as a selector for `solid`, if it is one.
pub fn as_selector(value: &Value, solid: &Solid, context: &Context) -> Option<Result<Selector>> {
    Some(
        Description::of_value(value)?.and_then(|description| description.for_solid(solid, context)),
    )
}

fn side(way: DVec3) -> Result<Value> {
    let criteria = Criteria {
        normal: Some(way),
        extremes: vec![way],
        ..Criteria::default()
    };
    Description::simple(Element::Face, criteria).map(Value::from)
}

/// The conditions that faces and edges share.
fn shared_criteria(call: &Call, kinds: &[&'static str]) -> Result<Criteria> {
    let kinds: Vec<_> = kinds.iter().map(|&kind| (kind, kind)).collect();
    let most = call.given("max", Arg::direction)?;
    let least = call.given("min", Arg::direction)?;
    Ok(Criteria {
        kind: call.given("kind", |kind| kind.choice(&kinds))?,
        coordinates: [
            call.given("x", Arg::length)?,
            call.given("y", Arg::length)?,
            call.given("z", Arg::length)?,
        ],
        radius: call.given("radius", Arg::size)?,
        within: call.given("within", |corners| {
            corners
                .array()
                .and_then(|[lo, hi]| Ok(Bounds::of([lo.point3()?, hi.point3()?])))
        })?,
        extremes: most.into_iter().chain(least.map(|way| -way)).collect(),
        at: call.given("at", Arg::point3)?,
        ..Criteria::default()
    })
}

/// Other modellers write `solid.edges(...).fillet(r)`.
fn refuse_solid(call: &Call) -> Result<()> {
    let first = call.nth(0);
    if first.value.kind() != "solid" {
        return Ok(());
    }
    let selector = Some(call.text(call.span())).filter(|_| call.is_method());
    let selector = selector.unwrap_or_else(|| format!("{}(...)", call.name()));
    let message = format!(
        "`{}` takes no solid: it only describes what to pick",
        call.name()
    );
    let hint = format!(
        "give it to a feature, as in `.fillet(1, {selector})`, or list the picks with \
         `.select({selector})`"
    );
    Err(Error::new(message).hint(hint))
}

fn faces(call: &Call) -> Result<Value> {
    refuse_solid(call)?;
    let criteria = Box::new(Criteria {
        normal: call.given("normal", Arg::direction)?,
        tag: call.given("tag", Arg::text)?.map(Into::into),
        ..shared_criteria(call, &SurfaceKind::ALL.map(SurfaceKind::name))?
    });
    let test = call.given("where", Arg::function)?;
    Description::new(Term::Matching {
        element: Element::Face,
        criteria,
        of: None,
        between: None,
        test,
    })
    .map(Value::from)
}

fn edges(call: &Call) -> Result<Value> {
    refuse_solid(call)?;
    let criteria = Box::new(Criteria {
        parallel: call.given("parallel", Arg::direction)?,
        convex: call.given("convex", Arg::bool)?,
        concave: call.given("concave", Arg::bool)?,
        smooth: call.arg("smooth").bool()?,
        ..shared_criteria(call, &EdgeKind::ALL.map(EdgeKind::name))?
    });
    let of = call.given("of", |faces| Description::read(*faces))?;
    let between = call.given("between", |pair| {
        pair.array()
            .and_then(|[f, g]| Ok([Description::read(f)?, Description::read(g)?]))
    })?;
    let test = call.given("where", Arg::function)?;
    Description::new(Term::Matching {
        element: Element::Edge,
        criteria,
        of,
        between,
        test,
    })
    .map(Value::from)
}

fn record_value(element: Element, record: &Record) -> Value {
    Value::record([
        ("kind", record.kind.into()),
        ("center", record.center.into()),
        (
            if element == Element::Face {
                "area"
            } else {
                "length"
            },
            record.size.into(),
        ),
        ("radius", record.radius.into()),
        ("normal", record.normal.into()),
        ("direction", record.direction.into()),
    ])
}

fn select(call: &Call) -> Result<Value> {
    let solid = call.arg("solid").solid()?;
    let brep = call.evaluate(&solid)?;
    let picked = read_selector(call.arg("selector"), &solid, call)?.resolve(&brep)?;
    Ok(Value::list(picked.items.iter().map(|&item| {
        record_value(picked.element, &item.record(&brep))
    })))
}
